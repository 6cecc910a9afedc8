"""One check, from the files that a user gives to the files that come back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from typing import Any, NamedTuple

import pandas as pd

from portal.progress import Progress, share_of, silent
from portal.tables import bounds
from portal.tables.decode import content_of
from portal.tables.faults import refuse, shown
from portal.tables.read import read_table
from portal.tables.write import to_csv
from portal.text import Text
from reports.eor_packages.calc.charges import charges_of
from reports.eor_packages.calc.comparison import compare, read_report
from reports.eor_packages.calc.reader import Package, read_package
from reports.eor_packages.calc.tables import COMPARISON, CONCEPTS, DIFFERENCES, RIGHTS
from settlement.charges.calc.tables import CHARGES

_MOST_AGENTS = 10_000

_NO_AGENT = Text("No row of the package is of agent «{agent}».", "Ninguna fila del paquete es del agente «{agent}».")
_CHECK_CODE = Text(
    "Check the code, and that the package has the agent's area.",
    "Revise el código, y que el paquete incluya el área del agente.",
)
_NEAREST = Text("Check the code. The nearest are: {codes}.", "Revise el código. Los más parecidos son: {codes}.")
_NOT_REPORTED = Text("The reports have no line of {agent}.", "Los reportes no tienen ninguna línea de {agent}.")
_NO_RIGHTS = Text(
    "Rent was not compared for rights whose terms were not given: {rights}.",
    "No se comparó la renta de los derechos cuyos datos no se indicaron: {rights}.",
)


class Given(NamedTuple):
    """A file that the user gave."""

    content: bytes
    name: str


@dataclass(frozen=True)
class Findings:
    """The charges computed from a package, and how each compares with EOR's reports."""

    date: date
    agent: str
    charges: pd.DataFrame
    comparison: pd.DataFrame
    warnings: list[Text]

    @property
    def differences(self) -> int:
        return int(self.comparison["outcome"].isin(DIFFERENCES).sum())

    @property
    def compared(self) -> int:
        return int((self.comparison["outcome"] != "unchecked").sum())

    def totals(self) -> list[dict[str, Any]]:
        """The computed and reported totals of each concept that has lines.

        What was reported and the difference are None if nothing was compared.
        """
        totals = []
        for concept in CONCEPTS:
            if len(rows := self.comparison[self.comparison["concept"] == concept]):
                checked = rows[rows["outcome"] != "unchecked"]
                total = {"concept": concept, "lines": len(rows), "computed_cents": int(rows["amount_cents"].sum())}
                total |= {
                    k: int(checked[k].sum()) if len(checked) else None for k in ("reported_cents", "difference_cents")
                }
                totals.append(total | {"differences": int(rows["outcome"].isin(DIFFERENCES).sum())})
        return totals

    def files(self) -> dict[str, bytes]:
        return {"charges.csv": to_csv(CHARGES, self.charges), "comparison.csv": to_csv(COMPARISON, self.comparison)}


def check_package(
    package: Given,
    agent: str = "",
    reports: Sequence[Given] = (),
    rights: Given | None = None,
    progress: Progress = silent,
) -> Findings:
    """Compute an agent's charges from EOR's package, and compare them with EOR's reports. Raises `BadInput`.

    With no agent, it takes every agent in the reports or, with no reports either, in the package.
    """
    held = read_table(RIGHTS, content_of(*rights, bounds.FORM_BYTES), rights.name) if rights else RIGHTS.frame()
    bounds.require_within(len(held), bounds.PACKAGE_RIGHTS, bounds.ROWS_UNIT, rights.name if rights else "")
    read = read_package(*package, share_of(progress, 0, 0.85))
    progress(0.85, Text("Reading the reports", "Leyendo los reportes"))
    tables = [read_report(*report, read.date) for report in {each.content: each for each in reports}.values()]
    reported = [part for table in tables for parts in table.values() for part in parts]
    agent = agent and _spelt(agent, read, held, package.name)
    progress(0.9, Text("Computing and comparing", "Calculando y comparando"))
    charges, warnings = charges_of(read, agent, held)
    if agent:
        reported = [part[part["agent"] == agent] for part in reported]
        if reports and not any(map(len, reported)):
            warnings.append(_NOT_REPORTED.format(agent=agent))
    elif reports:
        charges = charges[charges["agent"].isin({code for part in reported for code in part["agent"].unique()})]
    comparison = compare(charges, reported, {concept for table in tables for concept in table}, held["right"])
    passed_over = comparison[(comparison["outcome"] == "unchecked") & comparison["amount_cents"].isna()]
    if len(passed_over):
        warnings.append(_NO_RIGHTS.format(rights=shown(", ".join(passed_over["place"].unique()))))
    return Findings(read.date, agent, charges, comparison, [*read.warnings, *warnings])


def _spelt(agent: str, package: Package, rights: pd.DataFrame, file: str) -> str:
    """The agent's code as the package spells it."""
    known = {*package.offers["agent"].unique(), *package.contracts["agent"].unique(), *rights["holder"]}
    by_capitals = {code.upper(): code for code in sorted(known)}
    if agent not in known and agent.upper() not in by_capitals:
        near = get_close_matches(agent.upper(), list(by_capitals)[:_MOST_AGENTS], 3)
        remedy = _NEAREST.format(codes=", ".join(by_capitals[code] for code in near)) if near else _CHECK_CODE
        refuse(_NO_AGENT.format(agent=shown(agent)), remedy, file)
    return agent if agent in known else by_capitals[agent.upper()]
