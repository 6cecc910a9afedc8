"""Named locks, so that two changes to the same day, call or registry happen one after the other."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction


@contextmanager
def exclusively(name: str, *, shared: bool = False) -> Iterator[None]:
    """A transaction that waits for every other one of the same name. Shared ones wait only for the unshared.

    SQLite needs no lock: its transactions are IMMEDIATE, so only one writes at a time.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT {function}(hashtextextended(%s, 0))", [name])
        yield
