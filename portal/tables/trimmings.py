"""The rows that people add to a table and that are not its data: units under the header, and totals at the foot."""

import re
from collections.abc import Mapping

from portal.tables.cells import NUMERIC
from portal.tables.date_order import order_in
from portal.tables.decode import folded
from portal.tables.headers import is_reminder
from portal.tables.schema import Column, Kind
from portal.tables.units import unit_of

_DIGIT = re.compile(r"\d")
_TOTAL = re.compile(r"(gran|grand)?total(es|s)?(general)?|sumas?")
_NAMING = (Kind.ID, Kind.CHOICE, Kind.DATE, Kind.MONTH, Kind.TIMESTAMP)


def gives_units(row: Mapping[Column, str]) -> bool:
    """Whether a row is one of units: it names a unit or the pattern of dates, and holds no figure and no code.

    `scales` judges the units themselves.
    """
    figures = [cell for column, cell in row.items() if column.kind in NUMERIC]
    others = [cell for column, cell in row.items() if column.kind not in NUMERIC]
    if not any(map(unit_of, figures)) and all(order_in(cell) is None for cell in others):
        return False
    wordy = all(unit_of(cell) or is_reminder(cell) or not _DIGIT.search(cell) for cell in figures)
    return wordy and all(is_reminder(cell) or unit_of(cell) for cell in others)


def gives_totals(row: Mapping[Column, str]) -> bool:
    """Whether a row is one of totals: it says «Total» and names nothing else.

    If «Total» could be a code, the row must also lack another code that it needs.
    """
    label = next((column for column, cell in row.items() if _TOTAL.fullmatch(folded(cell))), None)
    others = [column for column in row if column is not label]
    if label is None or any(row[column] for column in others if column.kind in _NAMING):
        return False
    needed = [column for column in others if column.kind in (*_NAMING, Kind.PERIOD) and not column.optional]
    return label.kind not in (Kind.ID, Kind.TEXT) or any(not row[column] for column in needed)
