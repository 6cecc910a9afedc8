"""A portal as a release left it, with a job still queued: `python -m tests.releases.old_portal RELEASE [COMMAND...]`.

It fills the empty database that the environment names, and then runs each command: `istmo`'s, or `jobs`.
"""

import json
import shlex
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from django.core.management.color import no_style
from django.db import connection, transaction

from portal.cli import main
from portal.commands.manage import start_django

HERE = Path(__file__).parent
QUEUED = """
    SELECT j.handler, j.state, r.state FROM jobs_job j JOIN days_run r ON r.job_id = j.id WHERE j.id = 9000
"""
"""A redispatch of one period of the last published day, under the path that its handler had in 0.1.0."""
QUEUED_AND_DONE = ("settlement.runs.starting.clear", "done", "solved")
_QUEUE = (
    """INSERT INTO jobs_job (id, handler, arguments, title, next_url, state, attempts, lease_until, percent, step,
        problems, created_at)
    VALUES (9000, 'settlement.runs.starting.clear', '{"run_id": 9000}', '{"en": "A", "es": "A"}', '', 'queued', 0,
        '2020-01-01 00:00:00', 0, '{}', '[]', '2020-01-01 00:00:00')""",
    """INSERT INTO days_run (id, date, state, is_current, reason, periods, rules, sources, summary, created_at, job_id,
        previous_id)
    SELECT 9000, date, 'solving', false, 'A limit', '[18]', '', '{}', '{}', created_at, 9000, id
    FROM days_run WHERE is_current ORDER BY date DESC LIMIT 1""",
)


def copy_to_postgresql(backup):
    """The kept backup is SQLite's, so its schema is made from the release's migrations, and its rows are copied in."""
    from django.db.migrations.executor import MigrationExecutor

    from portal.jobs.files import keep

    with ZipFile(backup) as archive, TemporaryDirectory() as scratch:
        for name in archive.namelist():
            if name.startswith("files/"):
                keep(archive.read(name))
        applied = sorted(tuple(name.split(".")) for name in json.loads(archive.read("manifest.json"))["migrations"])
        state = MigrationExecutor(connection).migrate(list(dict(applied).items()))
        models = state.apps.get_models(include_auto_created=True)
        source = sqlite3.connect(archive.extract("database", scratch))
        with closing(source), transaction.atomic(), connection.cursor() as cursor:
            for table in set(connection.introspection.table_names()) - {"django_migrations"}:
                rows = source.execute(f'SELECT * FROM "{table}"')
                columns = ", ".join(f'"{column[0]}"' for column in rows.description)
                with cursor.copy(f'COPY "{table}" ({columns}) FROM STDIN') as copy:
                    for row in rows:
                        copy.write_row(row)
            for statement in connection.ops.sequence_reset_sql(no_style(), models):
                cursor.execute(statement)


def fill(release):
    from portal.backups.archive import load

    (load if connection.vendor == "sqlite" else copy_to_postgresql)(HERE / release / "portal.backup")
    with connection.cursor() as cursor:
        for statement in _QUEUE:
            cursor.execute(statement)


if __name__ == "__main__":
    start_django()
    from portal.jobs.runner import run_waiting

    fill(sys.argv[1])
    for command in sys.argv[2:]:
        if status := run_waiting() if command == "jobs" else main(shlex.split(command)):
            sys.exit(status)
