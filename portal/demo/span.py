"""Which days the demo's history covers, and how far it has been filled. Both are kept in one file of its folder."""

import json
from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from portal.disk import patiently
from portal.environment import data_dir
from portal.months import add_months

MONTHS = 13
SEEDED_DAYS = 7
"""The latest days, today included, which are published before the portal answers."""


class HistorySpan(NamedTuple):
    """The days that are filled in behind the latest ones."""

    first: date
    today: date
    """The day on which the demo was made. The history does not move with later starts."""

    @classmethod
    def up_to(cls, today: date, days: int | None = None) -> "HistorySpan | None":
        """That many days, and at most the thirteen months before this one. None for no days."""
        whole = cls(add_months(today, -MONTHS), today)
        if days is None or days > (whole.last - whole.first).days:
            return whole
        return cls(whole.last - timedelta(days - 1), today) if days else None

    @property
    def last(self) -> date:
        return self.today - timedelta(SEEDED_DAYS)

    @property
    def months(self) -> list[date]:
        """Each month from the first day's to today's."""
        return [month for k in range(MONTHS + 1) if (month := add_months(self.first, k)) <= self.today]


@dataclass
class HistoryState:
    """How far the history has come."""

    first: str
    today: str
    done_until: str = ""
    """The moment of the last event that is done, in ISO form."""
    percent: int = 0
    step: dict[str, str] = field(default_factory=dict)
    left_out: list[dict[str, str]] = field(default_factory=list)
    """The events that the portal refused, as after something that a visitor had done, each with the reason."""
    has_failed: bool = False

    @classmethod
    def read(cls) -> "HistoryState | None":
        """None if the demo was made with no history."""
        try:
            return cls(**json.loads(patiently(_path().read_bytes)))
        except FileNotFoundError:
            return None

    def save(self) -> None:
        draft = _path().with_suffix(".draft")
        draft.write_text(json.dumps(asdict(self)), encoding="utf-8")
        patiently(lambda: draft.replace(_path()))

    @property
    def span(self) -> HistorySpan:
        return HistorySpan(date.fromisoformat(self.first), date.fromisoformat(self.today))

    @property
    def is_filled(self) -> bool:
        return self.percent == 100


def _path() -> Path:
    return data_dir() / "history.json"
