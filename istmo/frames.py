"""DataFrames as an analyst has them, to and from the files that the calculations read and write.

A DataFrame goes in as a CSV file, so that the one reader checks it and words its problems. It comes out with the
file's own column names and units, and not those of `portal.tables.schema`'s tables in memory (kW and cents).
"""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from portal.tables.schema import DECIMALS, Column, Kind, Schema

_TYPES = {
    **dict.fromkeys((Kind.INTEGER, Kind.PERIOD), pa.int64()),
    **{kind: pa.decimal128(19, places) for kind, places in DECIMALS.items()},
    Kind.NUMBER: pa.float64(),
    Kind.YES_NO: pa.bool_(),
    Kind.DATE: pa.date32(),
    Kind.TIMESTAMP: pa.timestamp("ms"),
}
_THREE_DECIMALS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_LIKE_A_FORMULA = re.compile(r"'+[=+\-@]|=")


def cell(value: Any) -> str:
    """A value as a file would have it. 1124.0 is `1124`, since one blank turns a column of codes into floats."""
    if isinstance(value, str):
        return value
    if pd.isna(value) is True or value is np.ma.masked:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating | Decimal):
        text = str(value).removesuffix(".0")
        # Beside text with decimal commas, 1.234 would be read as a thousand and more. 1.2340 cannot be.
        return f"{text}0" if _THREE_DECIMALS.fullmatch(text) else text
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    return value.isoformat() if isinstance(value, date) else str(value)


def as_csv(frame: pd.DataFrame) -> bytes:
    """The file that holds a DataFrame. Its header is row 1, so `frame.iloc[0]` is row 2."""
    columns = [*_index_columns(frame), *frame.items()]
    writer = csv.writer(text := io.StringIO())
    writer.writerow(" ".join(map(cell, name)).strip() if isinstance(name, tuple) else cell(name) for name, _ in columns)
    writer.writerows(zip(*(_cells(values) for _, values in columns), strict=True))
    return text.getvalue().encode(errors="replace")


def _index_columns(frame: pd.DataFrame) -> Iterator[tuple[Any, pd.Series]]:
    """An index is data, unless it only numbers the rows or repeats a column."""
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level).to_series()
        if name is None and (values.empty or pd.api.types.is_integer_dtype(values)):
            continue
        if not any(header == name and _cells(own) == _cells(values) for header, own in frame.items()):
            yield "index" if name is None else name, values


def _cells(values: pd.Series) -> list[str]:
    def shielded(value: Any) -> str:
        """The reader takes one apostrophe off what a spreadsheet would run."""
        return f"'{value}" if isinstance(value, str) and _LIKE_A_FORMULA.match(value) else cell(value)

    if values.dtype == object:
        return [*map(shielded, values)]
    codes, distinct = pd.factorize(values.array)
    return np.array([*map(shielded, distinct), ""], dtype=object)[codes].tolist()


def from_csv(schema: Schema, content: bytes, exact: bool = False) -> pd.DataFrame:
    """The table in a file that Istmo wrote."""
    options = pyarrow.csv.ConvertOptions(
        column_types={column.name: _type(column) for column in schema.columns},
        null_values=[""],
        true_values=["yes"],
        false_values=["no"],
    )
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content), None, pyarrow.csv.ParseOptions(newlines_in_values=True), options
    )
    unshielded = [
        pc.replace_substring_regex(cells, r"^'([\s']*[=+\-@])", r"\1") if cells.type == pa.string() else cells
        for cells in table.columns
    ]
    return from_arrow(pa.table(unshielded, names=table.column_names), exact)


def from_rows(columns: Sequence[Column], rows: Sequence[Mapping[str, Any]], exact: bool = False) -> pd.DataFrame:
    """The table in the rows of the portal's JSON, where quantities are decimal strings."""
    cells = {column.name: pa.array([row.get(column.name) for row in rows]).cast(_type(column)) for column in columns}
    return from_arrow(pa.table(cells), exact)


def from_arrow(table: pa.Table, exact: bool = False) -> pd.DataFrame:
    """MW, prices and USD become the nearest floats or, if `exact`, `Decimal`s. A blank is a missing value."""

    def plain(cells: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_decimal(cells.type) and not exact:
            return cells.cast(pa.string()).cast(pa.float64())  # Arrow's direct cast can miss the nearest float.
        return pc.if_else(pc.equal(cells, ""), None, cells) if cells.type == pa.string() else cells

    return pa.table([*map(plain, table.columns)], names=table.column_names).to_pandas(date_as_object=False).copy()


def _type(column: Column) -> pa.DataType:
    return _TYPES.get(column.kind, pa.string())
