"""Copies a live database to a file and back, with each engine's own tool."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.db import connection

from portal.problems import Refused
from portal.text import Text

_NO_TOOL = Text(
    "{tool} was not found. Install PostgreSQL's client programs, of the server's version or a later one.",
    "No se encontró {tool}. Instale los programas cliente de PostgreSQL, de la versión del servidor o posterior.",
)
_FAILED = Text("{tool} failed: {error}", "{tool} falló: {error}")


def dump(path: Path) -> None:
    """Copy the database to a file as it stood at one moment, while others go on writing."""
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", f"--file={path}")
    else:
        _copy_sqlite(connection.settings_dict["NAME"], path)


def load(path: Path) -> None:
    """Copy a dump into an empty database: all of it, or nothing."""
    connection.close()
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(path))
    else:
        _copy_sqlite(path, connection.settings_dict["NAME"])


def _copy_sqlite(source: Path, target: Path) -> None:
    try:
        with closing(sqlite3.connect(source, timeout=60)) as old, closing(sqlite3.connect(target, timeout=60)) as new:
            old.backup(new)
    except sqlite3.Error as error:
        raise Refused(_FAILED.format(tool="SQLite", error=error)) from None


def _run(tool: str, *arguments: str) -> None:
    if not shutil.which(tool):
        raise Refused(_NO_TOOL.format(tool=tool))
    # These tools take psql's options, with the password in the environment.
    (_psql, *address, name), secrets = connection.client.settings_to_cmd_args_env(connection.settings_dict, [])
    command = [tool, *address, "--no-password", f"--dbname={name}", *arguments]
    done = subprocess.run(command, env={**os.environ, **(secrets or {})}, capture_output=True, errors="replace")
    if done.returncode:
        raise Refused(_FAILED.format(tool=tool, error=done.stderr.strip()))
