"""`istmo upgrade` from 0.1.0 on PostgreSQL. tests/releases does the same on SQLite."""

import json
import subprocess
import sys
from contextlib import closing

import psycopg
import pytest

from tests.releases.old_portal import HERE, QUEUED, QUEUED_AND_DONE
from tests.releases.test_databases import migrations_in
from tests.services.stack import ROOT, Stack, empty_database, wait_for

pytestmark = pytest.mark.services


def test_a_portal_of_the_first_release_is_upgraded_and_a_worker_runs_its_queued_job(tmp_path):
    archive, rows = tmp_path / "before.zip", json.loads((HERE / "0.1.0" / "rows.json").read_text())
    with empty_database() as url, Stack(tmp_path, url, ISTMO_JOB_LEASE_SECONDS="3") as stack:
        command = [sys.executable, "-m", "tests.releases.old_portal", "0.1.0", f"upgrade '{archive}'"]
        done = subprocess.run(command, env=stack.environment, cwd=ROOT, capture_output=True, text=True)
        assert done.returncode == 0 and "a new, empty database" in done.stdout, done.stderr
        assert migrations_in(archive) == migrations_in(HERE / "0.1.0" / "portal.backup")

        # Redis starts empty, so only the job's row says that it waits.
        stack.redis.start()
        stack.beat.launch()
        stack.worker.start()
        with closing(psycopg.connect(url, autocommit=True)) as database:
            wait_for(lambda: database.execute(QUEUED).fetchone()[1] in ("done", "failed"), "the queued job")
            assert database.execute(QUEUED).fetchone() == QUEUED_AND_DONE
            del rows["sqlite_sequence"]
            after = {table: database.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0] for table in rows}
        assert [table for table in rows if after[table] < rows[table]] == []

        report = stack.istmo("doctor", "--json").stdout.splitlines()
        failed = {line["check"] for line in map(json.loads, report) if line["health"] == "failed"}
        assert len(report) >= 10 and failed - {"space"} == {"settings"}, report  # It has no public name.
