"""Finding a table's header row, and which column is which, in either language."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from portal.tables import bounds, vocabulary
from portal.tables.cells import plain
from portal.tables.date_order import order_in
from portal.tables.decode import folded
from portal.tables.faults import Faults
from portal.tables.read_log import is_first_release
from portal.tables.schema import Column, Schema
from portal.tables.sheet import Sheet, column_letter
from portal.tables.units import conversion, own_unit, split_unit, unit_of
from portal.text import Text

_OWN, _RESPELT, _BORROWED, _OTHER_UNIT = range(4)
"""How well a header names its column. Of two that name the same one, the better is read."""
_REMINDER = re.compile(r"|sino|yesno|sn|0(a|al|to)?23|utc0?6(00)?|horalocal|opcional|optional|codigo|code|id|hhmm(ss)?")

_TWICE = Text(
    "Columns {first} and {second} are both headed as «{name}».",
    "Las columnas {first} y {second} tienen ambas el encabezado de «{name}».",
)
_KEEP_ONE = Text("Delete or rename one of them.", "Elimine una de ellas o cámbiele el nombre.")
_MISSING = Text("The column is missing.", "Falta la columna.")
_ADD = Text("Add a column headed «{name}» or «{label}».", "Agregue una columna con el encabezado «{name}» o «{label}».")
_MISSPELT = Text(
    "The header «{found}» is not known, but is very like «{name}», which is missing.",
    "El encabezado «{found}» no se reconoce, pero se parece mucho a «{name}», que falta.",
)
RENAME = Text(
    "Head the column «{name}» or «{label}», or delete it.",
    "Ponga a la columna el encabezado «{name}» o «{label}», o elimínela.",
)


class HeaderMatch(NamedTuple):
    """The column that a header names, and how well: the lower the rank, the better."""

    column: Column
    rank: int


class _Spellings(NamedTuple):
    whole: dict[str, Column]
    stems: dict[str, HeaderMatch]
    """The same headers without their units."""


def is_reminder(text: str) -> bool:
    """Whether words beside a header only recall how its cells are written, such as «si/no»."""
    return bool(_REMINDER.fullmatch(folded(text))) or order_in(text) is not None


@lru_cache(maxsize=256)
def _spellings(schema: Schema) -> _Spellings:
    """Every header that names one of a schema's columns. Later spellings outrank earlier ones."""
    stems: dict[str, HeaderMatch] = {}
    for column in schema.columns:
        stems |= dict.fromkeys(vocabulary.COLUMNS.get(column.name, ()), HeaderMatch(column, _BORROWED))
    for column in schema.columns:
        stems |= {folded(split_unit(text)[0]): HeaderMatch(column, _BORROWED) for text in column.aliases}
    for column in schema.columns:
        stems |= {folded(split_unit(text)[0]): HeaderMatch(column, _RESPELT) for text in (column.name, *column.label)}
    whole = {folded(text): column for column in schema.columns for text in (*column.label, *column.aliases)}
    whole |= {folded(column.name): column for column in schema.columns}
    whole.pop("", None)
    return _Spellings(whole, stems)


class Headers:
    """Recognises a schema's columns under any of the headers that people give them."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self._whole, self._stems = _spellings(schema)

    def match(self, cell: str) -> HeaderMatch | None:
        """The column that a header names, if any.

        A quantity in a unit that we cannot convert is still its column, so that it is refused by name.
        """
        text = plain(cell)[:200]
        if not (word := folded(text)) or word.isdigit():
            return None
        if word in self._whole:
            return HeaderMatch(self._whole[word], _OWN)
        if is_first_release():
            found = self._stems.get(word) or self._run_together(word)
            return found if found and found.rank == _RESPELT else None
        stem, unit = split_unit(text)
        known = self._whole.get(folded(stem))
        found = HeaderMatch(known, _RESPELT) if known else self._stems.get(folded(stem))
        if found and (is_reminder(unit) or conversion(found.column, unit_of(unit)) is not None) and (stem or unit):
            return found if stem or unit_of(unit) else None
        if found and stem and own_unit(found.column):
            return HeaderMatch(found.column, _OTHER_UNIT)
        return self._stems.get(word) or self._run_together(word)

    def _run_together(self, word: str) -> HeaderMatch | None:
        """Match a header such as «GeneracionMW», with nothing between the name and its usual unit."""
        for unit in ("usdmwh", "usmwh", "mwh", "mw", "usd", "us"):
            found = self._stems.get(word.removesuffix(unit)) if word.endswith(unit) and word != unit else None
            if found and conversion(found.column, unit_of(unit.replace("usm", "usdm"))) == 0:
                return found
        return None

    def column(self, cell: str) -> Column | None:
        found = self.match(cell)
        return found.column if found else None

    def score(self, cells: Sequence[str]) -> int:
        return len({column.name for column in map(self.column, cells) if column})

    def find(self, sheet: Sheet) -> tuple[int, int]:
        """The position of the first row with the most known headers, and how many it has."""
        best = (0, 0)
        for position in range(min(len(sheet), bounds.HEADER_ROWS)):
            cells = sheet.cells(position)
            if (score := self.score(cells)) > best[1]:
                best = (position, score)
            if score in (len(self.schema.columns), len(cells)):
                break
        return best

    def heads(self, sheet: Sheet, *, among_others: bool = False) -> bool:
        """Whether a sheet holds rows of this table: it has every column that is needed, and not many more.

        With `among_others`, a table that needs four columns or more may have any number besides.
        """
        position, score = self.find(sheet)
        if not score or len(sheet) <= position + 1:
            return False
        cells = list(filter(None, sheet.cells(position)))
        needed = {column for column in self.schema.columns if not column.optional}
        return needed <= set(map(self.column, cells)) and (
            score >= 0.6 * len(cells) or (among_others and len(needed) >= 4)
        )

    def positions(self, cells: Sequence[str], row: int, faults: Faults) -> dict[Column, int]:
        """Where each column stands. Those that the schema does not know are for `leftovers` to judge."""
        found: dict[Column, int] = {}
        matches = {position: match for position, cell in enumerate(cells) if (match := self.match(cell))}
        for position, (column, rank) in sorted(matches.items(), key=lambda item: item[1].rank):
            if column not in found:
                found[column] = position
            elif rank == matches[found[column]].rank:
                first, second = column_letter(found[column]), column_letter(position)
                faults.add(row, plain(cells[position]), _TWICE, _KEEP_ONE, first=first, second=second, name=column.name)
        unknown = [plain(cell) for position, cell in enumerate(cells) if cell and position not in matches]
        for column in self.schema.columns:
            if column not in found and not column.optional:
                self._report_absent(column, unknown, row, faults)
        return found

    def resembles(self, header: str, column: Column) -> bool:
        """Whether a header could be the column's, misspelt."""
        spellings = [spelling for spelling, meant in self._whole.items() if meant == column]
        spellings += [stem for stem, meant in self._stems.items() if meant.column == column and len(stem) > 3]
        forms = {folded(header), folded(split_unit(header)[0])}
        return any(get_close_matches(form, spellings, 1, 0.8) for form in forms)

    def _report_absent(self, column: Column, unknown: Sequence[str], row: int, faults: Faults) -> None:
        if alike := [header for header in unknown if self.resembles(header, column)]:
            faults.add(row, column.name, _MISSPELT, RENAME, found=alike[0], name=column.name, label=column.label)
        else:
            faults.add(row, column.name, _MISSING, _ADD, name=column.name, label=column.label)
