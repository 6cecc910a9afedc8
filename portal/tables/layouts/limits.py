"""Transfer limits, in the form of CRIE-39-2019, annex 2, or as a plain table."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from portal.market import PERIODS, TRANSFER_LIMITS
from portal.problems import refuse_if_any
from portal.tables import bounds
from portal.tables.day import LIMITS
from portal.tables.decode import content_of
from portal.tables.layouts import ranged
from portal.tables.read import find_sheet
from portal.tables.schema import Schema
from portal.tables.sheet import Sheet, flags
from portal.tables.write import template
from portal.text import Text

_ROWS = Schema(
    LIMITS.name,
    LIMITS.title,
    (LIMITS.columns[0], ranged.FIRST_PERIOD, ranged.LAST_PERIOD, *LIMITS.columns[2:], ranged.OPERATOR, ranged.DATE),
)
_ANNEX = replace(
    LIMITS,
    columns=tuple(
        replace(column, label=Text(column.label.en, column.aliases[0])) if column.aliases else column
        for column in LIMITS.columns
    ),
)


def read_limits_file(content: bytes, name: str) -> ranged.FiledTable:
    """The `LIMITS` table, with a row for each constraint and period. Raises `BadInput` with every problem found."""
    sheet = find_sheet(ranged.with_period(_ROWS), content_of(content, name, bounds.FORM_BYTES), name)
    table, above = ranged.read_ranged(_ROWS, sheet, name, tidy=_without_unfilled)
    ranged.report_overlaps(table, table.frame["constraint"])
    operator: Any = ranged.stated(table, above, ranged.OPERATOR)
    date: Any = ranged.stated(table, above, ranged.DATE)
    refuse_if_any(table.problems())
    return ranged.FiledTable(ranged.by_period(table.frame)[LIMITS.fields], operator, date)


def _without_unfilled(sheet: Sheet, header: int, positions: Mapping[str, int]) -> Sheet:
    """The sheet less the form's rows that were not filled in.

    The form lists all twelve constraints: a row with nothing but its constraint and period states no limit.
    """
    printed = {positions.get(name) for name in ("constraint", "period", "first_period", "last_period")}
    filled = np.arange(len(sheet)) <= header
    for position, cells in enumerate(sheet.columns):
        if position not in printed:
            filled |= flags(pc.not_equal(cells, ""))
    return ranged.blanked(sheet.where(filled), positions.get("responsible_area"))


def write_limits_file(limits: pd.DataFrame | None = None, language: str = "es") -> bytes:
    """The annex's form as a workbook: with these limits, or else with every constraint and period, to fill in."""
    if limits is None:
        grid = pd.MultiIndex.from_product([TRANSFER_LIMITS, PERIODS], names=LIMITS.key).to_frame(index=False)
        limits = grid.assign(min_kw=None, max_kw=None, exempt=None)
    return template(_ANNEX, language, limits)
