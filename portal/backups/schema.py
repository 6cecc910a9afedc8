"""How the database stands against this version's migrations, and whether anything else is using it."""

import sqlite3
from contextlib import closing

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

_OTHER_SESSIONS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()
"""


def pending_migrations() -> list[str]:
    executor = MigrationExecutor(connection)
    return [str(migration) for migration, _ in executor.migration_plan(executor.loader.graph.leaf_nodes())]


def later_migrations() -> list[str]:
    """The migrations that the database has had and that this version does not know."""
    loader = MigrationLoader(connection)
    return sorted(".".join(key) for key in loader.applied_migrations if key not in loader.disk_migrations)


def is_in_use() -> bool:
    """Whether another process has the database open. On PostgreSQL, only sessions of the portal's own role count."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(_OTHER_SESSIONS)
            return bool(cursor.fetchone()[0])
    connection.close()
    try:
        # In WAL mode even an idle connection holds a shared lock on the file.
        with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=1)) as alone:
            alone.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
    except sqlite3.OperationalError:
        return True
    return False
