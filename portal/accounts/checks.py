"""A check that Django runs on the database before production uses it."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.core.checks import Error
from django.db import connection

from portal.accounts.models import User


def no_demo_accounts(databases: Sequence[str] | None = None, **kwargs: Any) -> list[Error]:
    """Stop production from using a database that holds the demo's accounts.

    Runs with `migrate` and with `check --database default`.
    """
    if not (settings.PRODUCTION and databases and User._meta.db_table in connection.introspection.table_names()):
        return []
    if not User.objects.filter(is_demo=True).exists():
        return []
    message = "This database holds the demo's accounts, whose password is public."
    return [Error(message, hint="Start production from an empty database.", id="accounts.E001")]
