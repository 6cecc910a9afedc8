"""What a scenario changes in a day's case, and the day cleared and settled with those changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import pandas as pd

from auctions.predispatch.calc.run import predispatch
from portal.market import PERIODS
from portal.problems import Problem, refuse_if_any
from portal.progress import Progress, silent
from portal.rulesets import RULE_SETS
from portal.tables.case import DayCase
from portal.tables.consistency import BACKWARDS, SWAP, Checked, check_outages
from portal.tables.day import CONSTRAINT, LIMITS, NONE, OUTAGES
from portal.tables.directions import MAX, MIN, responsibility, responsibility_fields
from portal.tables.schema import Column, Schema
from portal.text import Text
from settlement.carn.calc.settings import AS_PRINTED
from settlement.charges.calc.rent import NEWER_RIGHTS_FROM
from settlement.daily.calc.run import DayResults, settle_day

Row = Mapping[str, Any]

UNLIMITED_KW = 100_000_000
"""Stands for no bound, where a change sets one side of a limit that the day did not have."""

CALLED_ON = {"newer": NEWER_RIGHTS_FROM, "older": NEWER_RIGHTS_FROM - timedelta(1)}

_SPAN = tuple(
    replace(OUTAGES[name], optional=True, default=period)
    for name, period in (("first_period", PERIODS[0]), ("last_period", PERIODS[-1]))
)


def _bounded(column: Column, meaning: str) -> Column:
    most = UNLIMITED_KW // 1000
    low, high = (-most, 0) if column.maximum == 0 else (0, most)
    return replace(column, optional=True, minimum=low, maximum=high, meaning=meaning)


LIMIT_CHANGES = Schema(
    "limits",
    Text("Changed transfer limits", "Límites de transferencia modificados"),
    (
        CONSTRAINT,
        *_SPAN,
        _bounded(LIMITS["min_mw"], "Zero or less. Blank: as the day had it."),
        _bounded(LIMITS["max_mw"], "Blank: as the day had it."),
        replace(LIMITS["responsible_area"], meaning="Who owes the limit's CARN. Blank: as the day had it."),
        replace(
            LIMITS["min_responsible_area"],
            meaning="Who owes the minimum's; `none`: nobody. Blank: the day's own, if it differed from the maximum's.",
        ),
    ),
)

LINE_CHANGES = Schema(
    "lines",
    Text("Changed lines", "Líneas modificadas"),
    (
        *OUTAGES.columns[:3],
        *_SPAN,
        replace(OUTAGES["out_of_service"], optional=True),
        _bounded(OUTAGES["limit_forward_mw"], "From `from_node` to `to_node`. Blank: the line's rating."),
        _bounded(OUTAGES["limit_reverse_mw"], "Blank: the line's rating."),
    ),
)

_NO_CHANGE = Text("The change to {constraint} changes nothing.", "El cambio de {constraint} no modifica nada.")
_GIVE_ONE = Text("Give a minimum, a maximum or a responsible area.", "Indique un mínimo, un máximo o un responsable.")


@dataclass(frozen=True)
class Variation:
    """The changes that a scenario makes to each of its days. Where two overlap, the later one holds."""

    rules: str = ""
    """The rule set to apply. Blank: the one under which the day was published."""
    rights: str = ""
    """`newer` or `older`, to settle every right as one of that kind. Blank: each stays as it is."""
    limits: Sequence[Row] = ()
    lines: Sequence[Row] = ()
    """In its periods, a change replaces the line's outages: with no limit and in service, it undoes them."""
    exempt_share_as_printed: bool = False

    def __bool__(self) -> bool:
        return bool(self.rules or self.rights or self.limits or self.lines or self.exempt_share_as_printed)

    def problems(self, network: pd.DataFrame, network_name: str) -> list[Problem]:
        """What is wrong with the changes. `network` is a day's table of lines, and `network_name` that day."""
        limits, lines = Checked(LIMIT_CHANGES.frame(self.limits), ""), Checked(LINE_CHANGES.frame(self.lines), "")
        rows, known = limits.frame, Checked(network, "")
        limits.flag(rows["last_period"] < rows["first_period"], "last_period", BACKWARDS, SWAP)
        idle = rows["min_kw"].isna() & rows["max_kw"].isna() & (rows["responsible_area"] == "")
        idle &= rows["min_responsible_area"] == ""
        limits.flag(idle, "max_mw", _NO_CHANGE, _GIVE_ONE)
        known.called = Text("the network of {day}", "la red del {day}").format(day=network_name)
        check_outages(lines, known)
        return [Problem(found.cause, found.remedy) for found in (*limits.problems(), *lines.problems())]

    def applied_to(self, case: DayCase) -> DayCase:
        refuse_if_any(self.problems(case.lines, f"{case.date:%d/%m/%Y}"))
        return replace(
            case,
            rules=RULE_SETS[self.rules] if self.rules else case.rules,
            rights=case.rights.assign(called_on=CALLED_ON[self.rights]) if self.rights else case.rights,
            limits=_changed_limits(case.limits, _rows(LIMIT_CHANGES.frame(self.limits))),
            settings=case.settings | ({AS_PRINTED.name: True} if self.exempt_share_as_printed else {}),
            outages=_changed_outages(case.outages, _rows(LINE_CHANGES.frame(self.lines))),
        )


