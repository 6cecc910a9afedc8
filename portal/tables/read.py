"""The one reader: a CSV file or a workbook, as people save them, into the table that a schema declares."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from portal.problems import BadInput, Problem, refuse_if_any
from portal.tables import vocabulary
from portal.tables.cells import plain
from portal.tables.columns import parse_columns
from portal.tables.decode import content_of, folded
from portal.tables.delimited import read_delimited
from portal.tables.faults import Faults, refuse, shown
from portal.tables.headers import Headers
from portal.tables.leftovers import judge_leftovers, refuse_rows_above
from portal.tables.one_day import rows_wanted
from portal.tables.read_log import DAY_FIRST, is_first_release
from portal.tables.scales import powers_of
from portal.tables.schema import Column, Kind, Schema
from portal.tables.sheet import NUMBER, Sheet, flags
from portal.tables.trimmings import gives_totals, gives_units
from portal.tables.units import split_unit
from portal.tables.workbook_formats import is_book, open_book, sheet_of
from portal.text import Text

_EMPTY = Text("The file is empty.", "El archivo está vacío.")
_NO_HEADER = Text(
    "No row has the headers of the table «{title}».", "Ninguna fila tiene los encabezados de la tabla «{title}»."
)
_START_WITH = Text(
    "Check that it is the right file, and head its columns: {names}.",
    "Compruebe que sea el archivo correcto y ponga estos encabezados: {names}.",
)
_TOO_WIDE = Text("The row has more cells than the header.", "La fila tiene más celdas que el encabezado.")
_STRAY = Text(
    "Look for a stray «{separator}», such as one inside a number or a name, and put that cell in quotation marks.",
    "Busque un «{separator}» de más, por ejemplo dentro de un número o un nombre, y ponga esa celda entre comillas.",
)
_REPEATED = Text(
    "The row repeats row {first}: both have the same {key}.", "La fila repite la fila {first}: coinciden en {key}."
)
_KEEP_ONE = Text("Keep only one of them.", "Deje solo una de ellas.")


def read_table(schema: Schema, source: Path | bytes, name: str = "") -> pd.DataFrame:
    """The table in a CSV file or a workbook. Raises `BadInput` with every problem found.

    The index is the file's row numbers. `attrs["file"]` is its name, and `attrs["headers"]` gives each column's header
    as the file spells it, where that is not the column's name.
    """
    frame, problems = read_sound_rows(schema, source, name)
    refuse_if_any(problems)
    return frame


def read_sound_rows(schema: Schema, source: Path | bytes, name: str = "") -> tuple[pd.DataFrame, list[Problem]]:
    """The rows that could be read, and the problems of the rest: for callers with more to check before they refuse."""
    name = name or (source.name if isinstance(source, Path) else "")
    try:
        return table_of(schema, find_sheet(schema, content_of(source, name), name), name)
    except BadInput as error:
        frame = schema.frame()
        frame.attrs["file"] = name
        return frame, error.problems


def find_sheet(schema: Schema, content: bytes, name: str) -> Sheet:
    """A CSV file's cells; of a workbook, the sheet named after the table, or else the one with its headers."""
    if is_book(content):
        return sheet_of(schema, open_book(content, name))
    return read_delimited(content, name, Headers(schema).score)


def header_row(schema: Schema, sheet: Sheet, name: str) -> int:
    """The header's position among the sheet's rows."""
    position, score = Headers(schema).find(sheet)
    if not score:
        cause = _NO_HEADER.format(title=schema.title) if len(sheet) else _EMPTY
        refuse(cause, _START_WITH.format(names=_names(schema)), name, int(sheet.rows[0]) if len(sheet) else None)
    return position


def table_of(schema: Schema, sheet: Sheet, name: str, *, in_part: bool = False) -> tuple[pd.DataFrame, list[Problem]]:
    """The rows of a sheet that could be read as a table, and the problems of the rest.

    `in_part` is for a published layout, of which the schema knowingly takes only some columns.
    """
    position, faults = header_row(schema, sheet, name), Faults(name)
    positions = Headers(schema).positions(sheet.cells(position), sheet.rows[position], faults)
    headings = {column: str(shown(plain(sheet.cells(position)[k]))) for column, k in positions.items()}
    used = range(len(sheet.columns) if in_part else 0)
    return rows_under(schema, sheet, position, positions, headings, faults, used=used), faults.problems()


