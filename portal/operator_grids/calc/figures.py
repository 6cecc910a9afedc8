"""An operator's three tables as figures by hour, and back. A figure that is left out is blank, which is not zero."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import groupby
from typing import Any

import pandas as pd

from portal.market import PERIODS
from portal.tables.day import LIMITS, NATIONAL, OUTAGES
from portal.tables.directions import DIRECTIONS, MAX, MIN, Responsibility, responsibility_fields

Figures = dict[tuple[str, str], dict[int, Any]]
"""By quantity and subject, such as `("max", "GUAELS")`, and then by period."""
LineEnds = tuple[str, str, str]
"""From node, to node and circuit."""

GENERATION, DEMAND = QUANTITIES = ("generation", "demand")
OUT, FORWARD, REVERSE = OUTAGE_TERMS = ("out", "forward", "reverse")


def of_limits(table: pd.DataFrame) -> Figures:
    return _by_period(table, "constraint", DIRECTIONS)


def of_national(table: pd.DataFrame) -> Figures:
    return _by_period(table, "node", QUANTITIES)


def _by_period(table: pd.DataFrame, subject: str, quantities: Collection[str]) -> Figures:
    figures: Figures = defaultdict(dict)
    for quantity in quantities:
        columns = (table[name].tolist() for name in (subject, "period", f"{quantity}_kw"))
        for name, period, kw in zip(*columns, strict=True):
            figures[quantity, name][period] = kw
    return dict(figures)


def line_name(ends: LineEnds) -> str:
    return "-".join(ends)


def as_registered(ends: LineEnds, lines: Collection[LineEnds]) -> LineEnds:
    turned = (ends[1], ends[0], ends[2])
    return turned if ends not in lines and turned in lines else ends


def of_outages(table: pd.DataFrame, lines: Collection[LineEnds]) -> Figures:
    """Each line the way round that it is registered. Of rows that overlap, the strictest holds."""
    figures: Figures = defaultdict(dict)
    for row in table.sort_values("out_of_service", ascending=False).to_dict("records"):
        ends = (row["from_node"], row["to_node"], row["circuit"])
        name, limits = line_name(as_registered(ends, lines)), [row["limit_forward_kw"], row["limit_reverse_kw"]]
        ways = (FORWARD, REVERSE) if name == line_name(ends) else (REVERSE, FORWARD)
        for period in range(row["first_period"], row["last_period"] + 1):
            if row["out_of_service"]:
                figures[OUT, name][period] = True
            for way, kw in zip(ways, limits, strict=True):
                if not pd.isna(kw) and period not in figures.get((OUT, name), ()):
                    figures[way, name][period] = min(kw, figures[way, name].get(period, kw))
    return dict(figures)


def limits_table(figures: Figures, blame: Mapping[tuple[str, str, int], Responsibility]) -> pd.DataFrame:
    """`blame` is by direction, limit and period. Each period that has a maximum must have a minimum."""
    return LIMITS.frame(
        {"constraint": name, "period": period, "max_kw": kw, "min_kw": figures[MIN, name][period]}
        | responsibility_fields(*(blame.get((way, name, period), Responsibility()) for way in (MAX, MIN)))
        for (direction, name), hours in figures.items()
        if direction == MAX
        for period, kw in hours.items()
    )


def national_table(figures: Figures) -> pd.DataFrame:
    """A row for each node and period that has either figure; the other is then zero."""
    stated = sorted({(period, node) for (_, node), hours in figures.items() for period in hours})
    return NATIONAL.frame(
        (period, node, *(figures.get((quantity, node), {}).get(period, 0) for quantity in QUANTITIES))
        for period, node in stated
    )


def outages_table(figures: Figures, lines: Mapping[str, LineEnds]) -> pd.DataFrame:
    """A row for each run of periods in which a line is in the same state."""
    rows = []
    for name in dict.fromkeys(name for _, name in figures):
        out, forward, reverse = (figures.get((term, name), {}) for term in OUTAGE_TERMS)
        states = [(True, None, None) if out.get(p) else (False, forward.get(p), reverse.get(p)) for p in PERIODS]
        for state, alike in groupby(PERIODS, states.__getitem__):
            if state != (False, None, None):
                periods = list(alike)
                rows.append((*lines[name], periods[0], periods[-1], *state))
    return OUTAGES.frame(rows)
