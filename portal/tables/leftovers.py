"""The columns and rows of a file that are not part of its table.

One that may be a missing input is refused; any other column is reported as unread.
"""

import re
from collections.abc import Collection, Mapping

import pyarrow as pa
import pyarrow.compute as pc

from portal.problems import Problem
from portal.tables import vocabulary
from portal.tables.cells import NUMERIC, plain
from portal.tables.decode import folded
from portal.tables.faults import Faults, shown
from portal.tables.headers import RENAME, Headers
from portal.tables.read_log import note
from portal.tables.schema import Column, Schema
from portal.tables.sheet import Sheet, column_letter
from portal.tables.units import conversion, own_unit, split_unit, unit_name, unit_of
from portal.text import Text

_FIGURE = re.compile(r"[-+(]?[\d.,\s]*\d[\d.,\s]*\)?")
_LATER_BLOCK = re.compile(r"_[2-9]_")
_SAMPLE = 200

_UNREAD = Text("The column was not read.", "La columna no se leyó.")
_IF_DATA = Text(
    "If it is an input, give it one of the table's headers.",
    "Si es un dato de entrada, póngale uno de los encabezados de la tabla.",
)
_MAY_BE = Text(
    "The column «{found}» is not known, but may be «{name}», which is missing or empty.",
    "La columna «{found}» no se reconoce, pero puede ser «{name}», que falta o está vacía.",
)
_ABOVE = Text(
    "The row looks like data, but stands above the header, which is in row {header}.",
    "La fila parece de datos, pero está sobre el encabezado, que es la fila {header}.",
)
_HEADER_FIRST = Text("Put one header above all of the rows.", "Ponga un solo encabezado sobre todas las filas.")
_SAYS_OFF = Text(
    "The column «{found}» says «{value}» of some rows, but it is not read, so they would count like the rest.",
    "La columna «{found}» dice «{value}» en algunas filas, pero no se lee, así que contarían como las demás.",
)
_DELETE_ROWS = Text(
    "Delete the rows that do not count, or else the column.", "Elimine las filas que no cuentan, o bien la columna."
)
_SAYS_UNIT = Text(
    "The column «{found}» gives the unit «{value}», but «{name}» would be read in {unit}.",
    "La columna «{found}» indica la unidad «{value}», pero «{name}» se leería en {unit}.",
)
_UNIT_IN_HEADER = Text(
    "Give each column one unit, in its header, and delete this one.",
    "Dé a cada columna una sola unidad, en su encabezado, y elimine esta.",
)


def judge_leftovers(
    schema: Schema,
    body: Sheet,
    header: list[str],
    row: int,
    positions: Mapping[Column, int],
    powers: Mapping[Column, int],
    faults: Faults,
    used: Collection[int] = (),
) -> None:
    """Report each unknown column that has values as unread, or add a fault if ignoring it could change the result.

    `header` has the cells of row `row`, above `body`. `used` are the positions that were read in some other way.
    """
    others = [k for k in range(len(header)) if k not in positions.values() and k not in used]
    filled = {k: values for k in others if (values := _values(body.columns[k]))}
    if not filled:
        return
    lacking = [c for c in schema.columns if c.optional and not (c in positions and _values(body.columns[positions[c]]))]
    lacking.sort(key=lambda column: column in positions)
    for position, values in filled.items():
        text = plain(header[position])
        found, word = str(shown(text)) or column_letter(position), folded(text)
        if meant := _may_be(Headers(schema), text, values, lacking, positions):
            faults.add(row, meant.name, _MAY_BE, RENAME, found=found, name=meant.name, label=meant.label)
        elif vocabulary.STATUS.fullmatch(word) and (off := _saying_off(word, values)):
            faults.add(row, found, _SAYS_OFF, _DELETE_ROWS, found=found, value=off)
        elif clash := _other_unit(word, values, powers):
            value, column = clash
            unit = _unit_read(column, powers[column])
            faults.add(row, found, _SAYS_UNIT, _UNIT_IN_HEADER, found=found, value=value, name=column.name, unit=unit)
        else:
            note(Problem(_UNREAD, _IF_DATA, faults.file, None, found))


def refuse_rows_above(sheet: Sheet, header: int, positions: Mapping[Column, int], faults: Faults) -> None:
    """Add a fault for each row above the header that looks like data. Anything else there passes for a title."""
    needed = {column: position for column, position in positions.items() if not column.optional}
    numeric = [position for column, position in needed.items() if column.kind in NUMERIC]
    for above in range(header if numeric and len(needed) > 2 else 0):
        cells = [plain(cell) for cell in sheet.cells(above)]
        filled = list(filter(None, cells))
        numbering = [cell.strip("()") for cell in filled] == [str(k) for k in range(1, len(filled) + 1)]
        if (
            all(cells[k] for k in needed.values())
            and all(_FIGURE.fullmatch(cells[k]) for k in numeric)
            and not numbering
        ):
            faults.add(sheet.rows[above], "", _ABOVE, _HEADER_FIRST, header=int(sheet.rows[header]))


def _values(cells: pa.Array) -> list[str]:
    """Some of a column's different values."""
    return [plain(cell) for cell in pc.unique(cells)[:_SAMPLE].to_pylist() if cell]


def _may_be(
    headers: Headers, header: str, values: list[str], lacking: list[Column], present: Collection[Column]
) -> Column | None:
    """The missing or empty optional column that an unknown one may be meant as.

    It goes by the header's spelling, by a word that suggests it, or by figures that have no header or are in its unit.
    """
    if named := headers.column(header):
        return named if named in lacking else None
    word, figures = folded(header), 2 * sum(bool(_FIGURE.fullmatch(value)) for value in values) >= len(values)
    if alike := [column for column in lacking if headers.resembles(header, column)]:
        return alike[0]
    if vocabulary.REMARKS.match(word):
        return None
    unit = unit_of(split_unit(header)[1])
    for column in lacking:
        if own_unit(column) and not figures:
            continue
        if any(part in column.name and hint.search(word) for part, hint in vocabulary.HINTS.items()):
            return column
        absent = own_unit(column) and column not in present and not _LATER_BLOCK.search(column.name)
        if absent and (not header or conversion(column, unit) is not None):
            return column
    return None


def _saying_off(header: str, values: list[str]) -> str:
    """The first value of a status column that says a row does not count, or "".

    Under a header such as «out of service», it is a yes that takes a row out.
    """
    reversed_sense = bool(vocabulary.OFF.fullmatch(header))
    return next((value for value in values if bool(vocabulary.OFF.fullmatch(folded(value))) != reversed_sense), "")


def _other_unit(header: str, values: list[str], powers: Mapping[Column, int]) -> tuple[str, Column] | None:
    """For a column of units, such as «kWh» in every row: a unit that a quantity is not read in, and that quantity."""
    units = [unit_of(value) for value in values]
    if not all(units) or (any(len(value) < 2 for value in values) and not header.startswith(("uni", "mone", "curr"))):
        return None
    for value, unit in zip(values, units, strict=True):
        assert unit
        foreign = unit.measure.startswith("other money")
        for column, power in powers.items():
            own = own_unit(column)
            if conversion(column, unit) not in (None, power) or (foreign and own and own.measure.startswith("money")):
                return value, column
    return None


def _unit_read(column: Column, power: int) -> str:
    return f"{unit_name(column)} × 1e{power}" if power else unit_name(column)
