"""ZIP archives that people send, opened within the stated limits and never written to disk."""

import io
import zipfile
import zlib

from portal.tables import bounds
from portal.tables.faults import refuse
from portal.text import Text

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError, ValueError, OverflowError)
UNZIPPED = Text("bytes once unzipped", "bytes una vez descomprimido")

_PARTS = Text("parts", "partes")
_DAMAGED = Text(
    "The file is not a ZIP archive, or is damaged, cut short or protected by a password.",
    "El archivo no es un ZIP, o está dañado, truncado o protegido con contraseña.",
)
_AGAIN = Text("Download it again.", "Descárguelo de nuevo.")


def open_archive(content: bytes, name: str, limit: int) -> zipfile.ZipFile:
    """Open a ZIP archive, unless it would unzip to more than `limit` bytes.

    Both this and reading from the archive may raise any of `ZIP_ERRORS`.
    """
    bounds.require_within(content.count(b"PK\x01\x02"), bounds.ZIP_MEMBERS, _PARTS, name)
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = archive.infolist()
    limit = min(limit, max(bounds.SMALL_UNZIPPED_BYTES, bounds.ZIP_RATIO * len(content)))
    bounds.require_within(sum(member.file_size for member in members), limit, UNZIPPED, name)
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise zipfile.BadZipFile("Python cannot bound what other methods of compression yield")
    return archive


def unzipped(content: bytes, name: str, limit: int) -> dict[str, bytes]:
    """Each file by its path in the archive, without folders and what a Mac adds. Raises `BadInput`."""
    files: dict[str, bytes] = {}
    try:
        archive = open_archive(content, name, limit)
        for member in archive.infolist():
            path = member.filename.replace("\\", "/")
            if path in files:
                raise zipfile.BadZipFile("Programs disagree on which of two members of one name counts")
            if not path.endswith("/") and not path.rpartition("/")[2].startswith((".", "~$")):
                with archive.open(member) as stream:
                    # With no size, a member that understates its own is inflated whole before it is cut.
                    files[path] = stream.read(member.file_size + 1)
    except ZIP_ERRORS:
        refuse(_DAMAGED, _AGAIN, name)
    return files
