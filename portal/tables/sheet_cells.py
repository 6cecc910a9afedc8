"""A workbook's cells, gathered one by one within the stated limits, whatever its format."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Protocol

from portal.tables import bounds
from portal.tables.archive import UNZIPPED
from portal.tables.sheet import NUMBER, Sheet, sheet_of_rows


def is_percent(number_format: str) -> bool:
    """Whether a number format shows a percentage. A % in quotation marks, or after a backslash, is only printed."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def percent_cell(fraction: str) -> str:
    """A percentage as a cell: `3%` for the 0.03 that a spreadsheet holds.

    The cell keeps its % sign, since a column may be in percent or in per unit.
    """
    return f"{NUMBER}{Decimal(repr(float(fraction))).scaleb(2):f}%"


class Allowance(Protocol):
    """How many more cells and characters a workbook may hold. Its sheets share one allowance."""

    file: str
    cells_left: int
    characters_left: int


class SheetCells:
    """One sheet's cells, while they are being read."""

    def __init__(self, book: Allowance) -> None:
        self.book = book
        self.records: dict[int, list[str]] = {}
        self.count = 0

    def put(self, row: int, column: int, cell: str) -> None:
        """Set one cell. `row` is as a spreadsheet numbers it, and `column` counts from zero."""
        record = self.records.setdefault(row, [])
        if (missing := column + 1 - len(record)) > 0:
            self.count += missing
            if column >= bounds.COLUMNS or self.count > self.book.cells_left:
                bounds.require_within(column + 1, bounds.COLUMNS, bounds.COLUMNS_UNIT, self.book.file, row)
                bounds.require_within(bounds.CELLS + 1, bounds.CELLS, bounds.CELLS_UNIT, self.book.file, row)
            record += [""] * missing
        self.book.characters_left -= len(cell)
        if self.book.characters_left < 0:
            bounds.require_within(bounds.FILE_BYTES + 1, bounds.FILE_BYTES, UNZIPPED, self.book.file, row)
        record[column] = cell

    def fill_merged(self, ranges: Iterable[tuple[int, int, int]]) -> None:
        """Copy the value of a cell that is merged downwards into each of its rows that holds anything else.

        A range is a column, with its first and last rows.
        """
        covered = 0
        for column, first, last in ranges:
            if top := self.records.get(first, [])[column : column + 1]:
                covered += max(0, last - first)
                bounds.require_within(covered, bounds.ROWS, bounds.CELLS_UNIT, self.book.file)
                for row in filter(self.records.__contains__, range(first + 1, last + 1)):
                    self.put(row, column, top[0])

    def sheet(self) -> Sheet:
        self.book.cells_left -= self.count
        return sheet_of_rows(list(self.records.values()), list(self.records), self.book.file)
