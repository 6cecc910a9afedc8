"""Tables out, as CSV or Excel. What is written here reads back unchanged."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from portal.tables.schema import DECIMALS, Column, Kind, Schema
from portal.text import Text

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

_NOT_PLAIN = r"""^[\s']*[=+\-@]|[",;\t\r\n]"""


def to_csv(schema: Schema, frame: pd.DataFrame, language: str | None = None) -> bytes:
    """A table as CSV: UTF-8, commas, decimal points and ISO dates, with the rows in the frame's order.

    With a language the file is for people: it has that language's labels as headers, and the byte-order mark without
    which Excel garbles accents.
    """
    names = [column.label.in_language(language) if language else column.name for column in schema.columns]
    header = ("\ufeff" if language else "") + ",".join(_texts(pa.array(names)).to_pylist()) + "\n"
    if not len(frame):
        return header.encode()
    cells = [_cells(column, values_of(column, frame)) for column in schema.columns]
    lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
    body = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0]
    return b"".join((header.encode(), body.as_buffer(), b"\n"))


def to_xlsx(
    sheets: Sequence[tuple[Schema, pd.DataFrame]], language: str = "es", letterhead: Sequence[Text | str] = ()
) -> bytes:
    """A workbook with a sheet for each table. Above each stand the letterhead's lines, then the table's title."""
    from portal.tables.excel import ExcelWriter

    writer = ExcelWriter(language)
    for schema, frame in sheets:
        writer.add_table(schema, frame, letterhead)
    return writer.close()


def template(
    schema: Schema, language: str = "es", frame: pd.DataFrame | None = None, form: Literal["xlsx", "csv"] = "xlsx"
) -> bytes:
    """A file to fill in, empty or started with a frame's rows. The workbook checks what is typed, and has a guide."""
    frame = schema.frame() if frame is None else frame
    if form == "csv":
        return to_csv(schema, frame, language)
    from portal.tables.excel import ExcelWriter

    writer = ExcelWriter(language)
    writer.add_validation(writer.add_table(schema, frame), schema.columns, first_row=1)
    writer.add_guide(schema.columns)
    return writer.close()


def values_of(column: Column, frame: pd.DataFrame) -> pd.Series:
    """A column's values in a frame, or its blanks if it is optional and the frame leaves it out."""
    if column.optional and column.field not in frame:
        return column.blanks(frame.index)
    return frame[column.field]


def _cells(column: Column, values: pd.Series) -> pa.Array:
    kind = column.kind
    if kind in (Kind.ID, Kind.TEXT, Kind.CHOICE):
        return _texts(_arrow(values.astype("str"), pa.string()))
    if kind is Kind.YES_NO:
        return pc.if_else(_arrow(values.astype("boolean"), pa.bool_()), "yes", "no")
    if kind is Kind.NUMBER:
        return _floats(values.to_numpy(dtype=float, na_value=np.nan), column.decimals)
    if kind in (Kind.DATE, Kind.MONTH, Kind.TIMESTAMP):
        return _moments(kind, values)
    return _fixed(_arrow(values, pa.int64()), DECIMALS.get(kind, 0))


def _arrow(values: pd.Series, kind: pa.DataType) -> pa.Array:
    array = pa.array(values, from_pandas=True)
    return (array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array).cast(kind)


def _texts(texts: pa.Array) -> pa.Array:
    """Text cells, quoted where needed.

    An apostrophe keeps a spreadsheet from running text as a formula; the reader takes it off again.
    """
    encoded = texts.dictionary_encode()
    if not pc.any(pc.match_substring_regex(encoded.dictionary, _NOT_PLAIN)).as_py():
        return texts
    shielded = pc.replace_substring_regex(encoded.dictionary, r"^([\s']*[=+\-@])", r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(shielded, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(shielded, r'[",;\t\r\n]'), quoted, shielded).take(encoded.indices)


def _fixed(units: pa.Array, places: int) -> pa.Array:
    """Whole units of 10^-places, as decimals."""
    if not places:
        return units.cast(pa.string())
    if places <= 6:  # With more, Arrow writes small decimals with an exponent.
        return units.view(pa.decimal64(18, places)).cast(pa.string())
    digits = pc.ascii_lpad(pc.abs(units).cast(pa.string()), places + 1, "0")
    number = pc.binary_replace_slice(digits, -places, -places, ".")
    return pc.binary_join_element_wise(pc.if_else(pc.less(units, 0), "-", ""), number, "")


def _floats(numbers: np.ndarray, places: int | None) -> pa.Array:
    missing = ~np.isfinite(numbers)
    numbers = np.where(missing, 0.0, numbers) + 0.0
    if places is None or np.abs(numbers).max() * 10**places >= 2**62:
        return pa.array(numbers, mask=missing).cast(pa.string())
    return _fixed(pa.array(np.rint(numbers * 10**places).astype(np.int64), mask=missing), places)


def _moments(kind: Kind, values: pd.Series) -> pa.Array:
    codes, distinct = pd.factorize(values)
    if kind is Kind.TIMESTAMP:
        texts = [moment.isoformat(" ", "milliseconds").removesuffix(".000") for moment in distinct]
    else:
        texts = [day.isoformat()[: 7 if kind is Kind.MONTH else 10] for day in distinct]
    return pa.array(texts, pa.string()).take(pa.array(codes, mask=codes < 0))
