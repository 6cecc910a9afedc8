"""Tables that Istmo wrote itself, read back without the care that a person's file needs."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from portal.tables.cells import LARGEST
from portal.tables.read import read_table
from portal.tables.schema import DECIMALS, Column, Kind, Schema

_TYPES = {
    **dict.fromkeys((Kind.ID, Kind.TEXT, Kind.CHOICE, Kind.DATE), pa.string()),
    **dict.fromkeys((Kind.INTEGER, Kind.PERIOD), pa.int64()),
    **{kind: pa.decimal128(18, places) for kind, places in DECIMALS.items()},
    Kind.NUMBER: pa.float64(),
    Kind.YES_NO: pa.bool_(),
}


def read_stored(schema: Schema, content: bytes, name: str, period: int | None = None) -> pd.DataFrame:
    """What `to_csv` wrote, with its rows counted from zero; with `period`, only the rows of that hour.

    A file with other columns, such as an earlier release's, or with quoted or shielded text, goes to the one reader.
    """
    header = ",".join(column.name for column in schema.columns).encode()
    known = content.startswith(header + b"\n") and all(column.kind in _TYPES for column in schema.columns)
    rows = None
    if known and b'"' not in content and b"'" not in content:
        if period is not None and header.startswith(b"period,"):
            content = b"".join([header, *re.findall(rb"\n%d,[^\n]*" % period, content), b"\n"])
        rows = _as_written(schema, content)
    if rows is None:
        rows = read_result(schema, content, name).reset_index(drop=True)
    if period is None or (in_period := rows["period"].to_numpy() == period).all():
        return rows
    return rows[in_period].reset_index(drop=True)


def read_result(schema: Schema, content: bytes, name: str = "") -> pd.DataFrame:
    """A run's result, by the one reader. Its prices may pass what a person may type, as some of 0.1.0's do."""
    most = LARGEST[Kind.USD]
    columns = (replace(c, minimum=-most, maximum=most) if c.kind is Kind.PRICE else c for c in schema.columns)
    return read_table(replace(schema, columns=tuple(columns)), content, name)


def _as_written(schema: Schema, content: bytes) -> pd.DataFrame | None:
    types = {column.name: _TYPES[column.kind] for column in schema.columns}
    options = pyarrow.csv.ConvertOptions(column_types=types, null_values=[""], true_values=["yes"], false_values=["no"])
    try:
        table = pyarrow.csv.read_csv(pa.BufferReader(content), convert_options=options)
        if not len(table):
            return schema.frame()
        return pd.DataFrame({c.field: _values(c, table[c.name].combine_chunks()) for c in schema.columns}, copy=False)
    except ValueError:
        return None


def _values(column: Column, cells: pa.Array) -> object:
    """One column as it is held in memory. Raises `ValueError` for a blank that means anything but a missing value."""
    if column.kind is Kind.DATE:
        cells = pc.if_else(pc.equal(cells, ""), None, cells).cast(pa.date32())
    elif column.kind in DECIMALS:
        cells = cells.view(pa.decimal128(18, 0)).cast(pa.int64())
    elif column.dtype == "str":
        return pd.array(pc.if_else(pc.equal(cells, ""), column.default, cells) if column.default else cells, "str")
    if cells.null_count and (not column.optional or column.blank is not None):
        raise ValueError(column.name)
    if column.dtype == "Int64":
        missing = cells.is_null().to_numpy(zero_copy_only=False)
        return pd.arrays.IntegerArray(np.array(cells.fill_null(0)), missing)
    return np.array(cells.to_pylist() if column.kind is Kind.DATE else cells, dtype=column.dtype)
