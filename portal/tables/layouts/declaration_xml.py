"""EOR's XML form of a declaration, as the cells of the workbook that says the same."""

import re
from xml.parsers import expat

from portal.tables import bounds
from portal.tables.decode import as_utf8
from portal.tables.faults import refuse, shown
from portal.tables.layouts.declaration_schema import EOR_NAMES, OFFER_KINDS, RECORD, ROOT
from portal.tables.markup import Walker
from portal.tables.sheet import Sheet, sheet_of_rows
from portal.text import Text

_START = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<\0?[?!\w]")
_OFFERS = {EOR_NAMES[kind].element.lower(): kind for kind in OFFER_KINDS}
_STATED = ("operador", "fecha")
_BY_ELEMENT = {
    (name[:4] if name[:5] in ("pmax_", "flex_") else "", eor.element.lower()): name for name, eor in EOR_NAMES.items()
}
"""Each column by the offer that its element stands in, if any, and the element's name."""

_MALFORMED = Text("The XML is not well formed ({detail}).", "El XML está mal formado.")
_EXPORT_AGAIN = Text(
    "Correct line {line}, or export the file again.", "Corrija la línea {line} o exporte el archivo de nuevo."
)
_OTHER_ROOT = Text(
    "The XML is not a declaration of contracts: its root is «{name}».",
    "El XML no es una declaración de contratos: su raíz es «{name}».",
)
_RIGHT_FILE = Text("Send a file whose root is «{root}».", "Envíe un archivo cuya raíz sea «{root}».")
_UNKNOWN = Text("The element does not belong here.", "El elemento no corresponde a este lugar.")
_CHECK_NAME = Text("Check its name against the template.", "Compare su nombre con el de la plantilla.")
_TWICE = Text("The element is given twice.", "El elemento aparece dos veces.")
_KEEP_ONE = Text("Keep only one.", "Deje solo uno.")


def is_xml(content: bytes) -> bool:
    return bool(_START.match(content[:1000]))


def column_of(header: str) -> str:
    """The column that one of `xml_sheet`'s headers stands for."""
    return _HEADERS.get(header, header)


def _header(name: str) -> str:
    if name[:5] in ("pmax_", "flex_"):
        return f"{EOR_NAMES[name[:4]].element}/{EOR_NAMES[name].element}"
    return EOR_NAMES[name].element


_HEADERS = {_header(name): name for name in EOR_NAMES}


def xml_sheet(content: bytes, name: str) -> Sheet:
    """A row for each `Declaracion`, numbered from 1, under the operator, the date and a header of element names.

    The bytes decide the encoding, not the XML's own declaration: editors resave such files without changing it.
    """
    text = as_utf8(content, name).lstrip()
    reader = _Reader(name)
    try:
        chunks = (text[start : start + (1 << 18)] for start in range(0, len(text), 1 << 18))
        Walker(name, "utf-8").walk(chunks, reader.start, reader.end)
    except expat.ExpatError as error:
        refuse(_MALFORMED.format(detail=expat.ErrorString(error.code)), _EXPORT_AGAIN.format(line=error.lineno), name)
    top = [*([label, text] for label, text in reader.stated.items() if text.strip()), list(_HEADERS)]
    records = [[record.get(column, "") for column in EOR_NAMES] for record in reader.records]
    return sheet_of_rows([*top, *records], range(1 - len(top), len(records) + 1), name)


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.records: list[dict[str, str]] = []
        self.stated: dict[str, str] = {}
        self._path: list[str] = []

    def start(self, element: str, attributes: dict[str, str]) -> None:
        self._path.append(element.lower())
        match self._path:
            case [root] if root != ROOT.lower():
                refuse(_OTHER_ROOT.format(name=shown(element)), _RIGHT_FILE.format(root=ROOT), self.file)
            case [_, "declaracion"]:
                self.records.append({})
                bounds.require_within(len(self.records), bounds.FORM_ROWS, bounds.ROWS_UNIT, self.file)
            case [_, "declaracion", offer] if offer in _OFFERS:
                exists = next((value for key, value in attributes.items() if key.lower() == "existe"), "")
                self._put(self.records[-1], _OFFERS[offer], element, exists)
            case [_, _, *_] if self._path[-1] == RECORD.lower():
                self._refuse(element, _UNKNOWN, _CHECK_NAME)

    def end(self, element: str, text: str) -> None:
        match self._path:
            case [_] | [_, "declaracion"]:
                pass
            case [_, stated] if stated in _STATED:
                self._put(self.stated, stated, element, text)
            case [_, "declaracion", offer] if offer in _OFFERS:
                pass
            case [_, "declaracion", field]:
                self._put(self.records[-1], _BY_ELEMENT.get(("", field)), element, text)
            case [_, "declaracion", offer, field] if offer in _OFFERS:
                self._put(self.records[-1], _BY_ELEMENT.get((_OFFERS[offer], field)), element, text)
            case _:
                self._refuse(element, _UNKNOWN, _CHECK_NAME)
        self._path.pop()

    def _put(self, record: dict[str, str], column: str | None, element: str, text: str) -> None:
        if column is None:
            self._refuse(element, _UNKNOWN, _CHECK_NAME)
        elif column in record:
            self._refuse(element, _TWICE, _KEEP_ONE)
        else:
            record[column] = text

    def _refuse(self, element: str, cause: Text, remedy: Text) -> None:
        row = len(self.records) if self._path[1] == RECORD.lower() else None
        refuse(cause, remedy, self.file, row, str(shown(element)))
