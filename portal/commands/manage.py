"""Run one of Django's management commands, such as migrate or check."""

import argparse
import os
from collections.abc import Sequence

from portal.problems import Refused
from portal.text import Text

_NO_PORTAL = Text(
    "This database holds no portal. Check DATABASE_URL and ISTMO_DATA_DIR.",
    "Esta base de datos no contiene un portal. Revise DATABASE_URL e ISTMO_DATA_DIR.",
)
_NO_DATABASE = Text("Cannot open the database: {error}", "No se puede abrir la base de datos: {error}")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="the command, and its own arguments")


def run(options: argparse.Namespace) -> None:
    forward(options.arguments)


def start_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise Refused(Text(str(error), str(error))) from None


def open_database() -> list[str]:
    """Start Django, and name the database's tables."""
    start_django()
    from django.db import DatabaseError, connection

    try:
        return connection.introspection.table_names()
    except DatabaseError as error:
        raise Refused(_NO_DATABASE.format(error=error)) from None


def require_portal() -> None:
    if "jobs_storedfile" not in open_database():
        raise Refused(_NO_PORTAL)


def forward(arguments: Sequence[str]) -> None:
    from django.core.management import execute_from_command_line

    start_django()
    execute_from_command_line(["istmo manage", *arguments])
