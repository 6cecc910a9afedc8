import json
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.releases.keep import in_portal, row_counts

HERE = Path(__file__).parent


@pytest.mark.parametrize("release", sorted(path.parent.name for path in HERE.glob("*/*.backup")))
def test_the_database_of_any_release_opens_whole(release, tmp_path):
    """A restore migrates it, and then rechecks every file's hash, the ledger and the statements."""
    in_portal(tmp_path, "portal", "restore", HERE / release / "portal.backup")
    before, after = json.loads((HERE / release / "rows.json").read_text()), row_counts(tmp_path)
    assert [table for table, rows in before.items() if after.get(table, 0) < rows] == []


def test_every_change_to_a_model_has_its_migration(db, capsys):
    call_command("makemigrations", check=True, dry_run=True)
    assert "No changes detected" in capsys.readouterr().out
