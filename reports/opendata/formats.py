"""A data set's rows as JSON, CSV or Parquet. Money and power stay exact, and what is missing stays missing."""

import json
from io import BytesIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from portal.tables.schema import DECIMALS, Column, Kind, Schema
from portal.tables.write import CSV_TYPE, to_csv
from reports.opendata.dataset import INSTANTS

_DIGITS = 19
_ARROW = {Kind.YES_NO: pa.bool_(), Kind.NUMBER: pa.float64(), Kind.DATE: pa.date32(), Kind.MONTH: pa.date32()}


def type_name(column: Column) -> str:
    if column in INSTANTS:
        return "timestamp"
    if column.kind in DECIMALS:
        return "decimal"
    names = {Kind.YES_NO: "boolean", Kind.NUMBER: "number", Kind.DATE: "date", Kind.MONTH: "month"}
    return "text" if column.dtype == "str" else names.get(column.kind, "integer")


def to_parquet(schema: Schema, frame: pd.DataFrame) -> bytes:
    def typed(column: Column) -> pa.Array:
        cells = _array(column, frame)
        return cells.cast(pa.timestamp("ms", "-06:00")) if column in INSTANTS else cells

    pq.write_table(pa.table({column.name: typed(column) for column in schema.columns}), out := BytesIO())
    return out.getvalue()


def to_json(schema: Schema, frame: pd.DataFrame) -> bytes:
    """The rows as a JSON array of objects. Decimals are strings, so that no reader takes them for floats."""

    def members(column: Column) -> pa.Array:
        cells = _array(column, frame)
        if column.kind in (*DECIMALS, Kind.DATE, Kind.MONTH):
            cells = pc.utf8_slice_codeunits(cells.cast(pa.string()), 0, 7 if column.kind is Kind.MONTH else 99)
        distinct = cells.dictionary_encode(null_encoding="encode")
        texts = [f'"{column.name}":{json.dumps(value)}' for value in distinct.dictionary.to_pylist()]
        return pa.array(texts, pa.string()).take(distinct.indices)

    objects = pc.binary_join_element_wise(*map(members, schema.columns), ",")
    body = pc.binary_join(pa.ListArray.from_arrays([0, len(objects)], objects), "},\n{")[0].as_buffer()
    return b"".join((b"[{", body, b"}]\n")) if len(frame) else b"[]\n"


def _array(column: Column, frame: pd.DataFrame) -> pa.Array:
    kind = pa.string() if column.dtype == "str" else _ARROW.get(column.kind, pa.int64())
    cells = pa.Table.from_pandas(frame[[column.field]], preserve_index=False)[0].combine_chunks().cast(kind)
    if column.kind in DECIMALS:
        return cells.cast(pa.decimal128(_DIGITS, 0)).view(pa.decimal128(_DIGITS, DECIMALS[column.kind]))
    return pc.if_else(pc.equal(cells, ""), None, cells) if column.dtype == "str" else cells


FORMATS = {
    "json": (to_json, "application/json"),
    "csv": (to_csv, CSV_TYPE),
    "parquet": (to_parquet, "application/vnd.apache.parquet"),
}
