"""What an uploaded file is checked against: who sent it, for which day, and the registries."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from portal.problems import Problem
from portal.text import Text

_OTHER_DAY = Text(
    "The file is dated {stated:%d/%m/%Y}, but was sent for {day:%d/%m/%Y}.",
    "El archivo tiene fecha {stated:%d/%m/%Y}, pero se envió para el {day:%d/%m/%Y}.",
)
_MEND_DAY = Text("Correct its date, or send it for its own day.", "Corrija su fecha o envíelo para el día que indica.")


@dataclass(frozen=True)
class Scope:
    """For whom the sender may speak, and the registries as they stand on the day. Unneeded ones may be empty."""

    day: date
    agents: frozenset[str]
    own_agent: str
    """The sender's code, if it is an agent."""
    area: str
    """Blank for EOR, which may file for any."""
    nodes: pd.DataFrame
    lines: pd.DataFrame
    points: pd.DataFrame
    rights: pd.DataFrame
    contracts: pd.DataFrame

    def date_problems(self, stated: date | None, file: str) -> list[Problem]:
        wrong = stated is not None and stated != self.day
        return [Problem(_OTHER_DAY.format(stated=stated, day=self.day), _MEND_DAY, file)] if wrong else []
