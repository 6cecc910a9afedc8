"""Excel 97-2003 workbooks (.xls).

xlrd reads them, because it tells an error cell from a blank, and does not fill in the rectangle between distant cells.
"""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlrd

from portal.problems import BadInput
from portal.tables import bounds
from portal.tables.decode import IS_FOREIGN, SAVE_AS_TABLE
from portal.tables.faults import refuse
from portal.tables.sheet import ERROR, NUMBER, Sheet
from portal.tables.sheet_cells import SheetCells, is_percent, percent_cell
from portal.tables.workbook import day_count_as_cell
from portal.text import Text

_UNREADABLE = Text(
    "a damaged workbook, one locked with a password, or another kind of Office document",
    "un libro dañado o protegido con contraseña, u otro tipo de documento de Office",
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff]")


class OldWorkbook:
    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self.cells_left, self.characters_left = bounds.CELLS, bounds.FILE_BYTES
        bounds.require_within(len(content), bounds.OLD_WORKBOOK_BYTES, bounds.BYTES_UNIT, file)
        with self._readable():
            self._book = xlrd.open_workbook(
                file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
            )
            self.sheet_names: list[str] = self._book.sheet_names()
            states = zip(self.sheet_names, self._book._sheet_visibility, strict=False)
            self.hidden = {name for name, state in states if state}

    def head(self, name: str) -> Sheet:
        return self._rows(name, bounds.HEADER_ROWS + 1)

    def size(self, name: str) -> int:
        return 0

    def sheet(self, name: str, advance: object = None) -> Sheet:
        return self._rows(name, bounds.ROWS)

    def _rows(self, name: str, most_rows: int) -> Sheet:
        grid = SheetCells(self)
        with self._readable():
            source = self._book.sheet_by_name(name)
            self._book.unload_sheet(name)
            # The blanks before a distant cell cost memory too, so they count before any is looked at.
            self.cells_left -= sum(map(source.row_len, range(source.nrows))) // 4
            bounds.require_within(bounds.CELLS - self.cells_left, bounds.CELLS, bounds.CELLS_UNIT, self.file)
            for row in range(source.nrows):
                if len(grid.records) >= most_rows:
                    break
                kinds = source.row_types(row)
                for column in reversed(range(len(kinds))):
                    if kinds[column] and (cell := self._content(source.cell(row, column))):
                        grid.put(row + 1, column, cell)
            grid.fill_merged((column, first + 1, last) for first, last, column, _ in source.merged_cells)
        return grid.sheet()

    def _content(self, cell: Any) -> str:
        match cell.ctype:
            case xlrd.XL_CELL_TEXT:
                return _CONTROLS.sub("", cell.value)
            case xlrd.XL_CELL_DATE:
                return day_count_as_cell(cell.value, bool(self._book.datemode))
            case xlrd.XL_CELL_BOOLEAN:
                return "TRUE" if cell.value else "FALSE"
            case xlrd.XL_CELL_ERROR:
                return ERROR + xlrd.error_text_from_code.get(cell.value, "#N/A")
            case xlrd.XL_CELL_NUMBER:
                digits = repr(cell.value).removesuffix(".0")
                style = self._book.format_map[self._book.xf_list[cell.xf_index].format_key].format_str or ""
                if is_percent(style):
                    return percent_cell(digits)
                return digits.zfill(len(style)) if re.fullmatch("00+", style) and digits.isdigit() else NUMBER + digits
        return ""

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except BadInput:
            raise
        except Exception:  # On a damaged file xlrd fails in whichever way the damage leads it to.
            refuse(IS_FOREIGN.format(what=_UNREADABLE), SAVE_AS_TABLE, self.file)
