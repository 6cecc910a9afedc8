"""OpenDocument spreadsheets (.ods), read as a stream.

One element may stand for a million repeated rows, so they are walked here, and counted before they are made.
"""

import re
from collections.abc import Iterator
from xml.parsers import expat

from portal.tables import bounds
from portal.tables.archive import ZIP_ERRORS, open_archive
from portal.tables.decode import IS_FOREIGN, SAVE_AS_TABLE
from portal.tables.faults import refuse
from portal.tables.markup import Walker
from portal.tables.sheet import ERROR, MOMENT, NUMBER, UNCALCULATED, Sheet
from portal.tables.sheet_cells import SheetCells, percent_cell
from portal.tables.workbook import DAMAGED, OTHER_ZIP, SAVE_AGAIN

_CELLS = ("table-cell", "covered-table-cell")
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(\.\d+)?S")
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_REPEAT_COST = 30
"""A cell in repeated rows counts as this many, so that a few bytes cannot ask for seconds of work."""


class OpenWorkbook:
    """An .ods workbook. Every sheet is in one part of the archive, so all are read at once."""

    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self.cells_left, self.characters_left = bounds.CELLS, bounds.FILE_BYTES
        self.hidden: set[str] = set()
        self._sheets: dict[str, Sheet] = {}
        self._hiding: set[str] = set()
        self._style = self._title = ""
        self._grid, self._merged = SheetCells(self), list[tuple[int, int, int]]()
        self._row = self._rows = self._column = self._in_comment = 0
        self._cell: dict[str, str] = {}
        self._paragraphs: list[list[str]] = []
        self._in_paragraph = self._is_spreadsheet = False
        try:
            with open_archive(content, file, bounds.UNZIPPED_BYTES).open("content.xml") as stream:
                chunks: Iterator[bytes] = iter(lambda: stream.read(1 << 18), b"")
                Walker(file).walk(chunks, self._start, self._end, self._text)
        except (*ZIP_ERRORS, expat.ExpatError):
            refuse(DAMAGED, SAVE_AGAIN, file)
        if not self._is_spreadsheet:
            refuse(IS_FOREIGN.format(what=OTHER_ZIP), SAVE_AS_TABLE, file)

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def size(self, name: str) -> int:
        return 0

    def sheet(self, name: str, advance: object = None) -> Sheet:
        return self._sheets[name]

    head = sheet

    def _start(self, name: str, prefixed: dict[str, str]) -> None:
        # Of LibreOffice's two «value-type» attributes the later one, which alone tells of an error, prevails.
        attributes = {key.rpartition(":")[2]: value for key, value in prefixed.items()}
        if self._in_comment or name in ("annotation", "frame", "shapes"):
            self._in_comment += 1
        elif name in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif name == "p":
            self._paragraphs.append([])
            self._in_paragraph = True
        elif name in _SPACING:
            self._text(_SPACING[name] * min(int(attributes.get("c", 1)), 100))
        elif name == "table-row":
            self._row += self._rows
            self._rows, self._column = _count(attributes, "number-rows-repeated"), 0
        elif name == "table":
            self._title, self._row, self._rows = attributes["name"], 1, 0
            bounds.require_within(len(self._sheets) + 1, bounds.ZIP_MEMBERS, bounds.SHEETS_UNIT, self.file)
            if attributes.get("style-name") in self._hiding:
                self.hidden.add(self._title)
        elif name == "style":
            self._style = attributes.get("name", "")
        elif name == "table-properties" and attributes.get("display") == "false":
            self._hiding.add(self._style)
        self._is_spreadsheet |= name == "spreadsheet"

    def _text(self, text: str) -> None:
        if self._in_paragraph and not self._in_comment and self._paragraphs:
            self._paragraphs[-1].append(text)

    def _end(self, name: str, _: str) -> None:
        if self._in_comment:
            self._in_comment -= 1
        elif name == "p":
            self._in_paragraph = False
        elif name in _CELLS:
            across = _count(self._cell, "number-columns-repeated")
            if name == "table-cell" and (cell := self._content()):
                self._put(cell, across)
            self._column += across
        elif name == "table":
            self._grid.fill_merged(self._merged)
            self._sheets[self._title] = self._grid.sheet()
            self._grid, self._merged = SheetCells(self), []

    def _put(self, cell: str, across: int) -> None:
        rows, last = range(self._row, self._row + self._rows), self._column + across
        bounds.require_within(rows[-1], bounds.ROWS, bounds.ROWS_UNIT, self.file)
        bounds.require_within(last, bounds.COLUMNS, bounds.COLUMNS_UNIT, self.file, self._row)
        if len(rows) > 1:
            self.cells_left -= _REPEAT_COST * len(rows) * across
            bounds.require_within(bounds.CELLS - self.cells_left, bounds.CELLS, bounds.CELLS_UNIT, self.file, self._row)
        for row in rows:
            for column in range(self._column, last):
                self._grid.put(row, column, cell)
        if (down := _count(self._cell, "number-rows-spanned")) > 1:
            self._merged.append((self._column, self._row, self._row + down - 1))

    def _content(self) -> str:
        cell, text = self._cell, "\n".join(map("".join, self._paragraphs))
        match cell.get("value-type"):
            case "percentage":
                return percent_cell(cell["value"])
            case "float" | "currency":
                padded = text.isdigit() and text.startswith("0") and text.lstrip("0") == cell["value"]
                return text if padded else NUMBER + cell["value"]
            case "date":
                return MOMENT + cell["date-value"].replace("T", " ").removesuffix(" 00:00:00")
            case "time" if clock := _DURATION.fullmatch(cell["time-value"]):
                return f"{MOMENT}{clock[1]:0>2}:{clock[2]:0>2}:{clock[3]:0>2}{clock[4] or ''}"
            case "boolean":
                return cell["boolean-value"].upper()
            case "error":
                return ERROR + text
            case None if "formula" in cell and not self._paragraphs:
                return UNCALCULATED
        return (
            ERROR + text
            if "formula" in cell and text.startswith(("#", "Err:"))
            else text or cell.get("string-value", "")
        )


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))
