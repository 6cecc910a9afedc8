"""Finding a table's header row, and which column is which, in either language."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from portal.tables import bounds
from portal.tables.cells import plain
from portal.tables.decode import folded
from portal.tables.faults import Faults
from portal.tables.schema import Column, Kind, Schema
from portal.tables.sheet import Sheet, column_letter
from portal.text import Text

_UNIT = re.compile(r"\s*\(.*\)$|_(mw|usd|pu)$")
_UNITS = {Kind.MW: ("mw", "mwh"), Kind.PRICE: ("usdmwh", "usmwh", "mwh"), Kind.USD: ("usd", "us")}
"""As they are left once folded: «(US$/MWh)» and «$/MWh» lose their signs."""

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
_RENAME = Text(
    "Head the column «{name}» or «{label}», or delete it.",
    "Ponga a la columna el encabezado «{name}» o «{label}», o elimínela.",
)


class Headers:
    """Every way of heading a schema's columns."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self._columns: dict[str, Column] = {}
        # Later spellings outrank earlier ones: with any unit or none, then labels and aliases, then the names.
        for column in schema.columns:
            stems = [folded(_UNIT.sub("", text)) for text in (column.name, *column.label)]
            self._columns |= {stem + unit: column for stem in stems for unit in ("", *_UNITS.get(column.kind, ()))}
        for column in schema.columns:
            self._columns |= {folded(text): column for text in (*column.label, *column.aliases)}
        self._columns |= {folded(column.name): column for column in schema.columns}
        self._columns.pop("", None)

    def column(self, cell: str) -> Column | None:
        return self._columns.get(folded(plain(cell)))

    def score(self, cells: Sequence[str]) -> int:
        return len({column.name for column in map(self.column, cells) if column})

    def find(self, sheet: Sheet) -> tuple[int, int]:
        """The position of the first row with the most known headers, and how many it has."""
        best = (0, 0)
        for position in range(min(len(sheet), bounds.HEADER_ROWS)):
            if (score := self.score(sheet.cells(position))) > best[1]:
                best = (position, score)
            if score == len(self.schema.columns):
                break
        return best

    def positions(self, cells: Sequence[str], row: int, faults: Faults) -> dict[Column, int]:
        """Where each column stands. Columns that the schema does not know are left alone."""
        found: dict[Column, int] = {}
        for position, cell in sorted(enumerate(cells), key=lambda item: self._is_loose(item[1])):
            if (column := self.column(cell)) is None:
                continue
            if column not in found:
                found[column] = position
            elif self._is_loose(cell) == self._is_loose(cells[found[column]]):
                first, second = column_letter(found[column]), column_letter(position)
                faults.add(row, plain(cell), _TWICE, _KEEP_ONE, first=first, second=second, name=column.name)
        unknown = {folded(plain(cell)): plain(cell) for cell in cells if cell and not self.column(cell)}
        for column in self.schema.columns:
            if column not in found:
                self._report_absent(column, unknown, row, faults)
        return found

    def _is_loose(self, cell: str) -> bool:
        """Whether a header names its column only once the unit is left out or respelt."""
        column = self.column(cell)
        return not column or folded(plain(cell)) not in map(folded, (column.name, *column.label, *column.aliases))

    def _report_absent(self, column: Column, unknown: dict[str, str], row: int, faults: Faults) -> None:
        """An optional column may be left out; but one that is only misspelt must not pass for blank."""
        spellings = [spelling for spelling, meant in self._columns.items() if meant is column]
        alike = [match for spelling in spellings for match in get_close_matches(spelling, unknown, 1, 0.86)]
        if alike:
            found = unknown[alike[0]]
            faults.add(row, column.name, _MISSPELT, _RENAME, found=found, name=column.name, label=column.label)
        elif not column.optional:
            faults.add(row, column.name, _MISSING, _ADD, name=column.name, label=column.label)
