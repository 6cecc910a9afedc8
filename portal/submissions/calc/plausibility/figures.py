"""Comparisons of a file's figures within groups of its rows. Plain arrays keep them quick in the rush before a gate."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


class ComparedRows:
    """A new file's rows beside those of its sender's usual file, so that both can be grouped in the same way."""

    def __init__(self, table: pd.DataFrame, usual: pd.DataFrame | None) -> None:
        self.table, self.count = table, len(table)
        self._tables = [table] if usual is None else [table, usual]
        self._codes: dict[str, Ints] = {}

    def __getitem__(self, field: str) -> Floats:
        return self.table[field].to_numpy(float)

    def before(self, field: str) -> Floats:
        """One column of the usual file; empty if there is none."""
        return self._tables[1][field].to_numpy(float) if len(self._tables) > 1 else np.empty(0)

    def having(self, field: str, value: str) -> Mask:
        return (self.table[field] == value).to_numpy(bool)

    def by(self, *fields: str) -> "RowGroups":
        codes = np.zeros(sum(map(len, self._tables)), np.int64)
        for field in fields:
            if field not in self._codes:
                self._codes[field] = pd.factorize(np.concatenate([t[field].to_numpy() for t in self._tables]))[0]
            codes = pd.factorize(codes * len(codes) + self._codes[field])[0]
        return RowGroups(codes[: self.count], codes[self.count :])


class RowGroups:
    """Rows grouped by some fields, such as agent and offer.

    Each method gives a figure for every new row: that of its group, among the new rows or, with `usual`, among the
    usual file's. Missing figures are left out.
    """

    def __init__(self, now: Ints, before: Ints) -> None:
        self.now, self.before, self._count = now, before, len(now) + len(before)

    @property
    def is_new(self) -> Mask:
        """Whether the row's group is absent from the usual file."""
        return ~np.isin(self.now, self.before)

    def total(self, values: Floats | Mask) -> Floats:
        return np.asarray(np.bincount(self.now, values, self._count)[self.now], float)

    def most(self, values: Floats, usual: bool = False) -> Floats:
        found = np.full(self._count, np.nan)
        np.fmax.at(found, self.before if usual else self.now, values)
        return found[self.now]

    def median(self, values: Floats, usual: bool = False) -> Floats:
        """The median of the group's positive figures."""
        codes, values = (self.before if usual else self.now)[values > 0], values[values > 0]
        ordered, sizes = np.append(values[np.lexsort((values, codes))], np.nan), np.bincount(codes, None, self._count)
        starts = np.cumsum(sizes) - sizes
        middle = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
        return np.where(sizes > 0, middle, np.nan)[self.now]

    def typical(self, values: Floats) -> Floats:
        """The median, where there are at least three positive figures."""
        return np.where(self.total(values > 0) >= 3, self.median(values), np.nan)

    def worst(self, wrong: Mask, values: Floats) -> Mask:
        """Picks one row to flag in each group: of those that are `wrong`, the first with the greatest figure."""
        places = np.flatnonzero(wrong)
        places = places[np.argsort(-values[places], kind="stable")]
        chosen = np.zeros(len(wrong), bool)
        chosen[places[np.unique(self.now[places], return_index=True)[1]]] = True
        return chosen
