"""Keeps files in Django's storage under their hashes."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

from portal.jobs.models import StoredFile


def store(content: bytes, name: str) -> StoredFile:
    """The bytes are on disk before the row exists, so a row never points at half a file. Equal bytes are kept once."""
    digest = hashlib.sha256(content).hexdigest()
    path = StoredFile.objects.filter(sha256=digest).values_list("path", flat=True).first()
    if path is None:
        path = default_storage.save(f"{digest[:2]}/{digest}", ContentFile(content))
        if isinstance(default_storage, FileSystemStorage):
            with open(default_storage.path(path), "rb+") as file:
                os.fsync(file.fileno())
    return StoredFile.objects.create(name=name[-255:], sha256=digest, size=len(content), path=path)


def store_folder(folder: Path) -> list[StoredFile]:
    return [store(path.read_bytes(), path.name) for path in sorted(folder.iterdir())]


@contextmanager
def scratch_case(files: Mapping[str, bytes]) -> Iterator[tuple[Path, Path]]:
    """A temporary case folder that holds the files, and the path for its results."""
    with TemporaryDirectory(prefix="istmo-") as scratch:
        case = Path(scratch, "case")
        case.mkdir()
        for name, content in files.items():
            (case / name).write_bytes(content)
        yield case, Path(scratch, "results")
