"""A sheet of cells, the same for CSV and Excel.

Every cell is a string, so that whole columns can be worked on at once. A workbook's cell that was not text starts with
one of the marks below, which no text can hold: control characters are refused or dropped on the way in.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from portal.tables import bounds

NUMBER = "\x01"
MOMENT = "\x02"
"""A date or a time, in ISO form."""
ERROR = "\x03"
UNCALCULATED = "\x04"
MARKS = NUMBER + MOMENT + ERROR + UNCALCULATED

BLANKS = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u200b\u200e\u200f\u2060\u3000\ufeff"


@dataclass(frozen=True)
class Sheet:
    """A file's cells before they are interpreted: the rows that hold anything, with their cells trimmed."""

    columns: list[pa.Array]
    rows: np.ndarray
    """The number of each row, as a spreadsheet shows it."""
    separator: str = ""
    """Empty for a workbook."""
    widths: np.ndarray | None = None
    """How many cells each row of a CSV file has, where they differ."""

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, position: int) -> list[str]:
        return [column[position].as_py() for column in self.columns]

    def where(self, keep: np.ndarray) -> "Sheet":
        if keep.all():
            return self
        mask = pa.array(keep)
        widths = None if self.widths is None else self.widths[keep]
        return Sheet([column.filter(mask) for column in self.columns], self.rows[keep], self.separator, widths)


def flags(mask: pa.Array) -> np.ndarray:
    """An Arrow mask as a NumPy one."""
    return mask.to_numpy(zero_copy_only=False)


def sheet_of_columns(
    columns: Sequence[pa.Array], rows: np.ndarray, separator: str = "", widths: np.ndarray | None = None
) -> Sheet:
    trimmed = [pc.utf8_trim(column, BLANKS) for column in columns]
    filled = np.zeros(len(rows), dtype=bool)
    for column in trimmed:
        filled |= pc.binary_length(column).to_numpy() > 0
    return Sheet(trimmed, rows, separator, widths).where(filled)


def sheet_of_rows(records: Sequence[Sequence[str]], rows: Sequence[int], file: str, separator: str = "") -> Sheet:
    widths = np.fromiter(map(len, records), dtype=np.int64, count=len(records))
    bounds.require_within(int(widths.max(initial=0)) * len(records), bounds.CELLS, bounds.CELLS_UNIT, file)
    columns = [pa.array(cells, pa.string()) for cells in zip_longest(*records, fillvalue="")]
    return sheet_of_columns(columns, np.array(rows, dtype=np.int64), separator, widths if separator else None)


def joined(parts: Sequence[Sheet]) -> Sheet:
    """The parts of a CSV file, one under another."""

    def cells(part: Sheet, position: int) -> pa.Array:
        return part.columns[position] if position < len(part.columns) else pa.repeat("", len(part))

    width = max(len(part.columns) for part in parts)
    columns = [pa.concat_arrays([cells(part, position) for part in parts]) for position in range(width)]
    widths = np.concatenate([part.widths for part in parts])
    return Sheet(columns, np.concatenate([part.rows for part in parts]), parts[0].separator, widths)


def column_letter(position: int) -> str:
    """A spreadsheet's name for a column, counted from zero."""
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
