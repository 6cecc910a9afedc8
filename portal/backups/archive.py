"""The archive: a ZIP of `manifest.json`, `database`, and `files/` with each stored file under its hash.

A stored file never changes, and is on disk before any row names it. So the files that are copied after the database
include every one that its copy needs, and the portal need not stop.
"""

import errno
import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from portal import __version__, clock
from portal.backups import databases, latest
from portal.jobs import files
from portal.problems import BadInput, Problem, Refused
from portal.progress import Progress, share_of, silent
from portal.tables.archive import ZIP_ERRORS
from portal.tables.faults import shown
from portal.text import Text

FORMAT = "istmo-backup-1"

_DATABASE = Text("Copying the database", "Copiando la base de datos")
_FILES = Text("Restoring the files", "Restaurando los archivos")
_EXISTS = Text("{path} already exists. Choose another name.", "{path} ya existe. Elija otro nombre.")
_NOT_EMPTY = Text(
    "The database is not empty, and a restore overwrites nothing. Give DATABASE_URL or ISTMO_DATA_DIR a new place.",
    "La base de datos no está vacía y restaurar no sobrescribe nada. Indique otra en DATABASE_URL o ISTMO_DATA_DIR.",
)
_OTHER_ENGINE = Text(
    "The backup is of a {made} database, and this portal runs on {here}. Restore it to the same kind.",
    "El respaldo es de una base {made} y este portal usa {here}. Restáurelo en una del mismo tipo.",
)
_NEWER = Text(
    "The backup is from Istmo {version}, whose database this version cannot open. Upgrade first.",
    "El respaldo es de Istmo {version}, cuya base de datos no abre esta versión. Actualice primero.",
)
_UNREADABLE = Text("This is not a whole Istmo backup ({error}).", "No es un respaldo íntegro de Istmo ({error}).")
_ANOTHER = Text("Copy it again, or use another backup.", "Cópielo de nuevo o use otro respaldo.")


def back_up(path: Path, progress: Progress = silent) -> list[Text]:
    """Write a backup to `path`. Returns a message for each stored file left out because it was lost or altered."""
    if path.exists():
        raise Refused(_EXISTS.format(path=path))
    lost = []
    with (
        files.written_whole(path) as draft,
        ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive,
        TemporaryDirectory(prefix=".draft-", dir=path.parent) as scratch,
    ):
        progress(0, _DATABASE)
        databases.dump(dump := Path(scratch, "database"))
        archive.write(dump, "database")
        for file, content in files.every_file(share_of(progress, 0.2, 1)):
            if content is None:
                lost.append(files.DAMAGED.format(path=file.path, name=file.name))
            else:
                archive.writestr(f"files/{file.sha256}", content)
        manifest = {
            "format": FORMAT,
            "version": __version__,
            "made_at": clock.now().isoformat(),
            "engine": connection.vendor,
            "database_sha256": _digest(dump),
            "migrations": sorted(map(".".join, MigrationLoader(connection).applied_migrations)),
        }
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    latest.record(path)
    return lost


def require_whole(path: Path) -> None:
    """Read an archive back, and raise `BadInput` if any part of it is not as it was written."""
    with _reading(path), ZipFile(path) as archive:
        if spoilt := archive.testzip():
            raise ValueError(spoilt)


def restore(path: Path, progress: Progress = silent) -> None:
    """Load a backup into an empty database, and bring it up to this version."""
    load(path, progress)
    call_command("migrate", verbosity=0)


def load(path: Path, progress: Progress = silent) -> None:
    """Load a backup into an empty database, as the version that made it left it.

    The database goes in last and whole, so a restore that fails can simply be run again.
    """
    if connection.introspection.table_names():
        raise Refused(_NOT_EMPTY)
    with TemporaryDirectory(prefix="istmo-") as scratch:
        with _reading(path):
            _unpack(path, dump := Path(scratch, "database"), share_of(progress, 0, 0.7))
        progress(0.7, _DATABASE)
        databases.load(dump)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (*ZIP_ERRORS, TypeError, LZMAError) as error:
        if isinstance(error, files.StorageFailed) or getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise  # The disk's fault, and not the archive's.
        raise BadInput([Problem(_UNREADABLE.format(error=shown(str(error))), _ANOTHER, path.name)]) from None


def _unpack(path: Path, dump: Path, progress: Progress) -> None:
    with ZipFile(path) as archive:
        _require_fit(manifest := json.loads(archive.read("manifest.json")))
        with archive.open("database") as source, dump.open("wb") as target:
            shutil.copyfileobj(source, target)
        if _digest(dump) != manifest["database_sha256"]:
            raise ValueError("database")
        names = [name for name in archive.namelist() if name.startswith("files/") and not name.endswith("/")]
        for done, name in enumerate(names):
            progress(done / len(names), _FILES)
            # A file goes where its content says, whatever the archive calls it.
            if f"files/{files.keep(archive.read(name))}" != name:
                raise ValueError(name)


def _require_fit(manifest: Any) -> None:
    if manifest["format"] != FORMAT:
        raise ValueError(manifest["format"])
    if manifest["engine"] != connection.vendor:
        raise Refused(_OTHER_ENGINE.format(made=shown(str(manifest["engine"])), here=connection.vendor))
    if not set(manifest["migrations"]) <= set(map(".".join, MigrationLoader(None).disk_migrations)):
        raise Refused(_NEWER.format(version=shown(str(manifest["version"]))))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
