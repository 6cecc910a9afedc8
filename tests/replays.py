"""Makes a set-up cheap: a process runs it once, and from then on only repeats its writes to the database."""

import functools
import hashlib
import pickle

from django.conf import settings
from django.db import connection
from django.utils import translation

from portal import clock
from portal.jobs.files import every_file, keep

WRITES = ("INSERT", "UPDATE", "DELETE", "SAVEPOINT", "RELEASE", "ROLLBACK")


def replayed(function):
    """For a function that fills the database, such as a fixture's. Each caller gets its own copy of the result.

    The writes are repeated only on a database with the very same rows, for the same arguments and stopped time. So
    whatever filled the database before must be `replayed` too, or its timestamps differ. A stored file that an earlier
    test damaged is put back. Nothing else is repeated: no e-mail, no callback on commit, no change to an argument.
    Do not use it for what a test is about, nor under a patch.
    """
    recordings = {}

    @functools.wraps(function)
    def replay(*arguments, **options):
        if connection.vendor != "sqlite" or not connection.in_atomic_block:
            return function(*arguments, **options)
        given = pickle.dumps(([_identity(one) for one in arguments], {k: _identity(v) for k, v in options.items()}))
        key = (given, *clock._stopped[-1:], str(settings.MEDIA_ROOT), translation.get_language(), _all_rows())
        if key not in recordings:
            writes = []
            with connection.execute_wrapper(functools.partial(_record, writes)):
                result = function(*arguments, **options)
            recordings[key] = writes, [content for _, content in every_file()], pickle.dumps(result)
            return result
        writes, contents, result = recordings[key]
        for content in contents:
            keep(content)
        with connection.cursor() as cursor:
            for sql, parameters, many in writes:
                (cursor.executemany if many else cursor.execute)(sql, parameters)
                cursor.fetchall()
        return pickle.loads(result)

    return replay


def _identity(argument):
    """A row is known by its key, since its values are in the database."""
    if hasattr(argument, "_meta") and not isinstance(argument, type):
        return argument._meta.label, argument.pk
    return "cast" if type(argument).__name__ == "Cast" else argument


def _record(writes, execute, sql, parameters, many, context):
    parameters = list(parameters) if many else parameters
    result = execute(sql, parameters, many, context)
    if sql.lstrip().startswith(WRITES):
        writes.append((sql, parameters, many))
    return result


def _all_rows():
    connection.ensure_connection()
    query, digest = connection.connection.execute, hashlib.sha256()
    for (table,) in query("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
        if table not in ("auth_permission", "django_content_type", "django_migrations"):
            digest.update(repr(query(f'SELECT * FROM "{table}"').fetchall()).encode())
    return digest.digest()
