"""The rows that people add to a table and that are not its data: units under the header, and totals at the foot."""

import re
from collections.abc import Mapping

from portal.tables.cells import NUMERIC
from portal.tables.decode import folded
from portal.tables.schema import Column, Kind

_UNIT = re.compile(r"(usd?)?(mwh?)?|pu|kv|hz|h")
_TOTAL = re.compile(r"(gran|grand)?total(es|s)?(general)?|sumas?")
_NAMING = (Kind.ID, Kind.CHOICE, Kind.DATE, Kind.MONTH, Kind.TIMESTAMP)


def gives_units(row: Mapping[Column, str]) -> bool:
    """Only the units that the columns do take: a table headed in kW is refused, not read as MW."""
    words = {column: folded(cell) for column, cell in row.items()}
    return all(map(_UNIT.fullmatch, words.values())) and any(words[column] for column in row if column.kind in NUMERIC)


def gives_totals(row: Mapping[Column, str]) -> bool:
    """It says «Total» and names nothing else. If that could be a code, the row must also lack another that it needs."""
    label = next((column for column, cell in row.items() if _TOTAL.fullmatch(folded(cell))), None)
    others = [column for column in row if column is not label]
    if label is None or any(row[column] for column in others if column.kind in _NAMING):
        return False
    needed = [column for column in others if column.kind in (*_NAMING, Kind.PERIOD) and not column.optional]
    return label.kind not in (Kind.ID, Kind.TEXT) or any(not row[column] for column in needed)
