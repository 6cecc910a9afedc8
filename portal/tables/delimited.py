"""Reads the cells of a CSV file, with whichever separator a spreadsheet chose."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from portal.tables import bounds
from portal.tables.decode import IS_FOREIGN, SAVE_AS_TABLE, as_utf8
from portal.tables.faults import refuse
from portal.tables.sheet import Sheet, joined, sheet_of_columns, sheet_of_rows
from portal.text import Text

SEPARATORS = ",;\t|"
_DECLARED = re.compile(rb'"?sep=([,;\t|])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(rb"\s*<(\?xml|!doctype|html|table|head|body|meta)", re.IGNORECASE)
_END = "\x05"
_SAMPLE_BYTES = 64_000
_BATCH_ROWS = 10_000

_WEB_PAGE = Text("a web page or an XML document", "una página web o un documento XML")
_OPEN_QUOTE = Text(
    "A quotation mark opens a cell and is never closed, or a cell is far too long.",
    "Unas comillas abren una celda y nunca se cierran, o una celda es demasiado larga.",
)
_CLOSE_QUOTE = Text("Close or delete the quotation mark.", "Cierre o elimine las comillas.")


def read_delimited(content: bytes, name: str, score: Callable[[Sequence[str]], int]) -> Sheet:
    """The file's cells. `score` counts the known headers in a row, which tells the separator."""
    text = as_utf8(content, name)
    if _MARKUP.match(text[:1000]):
        refuse(IS_FOREIGN.format(what=_WEB_PAGE), SAVE_AS_TABLE, name)
    bounds.require_within(max(text.count(b"\n"), text.count(b"\r")), bounds.ROWS, bounds.ROWS_UNIT, name)
    if declared := _DECLARED.match(text):
        separator, text = declared[1].decode(), text[declared.end() :]
    else:
        separator = _separator(text, score)
    bounds.require_within(text.count(separator.encode()), bounds.CELLS, bounds.CELLS_UNIT, name)
    sheet = _regular(text, separator)
    return _irregular(text, separator, name) if sheet is None else sheet


def _separator(text: bytes, score: Callable[[Sequence[str]], int]) -> str:
    sample = [line.decode(errors="ignore") for line in text[:_SAMPLE_BYTES].splitlines() if line.strip(b" ,;\t|")]
    for separator in SEPARATORS:  # Most files start with their header, and have no other column.
        if sample and 1 < len(cells := sample[0].split(separator, bounds.COLUMNS)) == score(cells):
            return separator

    def merit(separator: str) -> tuple[int, int]:
        rows = [line.split(separator, bounds.COLUMNS) for line in sample[: bounds.HEADER_ROWS]]
        best = max(rows, key=score, default=[])
        return score(best), len(best)

    return max(SEPARATORS, key=merit)


def _regular(text: bytes, separator: str) -> Sheet | None:
    """The fast way, for a file with no quotation marks and the same number of cells in every row."""
    first_line = text[:_SAMPLE_BYTES].partition(b"\n")[0].partition(b"\r")[0]
    names = [str(k) for k in range(first_line.count(separator.encode()) + 1)]
    if b'"' in text or len(names) > bounds.COLUMNS or len(names) * text.count(b"\n") > bounds.CELLS:
        return None
    if len(names) * text.count(b"\r") > bounds.CELLS:
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowException:
        return None
    columns = [column.combine_chunks() for column in table.columns]
    return sheet_of_columns(columns, np.arange(1, len(table) + 1), separator)


def _irregular(text: bytes, separator: str, name: str) -> Sheet:
    """The general way, for any file. It works in batches, so that the cells are never all Python strings at once."""
    records, batches = _records(text, separator, name), []
    rows = width = 0
    while batch := list(islice(records, _BATCH_ROWS)):
        rows, width = rows + len(batch), max(width, *(len(record) for _, record in batch))
        bounds.require_within(rows * width, bounds.CELLS, bounds.CELLS_UNIT, name)
        batches.append(sheet_of_rows([record for _, record in batch], [row for row, _ in batch], name, separator))
    return joined(batches) if batches else sheet_of_rows([], [], name, separator)


def _records(text: bytes, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    row = length = 0

    def lines() -> Iterator[str]:
        nonlocal length
        for line in io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline=""):
            length += len(line)
            bounds.require_within(length, bounds.ROW_CHARACTERS, bounds.LINE_UNIT, name, row + 1)
            yield line
        # A last line of our own shows whether a quotation mark was left open: it would be swallowed with the rest.
        yield _END

    try:
        for row, record in enumerate(csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1):
            length = 0
            if record == [_END]:
                return
            if len(record) > bounds.COLUMNS:
                width = bounds.COLUMNS + any(record[bounds.COLUMNS :])
                bounds.require_within(width, bounds.COLUMNS, bounds.COLUMNS_UNIT, name, row)
                del record[bounds.COLUMNS :]
            if record:
                yield row, record
    except csv.Error:
        row += 1
    refuse(_OPEN_QUOTE, _CLOSE_QUOTE, name, row)
