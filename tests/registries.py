"""Fills the registries with the sample market, quickly: a process checks its rows once, and then repeats the writes."""

from django.db import connection

from portal import clock
from portal.accounts.models import AuditEntry
from portal.demo import cast

_writes = {}


def fill_registries(user):
    """As `portal.demo.cast.fill_registries`. The writes depend on who makes them, and on the time if it is stopped.

    A database in which something was already recorded is filled in the usual way.
    """
    if connection.vendor != "sqlite" or AuditEntry.objects.exists():
        cast.fill_registries(user)
        return
    key = (user.pk, user.organisation_id, *clock._stopped[-1:])
    if key not in _writes:
        _writes[key] = _writes_of(cast.fill_registries, user)
        return
    for sql, parameters in _writes[key]:
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            cursor.fetchall()


def _writes_of(function, *arguments):
    writes = []

    def keep(execute, sql, parameters, many, context):
        if sql.startswith(("INSERT", "UPDATE", "DELETE")):
            assert not many
            writes.append((sql, parameters))
        return execute(sql, parameters, many, context)

    with connection.execute_wrapper(keep):
        function(*arguments)
    return writes
