import json
import re
import sqlite3
from contextlib import closing
from importlib import import_module
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection

from portal.cli import main
from reports.bundles.calc.corrections.table import CORRECTIONS
from tests.catalogs import ROOT
from tests.releases.keep import in_portal, row_counts
from tests.releases.old_portal import QUEUED, QUEUED_AND_DONE

HERE = Path(__file__).parent


def migrations_in(archive):
    with ZipFile(archive) as opened:
        return json.loads(opened.read("manifest.json"))["migrations"]


@pytest.mark.parametrize("release", sorted(path.parent.name for path in HERE.glob("*/*.backup")))
def test_the_database_of_any_release_opens_whole_and_its_queued_job_runs(release, tmp_path, capfd):
    """The upgrade migrates it, and then rechecks every file's hash, the ledger and the statements."""
    in_portal(tmp_path, "tests.releases.old_portal", release, "upgrade", "jobs")
    before, after = json.loads((HERE / release / "rows.json").read_text()), row_counts(tmp_path)
    assert [table for table, rows in before.items() if after.get(table, 0) < rows] == []
    with closing(sqlite3.connect(tmp_path / "demo" / "istmo.sqlite3")) as database:
        assert database.execute(QUEUED).fetchall() == [QUEUED_AND_DONE]

    said = capfd.readouterr().out
    archive = re.search(r'istmo restore "(.+)"', said)[1]
    assert migrations_in(archive) == migrations_in(HERE / release / "portal.backup")
    with ZipFile(archive) as made, ZipFile(HERE / release / "portal.backup") as kept:
        assert set(made.namelist()) == set(kept.namelist())
    assert "will then run: 1." in said


def test_an_upgrade_that_cannot_go_on_changes_nothing_or_names_the_first_backup(
    transactional_db, settings, tmp_path, capsys, monkeypatch
):
    def fail(*arguments, **options):
        raise OperationalError("disk full")

    settings.DATA_DIR, settings.MEDIA_ROOT = tmp_path, tmp_path / "files"
    monkeypatch.setattr("portal.backups.schema.pending_migrations", lambda: ["one"])
    import_module("portal.backups.archive")  # Imported under the patch, it would keep `fail` for later tests.
    monkeypatch.setattr("django.core.management.call_command", fail)
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as portal:
        portal.execute("SELECT count(*) FROM jobs_job").fetchall()
        assert main(["upgrade"]) == 1 and "Stop the web server" in capsys.readouterr().err
    assert main(["upgrade", str(tmp_path / "none" / "a.zip")]) == 1 and "disk full" not in capsys.readouterr().err
    for name in ("first.zip", "second.zip"):
        assert main(["upgrade", str(tmp_path / name), "--while-in-use"]) == 1
        said = capsys.readouterr()
        assert "disk full" in said.err and "To go back" in said.out and "first.zip" in said.out.splitlines()[-1]


def test_the_upgrade_notes_name_every_correction_and_each_result_that_it_moves():
    notes = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
    groups = dict(re.findall(r"^\| \*(\w[\w ]*)\* \| (.+) \|$", notes, re.M))
    for correction in CORRECTIONS:
        (row,) = re.findall(rf"^\| `{correction.name}` \|.*\|(.+)\|$", notes, re.M)
        spelled = re.sub(r"\*(\w[\w ]*)\*", lambda name: groups[name[1]], row)
        assert set(re.findall(r"`([\w.]+)`", spelled)) == set(correction.moves), correction.name


def test_every_change_to_a_model_has_its_migration(db, capsys):
    call_command("makemigrations", check=True, dry_run=True)
    assert "No changes detected" in capsys.readouterr().out