def rows_under(
    schema: Schema,
    sheet: Sheet,
    header: int,
    positions: Mapping[Column, int],
    headings: Mapping[Column, str],
    faults: Faults,
    derived: Mapping[Column, pa.Array] | None = None,
    used: Collection[int] = (),
) -> pd.DataFrame:
    """The sound rows below a header whose columns are known. `headings` name the columns in problems.

    `derived` has the cells of columns that the caller made out of the sheet's own, and `used` the positions of those.
    """
    (keep, beneath), derived = _body(sheet, header, positions, faults), derived or {}
    cells, row = sheet.cells(header), int(sheet.rows[header])
    headers = {column: plain(cells[k]) for column, k in positions.items()}
    titles = [cell for position in range(header) for cell in sheet.cells(position) if cell]
    positions = {**positions, **{column: len(sheet.columns) + k for k, column in enumerate(derived)}}
    whole = replace(sheet, columns=[*_without_zero_ratings(sheet, headers, positions), *derived.values()])
    body = whole.where(keep)
    if is_first_release():
        powers, labels = {}, [DAY_FIRST]
    else:
        powers = powers_of(headers, beneath, titles, row, faults)
        labels = [*headers.values(), *beneath.values(), *titles]
        judge_leftovers(schema, body, cells, row, positions, powers, faults, used)
        refuse_rows_above(whole, header, positions, faults)
    values, unread = parse_columns(body, positions, headings, faults, powers, labels)
    index = pd.Index(body.rows)
    if any(column not in values and not column.optional for column in schema.columns):
        frame = schema.frame()
    else:
        series = {c.field: values[c] if c in values else c.blanks(index) for c in schema.columns}
        frame = pd.DataFrame(series, index=index, copy=False)
        dates = [column for column in values if column.name == "date" and column.kind is Kind.DATE]
        other_days = [~rows_wanted(values[column], unread[column], headings[column], faults) for column in dates]
        unkeyed = _any_of([*other_days, *(m for column, m in unread.items() if column.name in schema.key)], len(frame))
        repeated = _report_repeats(schema, frame[~unkeyed] if unkeyed.any() else frame, headings, faults)
        if faults or any(rows.any() for rows in other_days):
            frame = frame[~_any_of([*other_days, *unread.values()], len(frame)) & ~index.isin(repeated)]
    frame.attrs["file"] = faults.file
    if spelt := {column.name: heading for column, heading in headings.items() if heading != column.name}:
        frame.attrs["headers"] = spelt
    return frame


def _without_zero_ratings(
    sheet: Sheet, headers: Mapping[Column, str], positions: Mapping[Column, int]
) -> list[pa.Array]:
    """The sheet's columns, with a blank where PSS/E's or MATPOWER's zero stands for no limit."""
    columns = list(sheet.columns)
    for column, header in headers.items():
        if not vocabulary.ZERO_IS_NONE.isdisjoint(map(folded, (header, split_unit(header)[0]))):
            cells = columns[positions[column]]
            columns[positions[column]] = pc.replace_substring_regex(cells, f"^{NUMBER}?0+([.,]0*)?$", "")
    return columns


def _body(
    sheet: Sheet, header: int, positions: Mapping[Column, int], faults: Faults
) -> tuple[np.ndarray, dict[Column, str]]:
    """Which rows are data, and the row of units if there is one.

    Data follow the header. Its repeats in pasted tables, totals, and rows that overflow it are not data.
    """
    units: dict[Column, str] = {}
    keep = np.arange(len(sheet)) > header
    repeats = keep.copy()
    for position in positions.values():
        if repeats.any():
            repeats &= flags(pc.equal(sheet.columns[position], sheet.columns[position][header]))
    if len(positions) > 1:
        keep &= ~repeats
    if keep.any():
        first, last = np.flatnonzero(keep)[[0, -1]]
        if gives_units(top := {column: sheet.columns[k][first].as_py() for column, k in positions.items()}):
            keep[first], units = False, top
        keep[last] &= not gives_totals({column: sheet.columns[k][last].as_py() for column, k in positions.items()})
    if sheet.widths is not None and keep.any():
        width = int(sheet.widths[header])
        spilt = _any_of([flags(pc.not_equal(cells, "")) for cells in sheet.columns[width:]], len(sheet))
        # A separator at the end of every row is a habit; at the end of some, a cell has been split in two.
        wide = keep & (spilt | (sheet.widths > max(width, sheet.widths[keep].min())))
        for row in sheet.rows[wide]:
            faults.add(row, "", _TOO_WIDE, _STRAY, separator=sheet.separator)
        keep &= ~wide
    return keep, units


def _report_repeats(schema: Schema, frame: pd.DataFrame, headings: Mapping[Column, str], faults: Faults) -> pd.Index:
    key = [schema[name] for name in schema.key]
    fields = [column.field for column in key]
    if not key or not (again := frame.duplicated(fields)).any():
        return frame.index[:0]
    first = frame.index.to_series().groupby([frame[field] for field in fields], dropna=False).transform("first")
    names = [headings.get(column, column.name) for column in key]
    faults.add_rows(pd.DataFrame({"first": first[again]}), names[-1], _REPEATED, _KEEP_ONE, key=", ".join(names))
    return frame.index[again]


def _any_of(masks: list[np.ndarray], size: int) -> np.ndarray:
    return np.logical_or.reduce([np.zeros(size, dtype=bool), *masks])


def _names(schema: Schema) -> Text:
    english = ", ".join(column.name for column in schema.columns)
    return Text(english, ", ".join(column.label.es for column in schema.columns))
