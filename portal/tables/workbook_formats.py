"""Workbooks of any format, and which of a workbook's sheets holds a table."""

from collections.abc import Callable, Iterator
from typing import Protocol

from portal.problems import BadInput, Problem
from portal.tables import bounds, vocabulary
from portal.tables.decode import folded, is_zip, lists
from portal.tables.faults import refuse, shown
from portal.tables.headers import Headers
from portal.tables.read_log import is_first_release, note
from portal.tables.schema import Schema
from portal.tables.sheet import Sheet, sheet_of_rows
from portal.text import Text

GUIDE = Text("Guide", "Guía")
"""The sheet of our templates that explains their columns."""

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_MANY_SHEETS = Text(
    "More than one sheet holds the table «{title}»: {sheets}.", "Más de una hoja contiene la tabla «{title}»: {sheets}."
)
_ONE_SHEET = Text(
    "Put all of its rows in one sheet, and delete or hide the others.",
    "Reúna todas sus filas en una hoja, y elimine u oculte las demás.",
)
_UNREAD = Text("The sheet «{sheet}» was not read.", "La hoja «{sheet}» no se leyó.")
_IF_DATA = Text(
    "If it is an input, send it as a file of its own.", "Si es un dato de entrada, envíela en un archivo aparte."
)


class AnyWorkbook(Protocol):
    """A workbook in any format that is read: .xlsx, .xls or .ods."""

    file: str
    hidden: set[str]

    @property
    def sheet_names(self) -> list[str]: ...

    def size(self, name: str) -> int:
        """The total that `sheet` will report to `advance` as it reads this sheet. Zero if it reports no progress."""

    def sheet(self, name: str, advance: Callable[[int], None] = ...) -> Sheet: ...

    def head(self, name: str) -> Sheet:
        """A sheet's first rows: at least those among which a header is looked for, and one more."""


def is_book(content: bytes) -> bool:
    """Whether to try a file as a workbook rather than as text."""
    return is_zip(content) or content.startswith(_OLD_EXCEL)


def format_of(content: bytes) -> str:
    """The extension that a table's content calls for."""
    if not is_zip(content):
        return "xls" if is_book(content) else "csv"
    return "ods" if content[30:38] == b"mimetype" or lists(content, b"META-INF/manifest.xml") else "xlsx"


def open_book(content: bytes, name: str) -> AnyWorkbook:
    """Open a workbook by its content. Each format's reader is imported only when a file needs it."""
    match format_of(content):
        case "xls":
            from portal.tables.old_workbook import OldWorkbook

            return OldWorkbook(content, name)
        case "ods":
            from portal.tables.open_workbook import OpenWorkbook

            return OpenWorkbook(content, name)
    from portal.tables.workbook import XlsxReader

    return XlsxReader(content, name)


def sheet_of(schema: Schema, book: AnyWorkbook) -> Sheet:
    """The sheet named after the table, or else the one with its headers. The others are named as unread."""
    headers = Headers(schema)
    visible = [title for title in book.sheet_names if title not in book.hidden]
    if len(book.sheet_names) == len(visible) == 1:
        return book.sheet(visible[0])
    if not visible:
        return sheet_of_rows([], [], book.file)
    heads = dict(heads_of(book))
    found = {title: headers.find(heads[title]) for title in visible}
    filled = [title for title in visible if len(heads[title]) > found[title][0] + 1]
    own_names = {folded(text[:31]) for text in (schema.name, *schema.title)}
    named = [title for title in visible if folded(title) in own_names and found[title][1]]
    current = [title for title in visible if vocabulary.SUPERSEDED.isdisjoint(vocabulary.words(title))]
    chosen = (named or [max(visible, key=lambda title: (found[title][1], title in filled, title in current))])[0]
    rivals = [title for title in current if title != chosen and headers.heads(heads[title], among_others=not named)]
    if rivals and not is_first_release():
        sheets = shown(", ".join([chosen, *rivals]))
        refuse(_MANY_SHEETS.format(title=schema.title, sheets=sheets), _ONE_SHEET, book.file)
    for title, head in heads.items():
        if title != chosen and len(head) and title not in GUIDE:
            note(Problem(_UNREAD.format(sheet=shown(title)), _IF_DATA, book.file))
    return book.sheet(chosen)


def heads_of(book: AnyWorkbook) -> Iterator[tuple[str, Sheet]]:
    """Each sheet's first rows. One that is past a limit counts as holding something, and is refused only if chosen."""
    for title in book.sheet_names:
        try:
            yield title, book.head(title)
        except BadInput:
            if len(book.sheet_names) > bounds.COLUMNS:
                raise
            yield title, sheet_of_rows([["?"]], [1], book.file)
