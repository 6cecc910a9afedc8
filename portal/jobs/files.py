"""Keeps files under their hashes, in the `files` folder of the data directory."""

import hashlib
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings

from portal.disk import patiently
from portal.jobs.models import StoredFile
from portal.progress import Progress, silent
from portal.text import Text

_CHECKING = Text("Checking the stored files", "Verificando los archivos almacenados")
DAMAGED = Text(
    "The stored file {path} ({name}) is missing, or no longer matches its hash.",
    "El archivo almacenado {path} ({name}) falta o ya no coincide con su huella.",
)


class StorageFailed(OSError):
    """The disk is full, read-only or away."""


def store(content: bytes, name: str) -> StoredFile:
    """Keep a file for good, and return its row.

    The bytes are on disk before the row exists, so a row never points at half a file.
    """
    (row := unsaved(content, name)).save()
    return row


def unsaved(content: bytes, name: str) -> StoredFile:
    """Put a file on disk, and return its row for the caller to save, as with many others in one statement."""
    digest = keep(content)
    return StoredFile(name=name[-255:], sha256=digest, size=len(content), path=path_of(digest))


def path_of(digest: str) -> str:
    return f"{digest[:2]}/{digest}"


def keep(content: bytes) -> str:
    """Put the bytes on disk and return their hash. Equal bytes are kept once, and mend a damaged copy."""
    digest = hashlib.sha256(content).hexdigest()
    path = Path(settings.MEDIA_ROOT, path_of(digest))
    try:
        if not (path.is_file() and path.read_bytes() == content):
            path.parent.mkdir(parents=True, exist_ok=True)
            with written_whole(path) as draft:
                draft.write_bytes(content)
    except OSError as error:
        raise StorageFailed(f"Cannot store {path}: {error}") from error
    return digest


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Write a file so that it is never seen half written.

    Yields a draft to fill, which only its owner can read. It takes the path's place once it is all on disk.
    """
    draft = path.with_name(f".draft-{uuid.uuid4().hex}")
    try:
        draft.touch(mode=0o600)
        yield draft
        _flush(draft, os.O_RDWR)
        patiently(lambda: draft.replace(path))
        if os.name == "posix":
            _flush(path.parent, os.O_RDONLY)
    finally:
        with suppress(OSError):
            draft.unlink()


def _flush(path: Path, flags: int) -> None:
    if settings.DEMO:
        return
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def every_file(progress: Progress = silent) -> Iterator[tuple[StoredFile, bytes | None]]:
    """Each distinct stored file with its content, or with None if it is missing or altered."""
    # Only the columns that every release has: an upgrade backs up a database that is not yet migrated.
    rows = StoredFile.objects.only("name", "sha256", "size", "path").order_by("-pk")
    files = list({file.path: file for file in rows.iterator()}.values())
    for done, file in enumerate(files):
        progress(done / len(files), _CHECKING)
        try:
            content = file.read()
        except OSError:
            content = None
        yield file, content


def damaged(progress: Progress = silent) -> list[Text]:
    """A message for each stored file that is missing or no longer matches its hash."""
    return [DAMAGED.format(path=file.path, name=file.name) for file, content in every_file(progress) if content is None]


@contextmanager
def scratch_case(files: Mapping[str, bytes]) -> Iterator[tuple[Path, Path]]:
    """A temporary case folder that holds the files, and the path for its results."""
    with TemporaryDirectory(prefix="istmo-", ignore_cleanup_errors=True) as scratch:
        case = Path(scratch, "case")
        case.mkdir()
        for name, content in files.items():
            (case / name).write_bytes(content)
        yield case, Path(scratch, "results")
