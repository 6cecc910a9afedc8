"""Reads whole columns quickly. Plain cells are converted all at once, and each other spelling is read only once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from portal.problems import Problem
from portal.tables import bounds
from portal.tables.cells import NUMERIC, limits_of, parse_cell, plain
from portal.tables.date_order import has_month_first
from portal.tables.faults import BadCell, Faults
from portal.tables.numerals import Notation, notation_of
from portal.tables.read_log import note
from portal.tables.schema import DECIMALS, Column, Kind
from portal.tables.sheet import NUMBER, Sheet, flags
from portal.text import Text

_PLAIN_CODE = r"^[0-9A-Za-z][0-9A-Za-z_ .:/-]*$"
_FILLER = {"str": "", "bool": False, "int64": 0}

_MONTH_FIRST = Text("The dates were read with the month first.", "Las fechas se leyeron con el mes primero.")
_IF_NOT = Text("If that is wrong, write the year first.", "Si no es así, escriba primero el año.")


def parse_columns(
    sheet: Sheet,
    columns: Mapping[Column, int],
    headings: Mapping[Column, str],
    faults: Faults,
    powers: Mapping[Column, int] | None = None,
    labels: Sequence[str] = (),
) -> tuple[dict[Column, pd.Series], dict[Column, np.ndarray]]:
    """Each column's values, indexed by row number, and which of them could not be read.

    `powers` convert the columns that are in other units. `labels` are the texts that may state the order of dates.
    """
    encoded = {column: sheet.columns[position].dictionary_encode() for column, position in columns.items()}
    numbers = [cells.dictionary for column, cells in encoded.items() if column.kind in NUMERIC]
    notation, index = notation_of(numbers, sheet.separator), pd.Index(sheet.rows)
    values, unread = {}, {}
    dates = {c: cells.dictionary for c, cells in encoded.items() if c.kind in (Kind.DATE, Kind.TIMESTAMP, Kind.MONTH)}
    month_first = bool(dates) and _month_first(dates, labels, headings[next(iter(dates))], faults)
    for column, cells in encoded.items():
        written = replace(notation, power=(powers or {}).get(column, 0), month_first=month_first)
        distinct, errors, skipped = _distinct_values(column, cells.dictionary, written, bool(sheet.separator))
        codes = cells.indices.to_numpy()
        values[column] = pd.Series(distinct.take(codes), index=index, dtype=column.dtype, copy=False)
        wrong = np.isin(codes, list(errors))
        unread[column] = wrong | np.isin(codes, skipped)
        for position in np.flatnonzero(wrong):
            error, cell = errors[codes[position]]
            faults.add(sheet.rows[position], headings[column], error.cause, error.remedy, value=cell, **error.values)
    return values, unread


def _month_first(dates: Mapping[Column, pa.Array], labels: Sequence[str], heading: str, faults: Faults) -> bool:
    try:
        found = has_month_first(list(dates.values()), labels, series=any(c.kind is Kind.TIMESTAMP for c in dates))
    except BadCell as doubt:
        faults.add(None, heading, doubt.cause, doubt.remedy, **doubt.values)
        faults.refuse()
    if found:
        note(Problem(_MONTH_FIRST, _IF_NOT, faults.file, None, heading))
    return found


def _distinct_values(
    column: Column, cells: pa.Array, notation: Notation, from_csv: bool
) -> tuple[Any, dict[int, tuple[BadCell, str]], np.ndarray]:
    """The values, the errors by position, and the positions left unexamined because there were too many errors."""
    values, done = _plain_values(column, cells, notation)
    pending, skipped = np.flatnonzero(~done), np.arange(0)
    errors: dict[int, tuple[BadCell, str]] = {}
    if not done.all():
        values = values.astype(object)
        for code, cell in zip(pending.tolist(), cells.take(pending).to_pylist(), strict=True):
            try:
                values[code] = parse_cell(column, cell, notation, from_csv)
            except BadCell as error:
                values[code], errors[code] = _FILLER.get(column.dtype), (error.with_traceback(None), plain(cell))
                if len(errors) >= bounds.BAD_SPELLINGS:
                    skipped = pending[pending > code]
                    values[skipped] = values[code]
                    break
    return pd.Series(values, dtype=column.dtype).array, errors, skipped


def _plain_values(column: Column, cells: pa.Array, notation: Notation) -> tuple[np.ndarray, np.ndarray]:
    """The values of the cells that need no interpreting, and which those are. `parse_cell` would give the same."""
    if column.kind in NUMERIC:
        return _plain_numbers(column, cells, notation)
    if column.kind in (Kind.ID, Kind.TEXT):
        short = pc.binary_length(cells).to_numpy() <= bounds.CODE_CHARACTERS
        return cells.to_numpy(zero_copy_only=False), short & flags(pc.match_substring_regex(cells, _PLAIN_CODE))
    return np.empty(len(cells), dtype=object), np.zeros(len(cells), dtype=bool)


def _plain_numbers(column: Column, cells: pa.Array, notation: Notation) -> tuple[np.ndarray, np.ndarray]:
    places = DECIMALS.get(column.kind, 0)
    most = 20 if column.kind is Kind.NUMBER else places + notation.power
    if most < 0:
        return np.zeros(len(cells), dtype=np.int64), np.zeros(len(cells), dtype=bool)
    typed, saved = (
        rf"-?\d{{1,12}}([{mark}]\d{{1,{most}}})?" if most else r"-?\d{1,12}" for mark in (notation.mark, ".")
    )
    simple = pc.match_substring_regex(cells, f"^({typed}|{NUMBER}{saved})$")
    digits = pc.replace_substring(pc.utf8_ltrim(pc.if_else(simple, cells, "0"), NUMBER), ",", ".")
    if notation.power:
        digits = pc.binary_join_element_wise(digits, f"e{notation.power}", "")
    numbers = pc.cast(digits, pa.float64()).to_numpy()
    low, high = limits_of(column)
    done = flags(simple) & (low <= numbers) & (numbers <= high)
    # At most fifteen digits, so the nearest float scales back to the exact integer.
    if column.kind is Kind.NUMBER:
        return numbers, done
    return np.rint(np.where(done, numbers, 0) * 10**places).astype(np.int64), done
