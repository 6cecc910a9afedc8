"""What a file is compared with, and the one way in which a doubt about it becomes a flag."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from portal import exact
from portal.problems import Problem
from portal.submissions.calc.plausibility.figures import ComparedRows, Floats, Mask
from portal.tables import day
from portal.tables.faults import shown
from portal.text import Text

TIMES = 6
"""A figure this many times its like is doubted. A lost decimal point gives ten, give or take the day's own shape."""
MATERIAL_KW = 20_000
"""A smaller difference is never doubted by its ratio alone."""
UNRATED_KW = 2_000_000
"""Stands for the capacity of a node or a border that has a line with no rating."""
_ROWS_SHOWN, _NAMES_SHOWN = 3, 8

CHECK_FIGURE = Text(
    "Check the decimal point and the unit. Send a corrected file, or confirm this one.",
    "Revise el punto decimal y la unidad. Envíe un archivo corregido o confirme este.",
)
CHECK_WHOLE = Text(
    "Each file replaces your last one whole. Send the complete file, or confirm this one.",
    "Cada archivo reemplaza por completo al anterior. Envíe el archivo completo o confirme este.",
)
CHECK_DIRECTION = Text(
    "Check the sign and the direction. Send a corrected file, or confirm this one.",
    "Revise el signo y el sentido. Envíe un archivo corregido o confirme este.",
)
_MORE_LIKE_IT = Text("{cause} More like it: {count}.", "{cause} Casos semejantes: {count}.")
_AND_MORE = Text("{some} and {count} more", "{some} y {count} más")


@dataclass(frozen=True)
class Known:
    """What a new file is compared with: the registries on the day, and the tables that it should resemble."""

    nodes: pd.DataFrame = field(default_factory=day.NODES.frame)
    lines: pd.DataFrame = field(default_factory=day.LINES.frame)
    rights: pd.DataFrame = field(default_factory=day.RIGHTS.frame)
    guarantees: pd.DataFrame | None = None
    """None where the registry has no guarantees: then no agent is checked against one."""
    area: str = ""
    """The sender's area. Blank for EOR, whose rows only replace some of the operators'."""
    previous: pd.DataFrame | None = None
    """What this file replaces."""
    usual: pd.DataFrame | None = None
    """The sender's latest file that is not in doubt: of this day, or else of a recent one."""
    others: pd.DataFrame | None = None
    """For a national schedule, the other senders' rows. For offers, the same agents' declarations, and vice versa."""
    is_typed: bool = False
    """Whether it is one contract typed in a form. Its sender saw the periods left empty, so those are not flagged."""

    @cached_property
    def areas(self) -> pd.Series:
        return self.nodes.set_index("node")["area"]

    @cached_property
    def ratings(self) -> pd.Series:
        """Each line's rating, in kW."""
        return self.lines["limit_kw"].astype(float).fillna(UNRATED_KW)

    def capacity(self, nodes: pd.Series) -> pd.Series:
        """The kW that all of each node's lines can carry together."""
        codes, names = pd.factorize(nodes)
        kw = np.array([self._capacities.get(name, UNRATED_KW) for name in names.tolist()], float)
        return pd.Series(kw[codes], nodes.index)

    @cached_property
    def _capacities(self) -> dict[str, float]:
        totals: dict[str, float] = {}
        for end in ("from_node", "to_node"):
            for node, kw in zip(self.lines[end].tolist(), self.ratings.tolist(), strict=True):
                totals[node] = totals.get(node, 0) + kw
        return totals


class Doubts:
    """The flags of one file. A table's column `row` gives each figure's place in it."""

    def __init__(self, file: str, headers: Mapping[str, str] | None = None) -> None:
        self.file, self.headers = file, headers or {}
        self.flags: list[Problem] = []
        self._taken: dict[str, list[int]] = {}

    def of_file(self, cause: Text, remedy: Text = CHECK_WHOLE) -> None:
        """Flag the file as a whole."""
        self.flags.append(Problem(cause, remedy, self.file))

    def where(
        self, rows: ComparedRows, wrong: Mask, column: str, cause: Text, remedy: Text = CHECK_FIGURE, **figures: Floats
    ) -> None:
        """Flag the rows where `wrong` holds, as `of_rows` does. The text may also quote the `figures`."""
        if wrong.any():
            self.of_rows(rows.table.assign(**figures)[wrong], column, cause, remedy)

    def of_rows(self, rows: pd.DataFrame, column: str, cause: Text, remedy: Text = CHECK_FIGURE) -> None:
        """Flags the first few rows and counts the rest. A cell is flagged once, for the first reason found.

        The text may quote any field, and the column its `{block}`.
        Those named `…kw` and `…cents` are written in MW and in USD.
        """
        if rows.empty:
            return
        taken = self._taken.setdefault(column, [])
        rows = rows[~rows["row"].isin(taken)].drop_duplicates("row")
        taken += rows["row"].tolist()
        for number, record in enumerate(rows.head(_ROWS_SHOWN).to_dict("records"), 1):
            text = cause.format(**{str(name): _written(str(name), value) for name, value in record.items()})
            if number == _ROWS_SHOWN < len(rows):
                text = _MORE_LIKE_IT.format(cause=text, count=len(rows) - number)
            heading = self.headers.get(name := column.format(block=record.get("block")), name)
            self.flags.append(Problem(text, remedy, self.file, int(record["row"]) or None, heading))


def _written(name: str, value: Any) -> object:
    if name.endswith(("kw", "cents")):
        return "" if pd.isna(value) else mw(value) if name.endswith("kw") else usd(value)
    return shown(value)


def mw(kw: float) -> str:
    return str(exact.mw(round(kw))).rstrip("0").rstrip(".")


def usd(cents: float) -> str:
    return str(exact.usd(round(cents)))


def far_apart(one: Any, other: Any, times: float = TIMES) -> Any:
    """Where both are positive, and one is that many times the other."""
    return (np.minimum(one, other) > 0) & ((one >= times * other) | (other >= times * one))


def spans(periods: Collection[int]) -> str:
    """Periods as people write them: `0–6, 9`."""
    ranges = ([p for _, p in span] for _, span in groupby(enumerate(sorted(periods)), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in ranges)


def listed(names: Iterable[str]) -> Text:
    ordered = sorted(set(names))
    some, rest = ", ".join(str(shown(name)) for name in ordered[:_NAMES_SHOWN]), len(ordered) - _NAMES_SHOWN
    return _AND_MORE.format(some=some, count=rest) if rest > 0 else Text(some, some)
