"""The verification as a month-by-limit map of how full each limit is."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from auctions.rights.calc.case import rows_of
from auctions.rights.calc.results import TESTS
from auctions.rights.reasons import limit_name
from portal.text import Text

FULLEST = 8
"""How many lines, and how many of the areas' own limits, are shown besides those that are full or exceeded."""
_SHADES = (0.25, 0.5, 0.75, 0.9995)


@dataclass(frozen=True)
class HeatmapCell:
    month: date
    percent: int | None
    status: str
    shade: int


@dataclass(frozen=True)
class Row:
    constraint: str
    name: Text
    cells: list[HeatmapCell]


def loading(verification: pd.DataFrame, test: str = "") -> np.ndarray:
    """Each row's flow as a fraction of the bound on its side, for one test or the worst of the three."""
    low, high = (verification[name].to_numpy(float, na_value=np.nan) for name in ("min_kw", "max_kw"))
    flows = np.array([verification[f"{name}_kw"].to_numpy(float) for name in TESTS if test in ("", name)])
    with np.errstate(all="ignore"):
        fractions = np.where(flows == 0, 0 * high, np.abs(flows / np.where(flows < 0, low, high)))
    return np.fmax.reduce(fractions)


def heat_map(verification: pd.DataFrame, calendar: list[date], test: str = "") -> list[Row]:
    table = verification.assign(loading=loading(verification, test))
    shown = (table["family"] == "transfer") | (table["status"] != "ok")
    worst = table[table["family"].isin(["area", "line"])].groupby(["family", "constraint"])["loading"].max()
    fullest = worst.sort_values(ascending=False, kind="stable").groupby("family").head(FULLEST)
    names = {
        *table.loc[shown, "constraint"],
        *(name for _, name in (*fullest.index, *worst[worst >= _SHADES[-1]].index)),
    }
    cells: dict[str, dict[date, HeatmapCell]] = {}
    for row in rows_of(table[table["constraint"].isin(names)]):
        percent = int(100 * row.loading + 0.05) if np.isfinite(row.loading) else None
        shade = sum(row.loading >= step for step in _SHADES)
        cells.setdefault(row.constraint, {})[row.month] = HeatmapCell(row.month, percent, row.status, shade)
    return [
        Row(name, limit_name(name), [found.get(month, HeatmapCell(month, None, "ok", 0)) for month in calendar])
        for name, found in cells.items()
    ]
