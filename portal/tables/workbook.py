"""Excel workbooks (.xlsx, .xlsm), read as a stream.

The sheets are walked here and not by openpyxl because one pass must see both a cell's formula and its saved value,
must stop at the first cell past a limit, and must never fill in the rectangle between two distant cells.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import cached_property, lru_cache
from xml.parsers import expat

from portal.problems import BadInput
from portal.tables import bounds
from portal.tables.archive import UNZIPPED, ZIP_ERRORS, open_archive
from portal.tables.bulk_rows import BulkRows, Unusual, plain_strings
from portal.tables.decode import IS_FOREIGN, SAVE_AS_TABLE, lists
from portal.tables.faults import refuse
from portal.tables.markup import End, Start, Walker
from portal.tables.sheet import ERROR, MOMENT, NUMBER, UNCALCULATED, Sheet
from portal.tables.sheet_cells import SheetCells, is_percent, percent_cell
from portal.text import Text

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")
_SMALL_PART_BYTES = 20 * bounds.MEGABYTE
_LARGE_SHEET_BYTES = 100_000
_BUILT_IN_MOMENTS = (*range(14, 23), 45, 46, 47)
"""The numbers of the formats of dates and times that a workbook need not spell out."""

DAMAGED = Text("The workbook is damaged or was cut short.", "El libro está dañado o truncado.")
SAVE_AGAIN = Text("Open it in a spreadsheet and save it again.", "Ábralo en una hoja de cálculo y guárdelo de nuevo.")
OTHER_ZIP = Text(
    "a ZIP archive or a document other than an Excel workbook",
    "un archivo ZIP o un documento que no es un libro de Excel",
)


def _ignore(*_: object) -> None:
    """The handler of whoever has no use for an event."""


def is_workbook(content: bytes) -> bool:
    """Whether a ZIP archive is an Excel workbook, and not one that merely holds some."""
    return lists(content, b"workbook.xml")


class XlsxReader:
    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self.cells_left, self.characters_left = bounds.CELLS, bounds.FILE_BYTES
        with self._readable():
            self._zip = open_archive(content, file, bounds.UNZIPPED_BYTES)
            book = self._related("", "officeDocument")
            if not book or not (main := next(iter(book.values()))).endswith("workbook.xml"):
                refuse(IS_FOREIGN.format(what=OTHER_ZIP), SAVE_AS_TABLE, file)
            self._main = main
            self._read_contents()

    def _read_contents(self) -> None:
        parts = self._related(self._main, "worksheet")
        self._parts: dict[str, str] = {}
        self.hidden: set[str] = set()
        self.counts_from_1904 = self.never_calculated = False
        for name, attributes in self._elements(self._main, "sheet", "workbookPr", "calcPr"):
            if name == "workbookPr":
                self.counts_from_1904 |= attributes.get("date1904") in ("1", "true")
            elif name == "calcPr":
                self.never_calculated = attributes.get("fullCalcOnLoad") in ("1", "true")
            elif part := parts.pop(next((v for key, v in attributes.items() if key.endswith(":id")), ""), None):
                if part not in self._parts.values():
                    self._parts[attributes["name"]] = part
                if attributes.get("state", "visible") != "visible":
                    self.hidden.add(attributes["name"])

    @property
    def sheet_names(self) -> list[str]:
        return list(self._parts)

    def size(self, name: str) -> int:
        """A sheet's bytes once unzipped."""
        with self._readable():
            return self._zip.getinfo(self._parts[name]).file_size

    def sheet(self, name: str, advance: Callable[[int], None] = _ignore) -> Sheet:
        """All of one sheet's cells. `advance` is told how many more bytes have been read, for a progress bar."""
        if self.size(name) > _LARGE_SHEET_BYTES:
            allowance = self.cells_left, self.characters_left
            with suppress(Unusual, BadInput, expat.ExpatError, *ZIP_ERRORS):
                return self._in_bulk(name, advance)
            self.cells_left, self.characters_left = allowance
            advance = _ignore
        with self._readable():
            cells = _Cells(self)
            self._walk(self._parts[name], cells.start, cells.end, advance)
            return cells.finished()

    def _in_bulk(self, name: str, advance: Callable[[int], None]) -> Sheet:
        cells, rows = _Cells(self), BulkRows(self.strings, self.formats, self._contents)
        with self._zip.open(self._parts[name]) as xml:
            others = rows.others(xml, self.cells_left, self.characters_left, advance)
            Walker(self.file).walk(others, cells.start, cells.end)
        self.cells_left -= rows.cells
        self.characters_left -= rows.characters
        top = cells.finished()
        if cells.reach() >= rows.first_row or min(self.cells_left, self.characters_left) < 0:
            raise Unusual
        return rows.under(top, len(cells.records))

    def _contents(self, xml: bytes) -> list[str]:
        """What each of some cells holds, wherever they stand."""
        cells, contents = _Cells(self), []

        def end(element: str, text: str) -> None:
            if element == "c":
                contents.append(cells._content())
            else:
                cells.end(element, text)

        Walker(self.file).walk([xml], cells.start, end)
        return contents

    def head(self, name: str) -> Sheet:
        """The sheet's first rows, without walking the rest."""
        cells = _Cells(self)

        def end(element: str, text: str) -> None:
            cells.end(element, text)
            if element == "row" and len(cells.records) > bounds.HEADER_ROWS:
                raise _Enough

        with self._readable():
            with suppress(_Enough):
                self._walk(self._parts[name], cells.start, end)
            return cells.finished()

    @cached_property
    def strings(self) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []

        def end(name: str, text: str) -> None:
            if name == "t":
                runs.append(text)
            elif name == "rPh" and runs:
                runs.pop()
            elif name == "si":
                strings.append(_unescaped("".join(runs)))
                runs.clear()

        for part in set(self._related(self._main, "sharedStrings").values()):
            small = self._zip.getinfo(part).file_size <= _SMALL_PART_BYTES
            with self._zip.open(part) as stream:
                plain = plain_strings(stream.read(_SMALL_PART_BYTES)) if small else None
            if plain is None:
                self._walk(part, _ignore, end)
            strings += plain or []
        return strings

    @cached_property
    def formats(self) -> dict[str, str]:
        """Each style's number format, where it changes what a number means: `MOMENT`, %, or zeros that pad a code."""
        codes = dict.fromkeys(map(str, _BUILT_IN_MOMENTS), MOMENT) | {"9": "0%", "10": "0.00%"}
        styles: list[str] = []
        for part in set(self._related(self._main, "styles").values()):
            for name, attributes in self._elements(part, "numFmt", "cellXfs", "xf", "dxfs"):
                if name == "numFmt":
                    codes[attributes["numFmtId"]] = attributes["formatCode"][:255]
                elif name == "cellXfs":
                    styles.clear()
                elif name == "xf":
                    styles.append(codes.get(attributes.get("numFmtId", "0"), ""))
        meaning = {code: code for code in set(styles) if re.fullmatch("00+", code)}
        meaning |= {code: "%" for code in set(styles) if is_percent(code)}
        meaning |= {code: MOMENT for code in set(styles) if code == MOMENT or _is_date_format(code)}
        return {str(number): meaning[code] for number, code in enumerate(styles) if code in meaning}

    @contextmanager
    def _readable(self) -> Iterator[None]:
        try:
            yield
        except (*ZIP_ERRORS, expat.ExpatError):
            refuse(DAMAGED, SAVE_AGAIN, self.file)

    def _walk(self, part: str, start: Start, end: End, advance: Callable[[int], None] = _ignore) -> None:
        def chunks() -> Iterator[bytes]:
            while chunk := stream.read(1 << 18):
                yield chunk
                advance(len(chunk))

        with self._zip.open(part) as stream:
            Walker(self.file).walk(chunks(), start, end)

    def _elements(self, part: str, *names: str) -> list[tuple[str, dict[str, str]]]:
        bounds.require_within(self._zip.getinfo(part).file_size, _SMALL_PART_BYTES, UNZIPPED, self.file)
        found: list[tuple[str, dict[str, str]]] = []
        self._walk(part, lambda name, attributes: found.append((name, attributes)) if name in names else None, _ignore)
        return found

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part refers to, by the name of the reference."""
        folder, base = posixpath.split(part)
        index = posixpath.join(folder, "_rels", f"{base}.rels")
        if index not in self._zip.namelist():
            return {}
        return {
            attributes["Id"]: posixpath.normpath(posixpath.join(folder, attributes["Target"])).lstrip("/")
            for _, attributes in self._elements(index, "Relationship")
            if attributes["Type"].endswith(f"/{kind}")
        }


class _Enough(Exception):
    """Stops a walk."""


class _Cells(SheetCells):
    """Gathers one sheet's cells as its XML goes by."""

    book: XlsxReader

    def __init__(self, book: XlsxReader) -> None:
        super().__init__(book)
        self._row, self._column = 0, -1
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._formula = False
        self._merged: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._cell, self._value, self._formula = attributes, None, False
            place = attributes.get("r")
            self._column = _position(place.rstrip("0123456789")) if place else self._column + 1
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            bounds.require_within(abs(self._row), bounds.ROWS, bounds.ROWS_UNIT, self.book.file)
        elif name == "mergeCell":
            self._merged.append(attributes["ref"])

    def end(self, name: str, text: str) -> None:
        if name == "v":
            self._value = text
        elif name == "c":
            if cell := self._content():
                self.put(self._row, self._column, cell)
        elif name == "t":
            self._value = (self._value or "") + text
        elif name == "f":
            self._formula = True

    def reach(self) -> int:
        """The last row that has a cell, or that a merged cell may fill."""
        ranges = filter(None, map(_RANGE.fullmatch, self._merged))
        return max([0, *self.records, *(int(match[3]) for match in ranges if match[2] != match[3])])

    def finished(self) -> Sheet:
        ranges = filter(None, map(_RANGE.fullmatch, self._merged))
        self.fill_merged((_position(match[1]), int(match[2]), int(match[3])) for match in ranges)
        return self.sheet()

    def _content(self) -> str:
        kind, value = self._cell.get("t", "n"), self._value
        # Programs that write formulas without calculating them leave no value, or a zero and a request to calculate.
        if self._formula and (value is None or (kind == "n" and value in ("", "0" * self.book.never_calculated))):
            return UNCALCULATED
        if not value:
            return ""
        if kind == "n":
            return self._number(value)
        if kind == "s":
            return self.book.strings[int(value)]
        if kind == "b":
            return "TRUE" if value in ("1", "true") else "FALSE"
        return {"e": ERROR, "d": MOMENT}.get(kind, "") + _unescaped(value)

    def _number(self, value: str) -> str:
        style = self.book.formats.get(self._cell.get("s", "0"))
        if style == MOMENT:
            return day_count_as_cell(float(value), self.book.counts_from_1904)
        if style == "%":
            return percent_cell(value)
        return value.zfill(len(style)) if style and value.isdigit() else NUMBER + value


def _is_date_format(code: str) -> bool:
    """Whether a number format shows a date. openpyxl is slow to load, so it is asked only if there are date letters."""
    if not re.search("[dmyhs]", code, re.IGNORECASE):
        return False
    from openpyxl.styles.numbers import is_date_format

    return is_date_format(code)


def day_count_as_cell(days: float, counts_from_1904: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

    if not 0 <= days < 2_000_000:
        return f"{ERROR}########"
    moment = (MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH) + timedelta(milliseconds=round(days * 86_400_000))
    return MOMENT + (moment.time().isoformat() if days < 1 else moment.isoformat(" ").removesuffix(" 00:00:00"))


@lru_cache(maxsize=1024)
def _position(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _unescaped(text: str) -> str:
    """Excel writes some characters as `_x000D_`. Those that are not printable text are dropped."""

    def character(match: re.Match[str]) -> str:
        letter = chr(int(match[1], 16))
        return letter if letter.isprintable() or letter in "\t\n\r" else ""

    return _ESCAPE.sub(character, text) if "_x" in text else text
