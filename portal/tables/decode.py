"""What a file really is, whatever its name says, and its text in whichever encoding it was saved."""

import codecs
import re
import unicodedata
from functools import lru_cache
from pathlib import Path

from portal.tables import bounds
from portal.tables.faults import refuse
from portal.text import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": Text(
        "an old Excel workbook (.xls), or one locked with a password",
        "un libro de Excel antiguo (.xls) o protegido con contraseña",
    ),
    b"%PDF-": Text("a PDF document", "un documento PDF"),
    b"\x89PNG": Text("an image", "una imagen"),
    b"\xff\xd8\xff": Text("an image", "una imagen"),
    b"\x1f\x8b": Text("a compressed archive", "un archivo comprimido"),
    b"Rar!": Text("a compressed archive", "un archivo comprimido"),
    b"7z\xbc\xaf": Text("a compressed archive", "un archivo comprimido"),
    b"PK\x03\x04": Text("a workbook or a ZIP archive", "un libro de Excel o un archivo ZIP"),
    b"{\\rtf": Text("a rich-text document", "un documento de texto enriquecido"),
}
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\v\f\r"))
_UTF8_LETTER = re.compile(rb"\xc3[\x81\x89\x8d\x91\x93\x9a\xa1\xa9\xad\xb1\xb3\xba\xbc]")
_NOT_WORD = re.compile(r"[\W_]+")

SAVE_AS_TABLE = Text(
    "Save the table as an Excel workbook (.xlsx) or as CSV.",
    "Guarde la tabla como libro de Excel (.xlsx) o como CSV.",
)
IS_FOREIGN = Text("The file is {what}, whatever its name says.", "El archivo es {what}, diga lo que diga su nombre.")
_NO_FILE = Text("There is no such file.", "El archivo no existe.")
_CHECK_PATH = Text("Check its name and its folder.", "Revise su nombre y su carpeta.")
_NOT_TEXT = Text(
    "The file is not text, or is damaged: it holds control characters.",
    "El archivo no es de texto o está dañado: contiene caracteres de control.",
)
_BROKEN_ENCODING = Text(
    "The file mixes text encodings, or was cut short.", "El archivo mezcla codificaciones de texto o está truncado."
)
_SAVE_AS_UTF8 = Text("Check its accented letters and save it as UTF-8.", "Revise las tildes y guárdelo como UTF-8.")


def content_of(source: Path | bytes, name: str, limit: int = bounds.FILE_BYTES) -> bytes:
    """The bytes of a file that is within the limit. One that is not is never loaded."""
    if isinstance(source, Path) and not source.is_file():
        refuse(_NO_FILE, _CHECK_PATH, str(source))
    size = len(source) if isinstance(source, bytes) else source.stat().st_size
    bounds.require_within(size, limit, bounds.BYTES_UNIT, name)
    return source if isinstance(source, bytes) else source.read_bytes()


def is_zip(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def lists(archive: bytes, part: bytes) -> bool:
    """Whether a ZIP archive's own directory, which comes after whatever it stores, names a part."""
    start = archive.rfind(b"PK\x05\x06")
    size = int.from_bytes(archive[start + 12 : start + 16], "little")
    return start > 0 and part in archive[max(0, start - size) : start]


def as_utf8(content: bytes, name: str, remedy: Text = SAVE_AS_TABLE) -> bytes:
    """A text file in UTF-8 with no byte-order mark. `remedy` is for a file that is not text at all."""
    for signature, what in _FOREIGN.items():
        if content.startswith(signature):
            refuse(IS_FOREIGN.format(what=what), remedy, name)
    text = _recoded(content, name).replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a\x00")
    if len(text.translate(None, _CONTROLS)) < len(text):
        first = min(place for control in _CONTROLS if (place := text.find(control)) >= 0)
        refuse(_NOT_TEXT, remedy, name, text.count(b"\n", 0, first) + 1)
    return text


def _recoded(content: bytes, name: str) -> bytes:
    if wide := _wide_encoding(content):
        try:
            return content.decode(wide).encode()
        except UnicodeError:
            refuse(_BROKEN_ENCODING, _SAVE_AS_UTF8, name)
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        if content.startswith(codecs.BOM_UTF8) or (_UTF8_LETTER.search(content) and b"\x00" not in content):
            refuse(_BROKEN_ENCODING, _SAVE_AS_UTF8, name, content.count(b"\n", 0, error.start) + 1)
        return content.decode(legacy_encoding(content), errors="replace").encode()
    return content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:200:2], content[1:200:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def legacy_encoding(content: bytes) -> str:
    """The encoding of text that is not Unicode.

    It is Windows-1252, unless Excel's «MS-DOS» or «Macintosh» code page makes more Spanish letters of the bytes.
    """

    def spanish_letters(encoding: str) -> int:
        return len(content) - len(content.translate(None, "áéíóúñüÁÉÍÓÚÑ".encode(encoding)))

    def inside_words(encoding: str) -> int:
        letters = re.escape("áéíóúñü".encode(encoding))
        return len(re.findall(rb"[A-Za-z][%s][a-z]" % letters, content[: bounds.MEGABYTE]))

    if spanish_letters("cp1252") > max(inside_words("cp850"), inside_words("mac_roman")):
        return "cp1252"
    # A no-break space and a curly apostrophe are ordinary in Windows-1252, and so are dashes, unless they
    # stand where a Macintosh puts the «ó» of a word that ends in «ión» or «ñón».
    if not content.translate(None, bytes(range(128)) + b"\xa0\x92\x96\x97"):
        return "mac_roman" if re.search(rb"[i\x96]\x97n\b", content) else "cp1252"
    return max(("cp1252", "cp850", "mac_roman"), key=inside_words)


def folded(text: str) -> str:
    """A header or a word without its case, accents, spaces and punctuation."""
    return _folded(text[:200])


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    return _NOT_WORD.sub("", unicodedata.normalize("NFKD", text).casefold())
