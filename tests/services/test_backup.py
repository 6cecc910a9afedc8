"""`istmo backup`, `restore` and `recheck`. A restore runs in a process of its own, on a new database."""

import json
import resource
import sqlite3
from contextlib import closing
from zipfile import ZipFile

import psycopg
import pytest
from django.db import connection

from portal.cli import main
from portal.jobs.files import StorageFailed, store
from portal.jobs.models import StoredFile
from settlement.daily.publication import publish_case
from settlement.ledger.models import Line
from tests.services.stack import Stack, empty_database

LEDGER = "SELECT code, concept, amount_cents FROM ledger_line ORDER BY id"


@pytest.fixture
def files(transactional_db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    return settings.MEDIA_ROOT


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "backup.zip"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.glob("*/*")}


@pytest.fixture
def round_trip(files, cast, case, archive):
    def run(new, connect):
        publish_case(case, cast.eor)
        assert main(["backup", str(archive)]) == 0
        assert archive.stat().st_mode & 0o077 == 0
        restored = new.istmo("restore", archive)
        assert restored.returncode == 0 and "All is sound" in restored.stdout, restored.stderr
        assert contents(new.data / "files") == contents(files) != {}
        ledger = list(Line.objects.order_by("pk").values_list("code", "concept", "amount_cents"))
        with closing(connect()) as database:
            assert database.execute(LEDGER).fetchall() == ledger != []

    return run


def test_a_published_day_survives_on_sqlite(round_trip, tmp_path):
    new = Stack(tmp_path / "new")
    round_trip(new, lambda: sqlite3.connect(new.data / "istmo.sqlite3"))


@pytest.mark.services
def test_a_published_day_survives_on_postgresql(round_trip, tmp_path):
    with empty_database() as url:
        new = Stack(tmp_path / "new", url)
        round_trip(new, lambda: psycopg.connect(url))
        # The sequences came too: new rows collide with none.
        assert new.istmo("admin", "another").returncode == 0


def test_nothing_is_overwritten(files, archive, capsys):
    assert main(["backup", str(archive)]) == 0
    before = archive.read_bytes()
    assert main(["backup", str(archive)]) == main(["restore", str(archive)]) == 1
    assert archive.read_bytes() == before
    assert "a restore overwrites nothing" in capsys.readouterr().err


def _with_manifest(**changes):
    return lambda members: members | {"manifest.json": json.dumps(json.loads(members["manifest.json"]) | changes)}


@pytest.mark.parametrize(
    ("spoil", "status", "cause"),
    [
        (_with_manifest(migrations=["ledger.0099_later"], version="9.0"), 1, "from Istmo 9.0"),
        (_with_manifest(engine="postgresql"), 1, "same kind"),
        (lambda members: {"notes.txt": "another kind of archive"}, 2, "not a whole Istmo backup"),
        (lambda members: members | {"database": members["database"][:-4096]}, 2, "(database)"),
        (lambda members: members | {"files/../misnamed": "text"}, 2, "misnamed"),
    ],
)
def test_an_unfit_archive_is_refused(files, archive, capsys, monkeypatch, spoil, status, cause):
    main(["backup", str(archive)])
    with ZipFile(archive) as sound:
        members = {name: sound.read(name) for name in sound.namelist()}
    with ZipFile(archive, "w") as spoilt:
        for name, content in spoil(members).items():
            spoilt.writestr(name, content)
    with monkeypatch.context() as patch:
        patch.setattr(connection.introspection, "table_names", list)
        assert main(["restore", str(archive)]) == status
    assert cause in capsys.readouterr().err


def test_recheck_and_backup_name_what_was_damaged(files, cast, case, archive, capsys):
    publish_case(case, cast.eor)
    assert main(["recheck"]) == 0
    lost, altered = store(b"lost", "lost.csv"), store(b"altered", "altered.csv")
    (files / lost.path).unlink()
    (files / altered.path).write_bytes(b"Altered")
    with connection.cursor() as cursor:
        cursor.execute("UPDATE ledger_line SET amount_cents = amount_cents + 1 WHERE id = %s", [Line.objects.last().pk])
    assert main(["recheck"]) == 1
    report = capsys.readouterr().err
    assert all(fault in report for fault in ("(lost.csv)", "(altered.csv)", "0.01 USD instead of zero", "its digest"))
    assert main(["backup", str(archive)]) == 1
    assert archive.exists() and "(lost.csv)" in capsys.readouterr().err
    store(b"altered", "again.csv")
    assert altered.read() == b"altered"


def test_a_write_that_stops_halfway_leaves_nothing(files):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(StorageFailed):
            store(b"x" * 2000, "large.csv")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(files) == {} and not StoredFile.objects.exists()