def rerun(case: DayCase, declared: pd.DataFrame, progress: Progress = silent) -> DayResults:
    """Clear and settle a changed day.

    `case` holds what was admitted. The CARN also needs what was `declared` before any screening.
    """
    return settle_day(replace(case, declarations=declared), predispatch(case, progress))


def _rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, each without its missing values."""
    return [{name: value for name, value in row.items() if not pd.isna(value)} for row in frame.to_dict("records")]


def _changed_limits(limits: pd.DataFrame, changes: Sequence[Row]) -> pd.DataFrame:
    rows = {(row["constraint"], row["period"]): row for row in _rows(limits)}
    for change in changes:
        values = {name: change[name] for name in ("min_kw", "max_kw") if name in change}
        name = change["constraint"]
        for period in range(change["first_period"], change["last_period"] + 1):
            unlimited = {"constraint": name, "period": period, "min_kw": -UNLIMITED_KW, "max_kw": UNLIMITED_KW}
            row = rows.get((name, period), unlimited)
            rows[name, period] = row | values | _answering(row, change)
    return LIMITS.frame(rows.values())


def _answering(limit: Row, change: Row) -> dict[str, Any]:
    """Who answers for each direction of a limit after a change.

    An area that the change names is not exempt. The minimum follows the maximum unless it had an area of its own.
    """
    upper, lower = responsibility(limit, MAX), responsibility(limit, MIN)
    for_min = change["min_responsible_area"] or (change["responsible_area"] if lower.area == upper.area else "")
    if change["responsible_area"]:
        upper = upper._replace(area=change["responsible_area"], exempt=False)
    if for_min:
        lower = lower._replace(area="" if for_min == NONE else for_min, exempt=False)
    return responsibility_fields(upper, lower)


def _changed_outages(outages: pd.DataFrame, changes: Sequence[Row]) -> pd.DataFrame:
    def line(row: Row) -> tuple[frozenset[str], str]:
        return frozenset((row["from_node"], row["to_node"])), row["circuit"]

    rows = _rows(outages)
    for change in changes:
        own = [row for row in rows if line(row) == line(change)]
        rows = [row for row in rows if line(row) != line(change)]
        rows += [row | {"last_period": min(row["last_period"], change["first_period"] - 1)} for row in own]
        rows += [row | {"first_period": max(row["first_period"], change["last_period"] + 1)} for row in own]
        rows = [row for row in (*rows, dict(change)) if row["first_period"] <= row["last_period"]]
    return OUTAGES.frame(rows)
