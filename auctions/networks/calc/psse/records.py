"""The lines of a RAW file as records: fields split by commas or blanks, in sections that each end with a 0."""

import re
from collections.abc import Iterator

from portal.tables import bounds
from portal.tables.decode import as_utf8, content_of
from portal.tables.faults import Faults
from portal.text import Text

_FIELD = re.compile(r"""\s*(?:(['"])(.*?)(?:(\1)(?=[\s,/]|$)|$)|([^\s,/]*))\s*(,?)""")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[EeDd][+-]?[0-9]{1,3})?")
_LINE = re.compile(r"([^\r\n]*)(?:\r*\n|\r|$)")
_USED_FIELDS = 30
_LARGEST = 1e12

SAVE_AS_RAW = Text(
    "Save the case from PSS/E as a RAW file of version 29 to 35, with bus numbers.",
    "Guarde el caso desde PSS/E como archivo RAW de la versión 29 a la 35, con números de barra.",
)
_CUT_SHORT = Text("The file ends in the middle of its {section}.", "El archivo termina en medio de sus {section}.")
_WHOLE_FILE = Text("Send the whole file, which ends with «Q».", "Envíe el archivo completo, que termina en «Q».")
_OPEN_QUOTE = Text("A quotation mark is never closed.", "Hay unas comillas que no se cierran.")
_CLOSE_QUOTE = Text("Close it, and follow it with a comma.", "Ciérrelas y ponga una coma después.")
_MISSING = Text("The value is missing, and has no default.", "Falta el valor, y no tiene uno por omisión.")
_NOT_A_NUMBER = Text("«{value}» is not a number in range.", "«{value}» no es un número admisible.")
_NOT_ALLOWED = Text(
    "«{value}» is not a whole number from {low} to {high}.", "«{value}» no es un entero de {low} a {high}."
)
_CHECK_FIELDS = Text(
    "Correct it, and check that the line has the fields of the version that the file's first line states.",
    "Corríjalo, y compruebe que la línea tenga los campos de la versión que indica la primera línea del archivo.",
)
_LINES, _RECORDS = Text("lines", "líneas"), Text("records of one kind", "registros de un mismo tipo")


class RawRecord:
    """One line's fields. A field that cannot be read is reported under its PSS/E name, and gives a harmless value."""

    def __init__(self, row: int, line: str, faults: Faults) -> None:
        self.row, self.line, self._faults = row, line, faults
        self.fields: list[str] = []
        self.sound = True
        self._open_quote = False
        position = 0
        while position < len(line) and line[position] != "/" and len(self.fields) < _USED_FIELDS:
            match = _FIELD.match(line, position)
            assert match
            quote, quoted, closed, bare, _ = match.groups()
            self.fields.append(quoted.strip() if quote else bare)
            self._open_quote |= bool(quote and not closed)
            position = match.end()

    @property
    def ends_section(self) -> bool:
        return self.text(0) == "0"

    @property
    def ends_file(self) -> bool:
        return self.text(0) in ("Q", "q") and self.line.lstrip()[0] not in "'\""

    def report(self, name: str, cause: Text, remedy: Text, /, **values: object) -> None:
        self.sound = False
        self._faults.add(self.row, name, cause, remedy, **values)

    def check_quotes(self) -> None:
        if self._open_quote:
            self.report("", _OPEN_QUOTE, _CLOSE_QUOTE)

    def text(self, position: int, default: str = "") -> str:
        given = self.fields[position] if position < len(self.fields) else ""
        return (given if given.isprintable() else "".join(filter(str.isprintable, given)).strip()) or default

    def number(self, position: int, name: str, default: float | None = None) -> float:
        text = self.text(position)
        if not text and default is not None:
            return default
        if _NUMBER.fullmatch(text) and abs(value := float(text.upper().replace("D", "E"))) < _LARGEST:
            return value
        self.report(name, _NOT_A_NUMBER if text else _MISSING, _CHECK_FIELDS, value=text)
        return 1.0

    def whole(self, position: int, name: str, allowed: range, default: int | None = None) -> int:
        text = self.text(position)
        if not text and default is not None:
            return default
        if re.fullmatch(r"[+-]?[0-9]{1,9}(\.0*)?", text) and (value := int(float(text))) in allowed:
            return value
        cause = _NOT_ALLOWED if text else _MISSING
        self.report(name, cause, _CHECK_FIELDS, value=text, low=allowed[0], high=allowed[-1])
        return max(0, allowed[0]) if default is None else default


class RawRecords:
    """A file's records in order. Blank lines and `@!` comments are passed over."""

    def __init__(self, content: bytes, name: str) -> None:
        text = as_utf8(content_of(content, name, bounds.NETWORK_BYTES), name, SAVE_AS_RAW).decode()
        bounds.require_within(max(text.count("\n"), text.count("\r")), bounds.NETWORK_LINES, _LINES, name)
        self.faults = Faults(name)
        self.row = 0
        self.finished = False
        """Whether the closing «Q» has been read: every later section is then empty."""
        self.last_comment = ""
        """The line that ended the last section."""
        self._lines = (match[1] for match in _LINE.finditer(text))
        self._ahead: RawRecord | None = None

    def skip_titles(self) -> None:
        """The two lines of free text that follow the first record, either of which may be blank."""
        for _ in range(2):
            next(self._lines, None)
            self.row += 1

    def peek(self) -> RawRecord | None:
        while self._ahead is None and (line := next(self._lines, None)) is not None:
            self.row += 1
            bounds.require_within(len(line), bounds.CELL_CHARACTERS, bounds.LINE_UNIT, self.faults.file, self.row)
            if (start := line.lstrip()) and not start.startswith(("@!", "/")):
                self._ahead = RawRecord(self.row, line, self.faults)
        return self._ahead

    def take(self, section: Text) -> RawRecord:
        """The next record, which the section cannot do without."""
        record, self._ahead = self.peek(), None
        if record is None:
            self.faults.add(None, "", _CUT_SHORT, _WHOLE_FILE, section=section)
            self.faults.refuse()
        return record

    def section(self, title: Text, *, needed: bool = True) -> Iterator[RawRecord]:
        """The records up to the section's end. The file may stop short only in one that is not `needed`."""
        count = 0
        while not self.finished and (needed or self.peek()):
            record, count = self.take(title), count + 1
            if record.ends_section or record.ends_file:
                self.finished, self.last_comment = record.ends_file, record.line
                return
            bounds.require_within(count, bounds.NETWORK_RECORDS, _RECORDS, self.faults.file, record.row)
            if needed:
                record.check_quotes()
            yield record
            if self.faults.full:
                self.faults.refuse()
