"""A fast way to read a large Excel sheet: thousands of rows at a time, where they are written in the usual way.

`workbook.py` walks a sheet, that is, parses its XML element by element. This gives the very cells that the walk would,
and leaves to it the sheet's first rows, whatever surrounds the rows, and each cell that is more than a plain number or
text. It refuses nothing: on anything unusual, or past any limit, it raises `Unusual`, and the whole sheet is walked.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import IO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from portal.tables import bounds
from portal.tables.sheet import NUMBER, Sheet, joined, sheet_of_columns
from portal.threads import ahead

FIRST_BYTES = 1 << 15
"""The rows that end within these are walked. A letterhead's merged cells are among them."""
RUN_BYTES = 1 << 20

_TEXT = r"[^<\x00-\x08\x0b-\x1f]*"
_ATTRIBUTES = r'(?: [A-Za-z][\w:]*="[^"<>&\x00-\x1f]*")*'
_VALUE = rf'<v(?: xml:space="preserve")?>{_TEXT}</v>|<v ?/>'
_INLINE = rf"<is>(?:</?(?:t|r|rPr|b|i|u|sz|color|rFont|family|scheme|charset){_ATTRIBUTES} ?/?>{_TEXT})*</is>"
_FORMULA = rf"<f{_ATTRIBUTES}(?: ?/>|>{_TEXT}</f>)"
_STYLE, _KIND = r'(?: s="\d{1,5}")?', r'(?: t="[A-Za-z]{1,9}")?'
_CELL = (
    rf'<c r="[A-Z]{{1,2}}\d{{1,7}}"(?:{_STYLE}{_KIND}|{_KIND}{_STYLE})'
    rf"(?: ?/>|>(?:{_FORMULA})?(?:{_VALUE}|{_INLINE})?</c>)"
)
_ROWS = rf'^(?:<row r="[1-9]\d{{0,6}}"{_ATTRIBUTES}(?: ?/>|>(?:{_CELL})*</row>))*$'

_PROLOGUE = re.compile(rb"(\xef\xbb\xbf)?(<\?xml version=.1\.0.( encoding=.utf-8.)?( standalone=.\w+.)? ?\?>)?", re.I)
_SHEET_DATA = re.compile(rb"<(\w+:)?sheetData>")
_ANY_CELL = re.compile(rb"<([^\s<>]+:)?c[\s/>]")
_STRING = re.compile(r'<si><t(?: xml:space="preserve")?>([^<\x00-\x1f]{0,10000})</t></si>')
_STRINGS = re.compile(rf"\s*<sst{_ATTRIBUTES}>((?:{_STRING.pattern})*+)</sst>\s*".encode())
_NOT_AS_WRITTEN = (b"&", b"_x", b"]]>", b"\xef\xbf")
"""Escapes, and what XML may forbid."""
_REFERENCE = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
_WALKED, _NUMBER, _SHARED, _OWN_TEXT = range(4)


class Unusual(Exception):
    """The sheet cannot be read in bulk, and must be walked."""


class _Chunk(NamedTuple):
    """Consecutive rows that were read together."""

    sheet: Sheet
    first_row: int
    last_row: int
    rows: int
    cells: int
    characters: int
    """`rows`, `cells` and `characters` are counted as the limits in `bounds` count them."""


