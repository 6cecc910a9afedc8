"""The reader of a backup's archive, up to the database, which it hands whole to SQLite or PostgreSQL."""

import json
import os
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import django

from portal.problems import BadInput, Problem, Refused
from portal.progress import silent
from tests.tables.files import zipped

DATABASE, STORED = b"SQLite format 3\0 and its pages", b"period,mw\n0,10\n"


def digest(content):
    return sha256(content).hexdigest()


def small_backup():
    manifest = {"format": "istmo-backup-1", "version": "0.1.0", "engine": "sqlite", "database_sha256": digest(DATABASE)}
    manifest["migrations"] = ["jobs.0001_initial"]
    return zipped({"database": DATABASE, f"files/{digest(STORED)}": STORED, "manifest.json": json.dumps(manifest)})


@cache
def _reader():
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    from portal.backups import archive

    return archive, archive.MigrationLoader(None)


def backup(content):
    archive, loader = _reader()
    with (
        TemporaryDirectory() as scratch,
        mock.patch.object(archive.files, "keep", digest),
        mock.patch.object(archive, "MigrationLoader", return_value=loader),
    ):
        (path := Path(scratch, "backup.zip")).write_bytes(content)
        try:
            with archive._reading(path):
                archive._unpack(path, dump := Path(scratch, "database"), silent)
        except Refused as refusal:
            raise BadInput([Problem(refusal.reason, refusal.reason)]) from None
        assert dump.read_bytes() == DATABASE
