"""What the operators' tables share: rows that cover a range of periods, and a stated operator and date."""

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from portal.tables import day
from portal.tables.cells import parse_cell, plain
from portal.tables.consistency import BACKWARDS, SWAP, Checked
from portal.tables.decode import folded
from portal.tables.faults import BadCell, Faults, shown
from portal.tables.headers import Headers
from portal.tables.read import header_row, rows_under
from portal.tables.schema import Column, Kind, Schema
from portal.tables.sheet import Sheet, column_letter
from portal.text import Text

FIRST_PERIOD, LAST_PERIOD = day.OUTAGES["first_period"], day.OUTAGES["last_period"]
OPERATOR = Column("operator", Kind.ID, Text("Operator", "Operador"), optional=True, aliases=("OS/OM",))
DATE = Column(
    "date",
    Kind.DATE,
    Text("Date", "Fecha"),
    "The operating day.",
    optional=True,
    aliases=("Fecha de operación", "Día de operación", "Fecha operativa", "Operating day"),
)

_RANGE = r"^(\d{1,2}) *(?:-|–|a|al|to|\.\.) *(\d{1,2})$"
NOTHING = re.compile(r"(n/?a|n\.a\.|no aplica|ningun[oa]|none|-+|–|—)?", re.IGNORECASE)

_BOTH_WAYS = Text(
    "The table gives its periods in two ways: in this column, and as a first and a last.",
    "La tabla indica los periodos de dos maneras: en esta columna, y con un inicio y un fin.",
)
_ONE_WAY = Text("Keep only one of them.", "Deje solo una de ellas.")
_TWO_VALUES = Text("The file also states «{expected}».", "El archivo también indica «{expected}».")
_ONE_FILE_EACH = Text("Send one file for each operator and day.", "Envíe un archivo por operador y día.")
_OVERLAP = Text(
    "Row {other} already covers period {period} of {what}.", "La fila {other} ya cubre el periodo {period} de {what}."
)
_ONCE = Text("Give each period in one row only.", "Indique cada periodo en una sola fila.")


@dataclass(frozen=True)
class FiledTable:
    """A table as an operator filed it. Its index is the file's row numbers, which repeat where a row was a range."""

    table: pd.DataFrame
    operator: str = ""
    date: datetime.date | None = None


def with_period(schema: Schema) -> Schema:
    """A schema of first and last periods, with the single column `period` added, for finding its header."""
    return replace(schema, columns=(*schema.columns, replace(day.PERIOD, optional=True, aliases=("Hora", "Periodos"))))


def read_ranged(
    schema: Schema,
    sheet: Sheet,
    name: str,
    rename: Callable[[list[str]], list[str]] = list,
    tidy: Callable[[Sheet, int, Mapping[str, int]], Sheet] = lambda sheet, *_: sheet,
) -> tuple[Checked, Sheet]:
    """The sound rows of a table with a first and a last period, and the rows above its header.

    One column `period` may stand for the two, with cells such as `7` or `0-5`. `rename` may respell the header's cells,
    and `tidy` the cells under it, given the header's position and each column's.
    """
    known, faults = with_period(schema), Faults(name)
    header = header_row(known, sheet, name)
    written = [str(shown(plain(cell))) for cell in sheet.cells(header)]
    cells, row = rename(sheet.cells(header)), sheet.rows[header]
    ends = {column.name: k for k, column in enumerate(map(Headers(known).column, cells)) if column}
    sheet = tidy(sheet, header, ends)
    single = "period" in ends
    if single and ends.keys() & {FIRST_PERIOD.name, LAST_PERIOD.name}:
        faults.add(row, written[ends["period"]], _BOTH_WAYS, _ONE_WAY)
    wanted = [c for c in known.columns if not single or c not in (FIRST_PERIOD, LAST_PERIOD)]
    positions = Headers(replace(known, columns=tuple(wanted))).positions(cells, row, faults)
    headings = {
        column: written[k] if written.count(written[k]) == 1 else f"{written[k]} ({column_letter(k)})"
        for column, k in positions.items()
    }
    above = sheet.where(np.arange(len(sheet)) < header)
    derived, used = {}, [ends["period"]] if single else []
    if single:
        periods, heading = sheet.columns[positions[known["period"]]], headings.pop(known["period"])
        for column, end in ((FIRST_PERIOD, r"\1"), (LAST_PERIOD, r"\2")):
            derived[column], headings[column] = pc.replace_substring_regex(periods, _RANGE, end), heading
        del positions[known["period"]]
    table = Checked(rows_under(schema, sheet, header, positions, headings, faults, derived, used), schema.name)
    table.faults = faults
    table.flag(table.frame["last_period"] < table.frame["first_period"], "last_period", BACKWARDS, SWAP)
    return table, above