class BulkRows:
    """Reads most of one sheet's rows in bulk. `others` does the reading, and `under` gives the result.

    `formats` has the styles that change a number's meaning. `walk` reads each of the cells in some XML.
    """

    def __init__(self, strings: list[str], formats: Mapping[str, str], walk: Callable[[bytes], list[str]]) -> None:
        self._strings, self._formats, self._walk = pa.array(strings, pa.string()), formats, walk
        self._chunks: list[_Chunk] = []
        self.cells = self.characters = 0

    @property
    def first_row(self) -> int:
        return self._chunks[0].first_row

    def others(self, xml: IO[bytes], cells: int, characters: int, advance: Callable[[int], None]) -> Iterator[bytes]:
        """Reads the rows that it can, up to so many cells and characters, and yields what comes before and after."""
        rest = xml.read(FIRST_BYTES)
        opening, prologue = _SHEET_DATA.search(rest), _PROLOGUE.match(rest)
        _require(opening and prologue and b"<!" not in rest and b"<?" not in rest[prologue.end() :])
        prefix = (opening and opening[1]) or b""
        row_end = b"</%srow>" % prefix
        before, found, rest = rest.rpartition(row_end)
        _require(found)
        yield before + found

        def chunks() -> Iterator[bytes]:
            nonlocal rest
            while more := xml.read(RUN_BYTES):
                rows, found, rest = (rest + more).rpartition(row_end)
                _require(len(rest) <= RUN_BYTES)
                advance(len(more))
                if found:
                    rows += found
                    yield rows.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else rows

        last_row = rows = width = 0
        for chunk in ahead(self._read, chunks()):
            self._chunks.append(chunk)
            self.cells, self.characters = self.cells + chunk.cells, self.characters + chunk.characters
            rows, width = rows + chunk.rows, max(width, len(chunk.sheet.columns))
            _require(last_row < chunk.first_row and rows * width <= bounds.CELLS)
            _require(self.cells <= cells and self.characters <= characters)
            last_row = chunk.last_row
        _require(self._chunks and not _ANY_CELL.search(rest))
        yield rest

    def under(self, top: Sheet, top_rows: int) -> Sheet:
        """The whole sheet. `top` is what was walked, and `top_rows` counts its rows as the limits do."""
        parts = [top, *(chunk.sheet for chunk in self._chunks)]
        rows = top_rows + sum(chunk.rows for chunk in self._chunks)
        _require(rows * max(len(part.columns) for part in parts) <= bounds.CELLS)
        return replace(joined([replace(part, widths=part.rows) for part in parts]), widths=None)

    def _read(self, xml: bytes) -> _Chunk:
        _require(pc.match_substring_regex(pa.array([xml], pa.binary()).cast(pa.string()), _ROWS)[0].as_py())
        data = np.frombuffer(xml + b" " * 8, np.uint8)
        tags = np.append(np.flatnonzero(data == ord("<")), len(xml))
        initial = data[1:][tags]
        # In rich text, <r>, <rPr>, <color> and <charset> start with these letters too.
        rows = np.flatnonzero(initial == ord("r"))
        rows = rows[data[tags[rows] + 2] == ord("o")]
        cells = np.flatnonzero(initial == ord("c"))
        cells = cells[data[tags[cells] + 2] == ord(" ")]
        quoted = pc.binary_slice(_pieces(xml, tags[rows] + len('<row r="'), tags[rows + 1]).view(pa.binary()), 0, 8)
        numbers = pc.list_element(pc.split_pattern(quoted.view(pa.string()), '"'), 0).cast(pa.int64()).to_numpy()
        row = np.repeat(np.arange(len(rows)), np.diff(np.searchsorted(cells, rows), append=len(cells)))
        opens = tags[cells]
        first, second = (data[k:][opens].astype(np.int16) - ord("A") for k in (6, 7))
        column = np.where(second < 0, first, 26 * (first + 1) + second)
        _require(numbers[-1] <= bounds.ROWS and (np.diff(numbers) > 0).all())
        _require((np.diff(row * 1000 + column) > 0).all())

        values, position, characters = self._values(xml, data, tags, cells)
        filled = pc.binary_length(values).to_numpy()[position] > 0
        row, column, position = row[filled], column[filled], position[filled]
        _require((width := int(column.max(initial=-1)) + 1) <= bounds.COLUMNS)
        table = np.zeros((width, len(rows)), dtype=np.int32)
        table[column, row] = position
        widths = column[np.diff(row, append=len(rows)) > 0] + 1
        sheet = sheet_of_columns([values.take(positions) for positions in table], numbers)
        return _Chunk(sheet, int(numbers[0]), int(numbers[-1]), len(widths), int(widths.sum()), characters)

    def _values(
        self, xml: bytes, data: np.ndarray, tags: np.ndarray, cells: np.ndarray
    ) -> tuple[pa.Array, np.ndarray, int]:
        """Some texts, of which the first is blank; which of them each cell holds; and the characters in the cells."""
        heads = pc.ascii_ltrim(
            _pieces(xml, tags[cells] + len('<c r="'), tags[cells + 1]), _REFERENCE
        ).dictionary_encode()
        kind = np.array([self._kind(head) for head in heads.dictionary.to_pylist()], np.int8)[heads.indices.to_numpy()]
        present = data[tags[cells + 1] - 2] != ord("/")

        def is_tag(after: int, text: str) -> np.ndarray:
            start = tags.take(cells + after, mode="clip")
            return (data[1:][start] == ord(text[1])) & (data[2:][start] == ord(text[2]))

        plain, inline = is_tag(1, "<v>"), is_tag(1, "<is>")
        if inline.any():
            inline &= is_tag(2, "<t>") & is_tag(3, "</t>") & is_tag(4, "</is>") & (kind == _OWN_TEXT)
        kind[~(plain | inline)] = _WALKED
        for mark in _NOT_AS_WRITTEN:
            if len(cells) and mark[:1] in xml:
                places = [found.start() for found in re.finditer(re.escape(mark), xml)]
                kind[np.searchsorted(tags[cells], places) - 1] = _WALKED
        starts, ends = (tags.take(cells + inline + after, mode="clip") for after in (1, 2))
        starts += len("<v>")
        present &= (kind == _WALKED) | (starts < ends)

        texts, position, count, characters = [pa.array([""])], np.zeros(len(cells), dtype=np.int32), 1, 0
        for each in (_WALKED, _NUMBER, _SHARED, _OWN_TEXT):
            if not len(own := np.flatnonzero(present & (kind == each))):
                continue
            if each == _WALKED:
                closing = np.flatnonzero((data[tags[:-1] + 1] == ord("/")) & (data[tags[:-1] + 2] == ord("c")))
                closing = closing[data[tags[closing] + 3] == ord(">")]
                found, codes = self._walked(xml, tags[cells[own]], tags[closing[np.searchsorted(closing, cells[own])]])
            elif each == _SHARED:
                used = _pieces(xml, starts[own], ends[own]).cast(pa.uint32()).dictionary_encode()
                found, codes = self._strings.take(used.dictionary), used.indices.to_numpy()
            else:
                found, codes = _pieces(xml, starts[own], ends[own]), np.arange(len(own))
                found = pc.binary_replace_slice(found, 0, 0, NUMBER) if each == _NUMBER else found
            characters += int(pc.utf8_length(found).to_numpy()[codes].sum(dtype=np.int64))
            position[own] = count + codes
            texts.append(found)
            count += len(found)
        _require(characters <= bounds.FILE_BYTES)
        return pa.concat_arrays(texts), position, characters

    def _kind(self, head: str) -> int:
        attributes = dict(re.findall(r'(\w)="(\w+)"', head))
        kind = attributes.get("t", "n")
        if kind == "n":
            return _WALKED if attributes.get("s", "0") in self._formats else _NUMBER
        return {"s": _SHARED, "str": _OWN_TEXT, "inlineStr": _OWN_TEXT}.get(kind, _WALKED)

    def _walked(self, xml: bytes, starts: np.ndarray, ends: np.ndarray) -> tuple[pa.Array, np.ndarray]:
        """The distinct contents of cells that need the walk, and which each holds.

        Those spelt alike are walked once.
        """
        spelt = pc.ascii_ltrim(_pieces(xml, starts + len('<c r="'), ends), _REFERENCE).dictionary_encode()
        cells = "".join(f'<c r="A1{cell}</c>' for cell in spelt.dictionary.to_pylist())
        texts = self._walk(f"<row>{cells}</row>".encode())
        _require(sum(map(len, texts)) <= bounds.FILE_BYTES)
        return pa.array(texts, pa.string()), spelt.indices.to_numpy()


def plain_strings(xml: bytes) -> list[str] | None:
    """A workbook's shared strings, unless any of them needs the walk."""
    whole = _STRINGS.fullmatch(xml, _PROLOGUE.match(xml).end())  # type: ignore[union-attr]
    if not whole or any(mark in xml for mark in _NOT_AS_WRITTEN):
        return None
    return _STRING.findall(whole[1].decode())


def _pieces(xml: bytes, starts: np.ndarray, ends: np.ndarray) -> pa.Array:
    """The texts between these positions, which come in order and do not overlap."""
    offsets = np.zeros(2 * len(starts) + 1, dtype=np.int32)
    offsets[1::2], offsets[2::2] = starts, ends
    every = pa.StringArray.from_buffers(2 * len(starts), pa.py_buffer(offsets), pa.py_buffer(xml))
    return every.take(np.arange(1, len(every), 2, dtype=np.int32))


def _require(usual: object) -> None:
    if not usual:
        raise Unusual
