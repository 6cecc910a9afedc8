"""Decides by its content whether a file may be attached."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable

from PIL import Image

from portal.problems import BadInput, Problem
from portal.tables.bounds import MEGABYTE, ZIP_MEMBERS
from portal.tables.decode import lists
from portal.tables.workbook_formats import format_of
from portal.text import Text

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * MEGABYTE
MAX_PIXELS = 50_000_000

_MARKUP = re.compile(rb"\A(?:\xef\xbb\xbf)?\s*(?:#!|<[!?a-z])|<(?:script|html|svg|iframe)\b", re.IGNORECASE)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")

_EMPTY = Text("The file is empty.", "El archivo está vacío."), Text("Choose it again.", "Elíjalo de nuevo.")
_LARGE = (
    Text("The file is larger than {limit} MB.", "El archivo pesa más de {limit} MB.").format(limit=MAX_MEGABYTES),
    Text("Split it, or scan it at a lower resolution.", "Divídalo o escanéelo con menor resolución."),
)
_UNKNOWN = Text("Files of this type cannot be attached.", "No se pueden adjuntar archivos de este tipo.")
_KNOWN = Text("Save it as one of these: {types}.", "Guárdelo como uno de estos: {types}.")
_DISGUISED = Text(
    "Its content is not that of a plain .{extension} file.", "Su contenido no es el de un archivo .{extension} simple."
)
_SAVE_AGAIN = Text(
    "Renaming a file does not convert it. Save it again in that format, with no macros or password; "
    "an image may have up to 50 million pixels.",
    "Cambiar el nombre no convierte un archivo. Guárdelo de nuevo en ese formato, sin macros ni contraseña; "
    "una imagen puede tener hasta 50 millones de píxeles.",
)


def _is_pdf(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-") and b"%%EOF" in content


def _is_image(content: bytes) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "TIFF"])
            image.verify()
    except (OSError, SyntaxError, ValueError, LookupError, Image.DecompressionBombError):
        return False
    return image.width * image.height <= MAX_PIXELS


def _is_office(folder: str) -> Callable[[bytes], bool]:
    """A test for a Word or Excel file with no macros.

    It reads only the archive's list of members, and unzips nothing.
    """

    def check(content: bytes) -> bool:
        try:
            names = [name.lower() for name in zipfile.ZipFile(io.BytesIO(content)).namelist()]
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return False
        whole = "[content_types].xml" in names and any(name.startswith(folder) for name in names)
        return whole and len(names) <= ZIP_MEMBERS and not any("vbaproject" in name for name in names)

    return check


def _is_old_workbook(content: bytes) -> bool:
    """Whether it is an .xls workbook with no macros, going by the names in its directory, which are in UTF-16."""
    book, macros = (name.encode("utf-16-le") in content for name in ("Workbook", "_VBA_PROJECT"))
    return format_of(content) == "xls" and book and not macros


def _is_open_workbook(content: bytes) -> bool:
    scripted = lists(content, b"Basic/") or lists(content, b"Scripts/")
    return format_of(content) == "ods" and lists(content, b"content.xml") and not scripted


def _is_text(content: bytes) -> bool:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode()
    return not _CONTROL.search(content) and not _MARKUP.search(content)


def _is_record(content: bytes) -> bool:
    """Whether it may be a COMTRADE data file: text, or binary samples that begin with the first one's number."""
    return content[:4] in (b"\0\0\0\0", b"\1\0\0\0") or _is_text(content)


_TYPES: dict[str, tuple[str, Callable[[bytes], bool]]] = {
    "pdf": ("pdf", _is_pdf),
    "docx": ("docx", _is_office("word/")),
    "xlsx": ("xlsx", _is_office("xl/")),
    "xls": ("xlsx", _is_old_workbook),
    "ods": ("xlsx", _is_open_workbook),
    **dict.fromkeys(("png", "jpg", "jpeg", "tif", "tiff"), ("image", _is_image)),
    **dict.fromkeys(("txt", "csv", "cfg", "hdr", "inf"), ("text", _is_text)),
    "dat": ("record", _is_record),
}
EXTENSIONS = tuple(f".{extension}" for extension in _TYPES)


def kind_of(name: str, content: bytes) -> str:
    """What an attachment is: pdf, docx, xlsx, image, text or record (COMTRADE). Raises `BadInput` for anything else."""
    extension = name.rpartition(".")[2].lower() if "." in name else ""
    if not content or len(content) > MAX_BYTES:
        raise BadInput([Problem(*(_LARGE if content else _EMPTY), name)])
    if extension not in _TYPES:
        raise BadInput([Problem(_UNKNOWN, _KNOWN.format(types=" ".join(EXTENSIONS)), name)])
    kind, is_genuine = _TYPES[extension]
    if not is_genuine(content):
        raise BadInput([Problem(_DISGUISED.format(extension=extension), _SAVE_AGAIN, name)])
    return kind