def by_period(frame: pd.DataFrame) -> pd.DataFrame:
    """Spread each row over its range: a row for each period, under the index of the row that it came from."""
    first = frame["first_period"].to_numpy()
    counts = np.maximum(frame["last_period"].to_numpy() - first + 1, 0)
    source = np.repeat(np.arange(len(frame)), counts)
    spread = frame.iloc[source].drop(columns=["first_period", "last_period"])
    spread.insert(0, "period", first[source] + np.arange(len(source)) - (np.cumsum(counts) - counts)[source])
    headers = frame.attrs.get("headers", {})
    spread.attrs = {**frame.attrs, "headers": {**headers, "period": headers.get("first_period", "first_period")}}
    return spread


def report_overlaps(table: Checked, what: pd.Series) -> None:
    """Add a problem for each row that covers a period which an earlier row about the same thing, `what`, covers."""
    spread = by_period(table.frame[["first_period", "last_period"]].assign(what=what))
    spread["other"] = spread.assign(row=spread.index).groupby(["what", "period"])["row"].transform("first").to_numpy()
    again = spread[spread["other"].to_numpy() != spread.index]
    table.faults.add_rows(again[~again.index.duplicated()], spread.attrs["headers"]["period"], _OVERLAP, _ONCE)


def stated(table: Checked, above: Sheet, column: Column, place: tuple[int, int] | None = None) -> object:
    """The file's one operator or date: beside its label above the header, at its usual `place`, or in a column."""
    value = column.blank
    if found := _beside_label(above, column) or _at(above, place):
        row, cell = found
        try:
            value = parse_cell(column, cell)
        except BadCell as error:
            table.faults.add(row, column.label.es, error.cause, error.remedy, value=plain(cell), **error.values)
    given = table.frame[column.field]
    filled = given.notna() & (given != "")
    if filled.any():
        value = value or given[filled].iloc[0]
        table.flag(filled & (given != value), column.name, _TWO_VALUES, _ONE_FILE_EACH, expected=str(value))
    return value


def _beside_label(above: Sheet, column: Column) -> tuple[int, str] | None:
    labels = set(map(folded, (column.name, *column.label, *column.aliases)))
    for position, row in enumerate(above.rows):
        label, *rest = filter(None, above.cells(position))
        words, _, value = label.partition(":")
        if folded(words) in labels and (cell := value.strip() or next(iter(rest), "")):
            return row, cell
    return None


def _at(above: Sheet, place: tuple[int, int] | None) -> tuple[int, str] | None:
    """The cell at a row's number and a column's position."""
    if place is None or place[0] not in above.rows or place[1] >= len(above.columns):
        return None
    cell = above.cells(list(above.rows).index(place[0]))[place[1]]
    return (place[0], cell) if cell else None


def blanked(sheet: Sheet, position: int | None) -> Sheet:
    """The sheet with one column's cells emptied where they say «not applicable» or the like."""
    if position is None:
        return sheet
    columns = list(sheet.columns)
    void = pc.match_substring_regex(columns[position], f"^{NOTHING.pattern}$", ignore_case=True)
    columns[position] = pc.if_else(void, pa.scalar(""), columns[position])
    return replace(sheet, columns=columns)
