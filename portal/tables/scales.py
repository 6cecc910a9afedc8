"""The unit in which each of a file's columns is written: by its header, the row beneath that, or a title above."""

import re
from collections.abc import Iterator, Mapping, Sequence

from portal.tables.cells import plain
from portal.tables.decode import folded
from portal.tables.faults import Faults
from portal.tables.headers import is_reminder
from portal.tables.schema import Column, Kind
from portal.tables.units import conversion, own_unit, split_unit, unit_name, unit_of
from portal.text import Text

_IN_TITLE = re.compile(r"(?:\b(?:en|in)\s|[:(\[])\s*(?=([^()\[\],;:]+))", re.IGNORECASE)

_UNCONVERTIBLE = Text(
    "The unit «{unit}» cannot be converted to {own}.", "La unidad «{unit}» no se puede convertir a {own}."
)
_GIVE_OWN = Text("Give the column in {own}.", "Exprese la columna en {own}.")
_TWO_UNITS = Text(
    "The header says «{first}», and the row beneath it «{second}».",
    "El encabezado dice «{first}», y la fila siguiente «{second}».",
)
_TITLE_UNIT = Text(
    "A line above the table says «{unit}», and this column states no unit of its own.",
    "Una línea sobre la tabla dice «{unit}», y esta columna no indica su propia unidad.",
)
_STATE_ONE = Text(
    "State the right unit in the header alone, as in «{example}».",
    "Indique la unidad correcta solo en el encabezado, como en «{example}».",
)


def powers_of(
    headers: Mapping[Column, str], beneath: Mapping[Column, str], titles: Sequence[str], row: int, faults: Faults
) -> dict[Column, int]:
    """For each quantity, the power of ten that takes its figures to the column's own unit. Doubts go to `faults`."""
    powers = {}
    for column, header in headers.items():
        if own_unit(column) is None:
            # It has no unit that we convert, so the row of units may only repeat its label's.
            unit = beneath.get(column, "")
            if column.kind is Kind.NUMBER and _says_something(unit) and folded(unit) != folded(unit_name(column)):
                faults.add(row, header, _UNCONVERTIBLE, _GIVE_OWN, unit=unit, own=column.label)
            continue
        stated = [unit for unit in (_in_header(column, header), beneath.get(column, "")) if _says_something(unit)]
        found = [conversion(column, unit_of(unit)) for unit in stated]
        powers[column], own = next(filter(None, found), 0), unit_name(column)
        if None in found:
            faults.add(row, header, _UNCONVERTIBLE, _GIVE_OWN, unit=stated[found.index(None)], own=own)
        elif len(set(found)) > 1:
            faults.add(row, header, _TWO_UNITS, _STATE_ONE, first=stated[0], second=stated[1], example=column.label)
        elif not stated and (other := next(_other_units(column, titles), "")):
            faults.add(row, header, _TITLE_UNIT, _STATE_ONE, unit=other, example=column.label)
    return powers


def _says_something(unit: str) -> bool:
    return bool(unit_of(unit)) or not is_reminder(unit)


def _in_header(column: Column, header: str) -> str:
    """The unit that a header states, or "". A schema's own spelling is in the column's unit, whatever its brackets."""
    unit = split_unit(header)[1]
    spelt = {text.casefold() for text in (column.name, *column.label, *column.aliases)}
    if header.casefold() in spelt or (not unit_of(unit) and folded(header) in map(folded, spelt) and unit.isascii()):
        return unit if conversion(column, unit_of(unit)) == 0 else ""
    return unit


def _other_units(column: Column, titles: Sequence[str]) -> Iterator[str]:
    for title in map(plain, titles):
        for phrase in (title, *_IN_TITLE.findall(title[:300])):
            words = phrase.split()
            starts = (" ".join(words[:count]).rstrip(".") for count in (3, 2, 1))
            unit = next((start for start in starts if len(start) > 1 and unit_of(start)), "")
            if conversion(column, unit_of(unit)):
                yield unit
