"""Run `python -m tests.releases.keep` on releasing a version, and commit its files. Never rewrite an earlier one."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from portal import __version__
from portal.tables.folder import day_case_files, write_folder
from tests.bundles.situations import bundle_of, contested_auction, restricted_day
from tests.catalogs import ROOT
from tests.releases.names import listed


def in_portal(folder, module, *arguments):
    """Runs a module on the demo that lives in the folder."""
    environment = os.environ | {"ISTMO_DATA_DIR": str(folder), "ISTMO_DEMO": "1"}
    environment["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    subprocess.run([sys.executable, "-m", module, *map(str, arguments)], cwd=ROOT, env=environment, check=True)


def row_counts(folder):
    with closing(sqlite3.connect(next(Path(folder).glob("demo/*.sqlite3")))) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name").fetchall()
        return {name: database.execute(f'SELECT count(*) FROM "{name}"').fetchone()[0] for (name,) in tables}


def main():
    cases = {"day.zip": day_case_files(restricted_day()), "auction.zip": contested_auction()}
    files = {name: bundle_of(case).zipped() for name, case in cases.items()}
    with TemporaryDirectory() as folder:
        in_portal(folder, "tests.releases.small_portal")
        in_portal(folder, "portal", "backup", backup := Path(folder, "portal.backup"))
        files |= {backup.name: backup.read_bytes(), "rows.json": json.dumps(row_counts(folder), indent=1).encode()}
    write_folder(Path(__file__).with_name(__version__), files)
    Path(__file__).with_name(f"{__version__}.names").write_text(listed(ROOT))


if __name__ == "__main__":
    main()
