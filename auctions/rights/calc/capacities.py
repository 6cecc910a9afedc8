"""Capacities for rights (COTDT) from the monthly studies (CRIE-50-2020, annex R; EOR's trial report, 1.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from auctions.rights.calc.inputs import AREA_LIMITS, CAPACITIES, DIRECTIONS, SCENARIOS, USES
from portal.market import AREAS, BORDERS, TOTALS
from portal.months import month_name
from portal.problems import Problem, refuse_if_any
from portal.rulesets import RuleSet
from portal.text import Text

Study = dict[tuple[str, str, str], Any]
"""One month's study: a row for each area, direction and scenario."""

_NO_STUDY = Text(
    "No study of the same calendar month covers {month}.", "Ningún estudio del mismo mes calendario cubre {month}."
)
_ADD_STUDY = Text(
    "Add that month's study, of the same or an earlier year.",
    "Agregue el estudio de ese mes, del mismo año o de uno anterior.",
)
_INCOMPLETE = Text("The study of {month} lacks {rows}.", "Al estudio de {month} le falta {rows}.")
_COMPLETE_IT = Text(
    "Each area needs both directions in all three demand scenarios.",
    "Cada área necesita ambas direcciones en los tres escenarios de demanda.",
)


@dataclass(frozen=True)
class Capacities:
    capacities: pd.DataFrame
    area_limits: pd.DataFrame
    sources: dict[date, date]
    """For each month, the month whose study was used."""


def from_studies(studies: pd.DataFrame, months: Sequence[date], rules: RuleSet | None = None) -> Capacities:
    """Each month's capacities for rights, and each area's own limits, from the study that applies to that month.

    With no rule set, it follows CRIE-50-2020.
    """
    file = studies.attrs.get("file", "")
    problems, capacities, area_limits, sources = [], [], [], {}
    for month in months:
        if (source := study_month(studies, month)) is None:
            problems.append(Problem(_NO_STUDY.format(month=month_name(month)), _ADD_STUDY, file, None, "month"))
            continue
        study = _with_validated_updates(studies[studies["month"] == source])
        areas = [area for area in AREAS if any(key[0] == area for key in study)]
        wanted = [(area, direction, scenario) for area in areas for direction in DIRECTIONS for scenario in SCENARIOS]
        if missing := [" ".join(key) for key in wanted if key not in study]:
            cause = _INCOMPLETE.format(month=month_name(source), rows=", ".join(missing))
            problems.append(Problem(cause, _COMPLETE_IT, file, None, "scenario"))
            continue
        sources[month] = source
        capacities += [(month, *row) for row in _transfer_limits(study, areas, rules)]
        area_limits += [(month, area, way, *_own_limits(study, area, way)) for area in areas for way in DIRECTIONS]
    refuse_if_any(problems)
    return Capacities(CAPACITIES.frame(capacities), AREA_LIMITS.frame(area_limits), sources)


def study_month(studies: pd.DataFrame, month: date) -> date | None:
    """The month whose study applies: the latest of the same calendar month, and of no later year."""
    studied = studies.loc[studies["update"] == 0, "month"].unique()
    return max((other for other in studied if other.month == month.month and other <= month), default=None)


def border_capacity(study: Study, sender: str, receiver: str, direction: str, rules: RuleSet | None = None) -> int:
    """A border's capacity for rights in one direction, in kW, in the tightest of the three demand scenarios.

    The sender allows the greater of its export and its wheeling, and the receiver the greater of its import and its
    wheeling; the lesser of the two holds. Before CRIE-50-2020 each side allowed the lesser of its two figures
    (CRIE-7-2017, annex A, as the trial report tells it in 1.1).
    """
    side = min if rules and rules.capacities == "least" else max
    pairs = [(study[sender, direction, scenario], study[receiver, direction, scenario]) for scenario in SCENARIOS]
    return min(min(side(out.export_kw, out.wheeling_kw), side(into.import_kw, into.wheeling_kw)) for out, into in pairs)


def total_capacity(study: Study, area: str, use: str) -> int:
    """An area's total import or export, in the tightest demand scenario.

    It is the studied total or, where none is given, the greater of the area's two directions.
    """
    by_scenario = []
    for scenario in SCENARIOS:
        rows = [study[area, direction, scenario] for direction in DIRECTIONS]
        stated = [total for row in rows if pd.notna(total := getattr(row, f"total_{use}_kw"))]
        by_scenario.append(min(stated) if stated else max(getattr(row, f"{use}_kw") for row in rows))
    return min(by_scenario)


def _with_validated_updates(rows: pd.DataFrame) -> Study:
    counted = rows[(rows["update"] == 0) | rows["validated"]].sort_values("update")
    return {(row.area, row.direction, row.scenario): row for row in counted.itertuples()}


def _transfer_limits(study: Study, areas: Sequence[str], rules: RuleSet | None) -> list[tuple[str, int, int]]:
    rows = [
        (name, -border_capacity(study, south, north, "SN", rules), border_capacity(study, north, south, "NS", rules))
        for name, (north, south) in BORDERS.items()
        if north in areas and south in areas
    ]
    for name, area in TOTALS.items():
        if area in areas:
            negative, positive = ("import", "export") if name.startswith("EXP") else ("export", "import")
            rows.append((name, -total_capacity(study, area, negative), total_capacity(study, area, positive)))
    return rows


def _own_limits(study: Study, area: str, direction: str) -> list[int]:
    return [min(getattr(study[area, direction, scenario], f"{use}_kw") for scenario in SCENARIOS) for use in USES]
