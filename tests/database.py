"""A migrated SQLite database, built once for each set of migrations and then copied."""

import hashlib
import os
import shutil
from pathlib import Path

import django
from django.apps import apps
from django.core.management import call_command
from django.db import connection

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "istmo-tests")
KEPT = 40


def schema_key():
    """Changes with any migration, ours or a library's, and with the list of models."""
    digest = hashlib.sha256(django.__version__.encode())
    for app in apps.get_app_configs():
        digest.update(repr((app.label, sorted(app.models))).encode())
        for path in sorted(Path(app.path, "migrations").glob("*.py")):
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:24]


def open_migrated():
    """Points Django at a new, empty, migrated database."""
    template = CACHE / f"{schema_key()}.sqlite3"
    connection.close()
    connection.settings_dict["NAME"] = name = connection.settings_dict["TEST"]["NAME"]
    try:
        shutil.copyfile(template, name)
        template.touch()
    except FileNotFoundError:
        call_command("migrate", verbosity=0, interactive=False, run_syncdb=True)
        connection.close()  # Which moves the write-ahead log into the file.
        _keep(name, template)


def _keep(name, template):
    CACHE.mkdir(parents=True, exist_ok=True)
    os.replace(shutil.copyfile(name, template.with_suffix(f".{os.getpid()}")), template)
    for old in sorted(CACHE.glob("*.sqlite3"), key=os.path.getmtime)[:-KEPT]:
        old.unlink(missing_ok=True)
