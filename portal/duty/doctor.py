"""Runs the checks in order. One that fails stops only those that depend on it."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial

from django.conf import settings

from portal.duty import machine_checks, service_checks, settings_checks, work_checks
from portal.duty.diagnosis import SETTINGS, Diagnosis, Health, failure, warning
from portal.logs import without_secrets
from portal.text import Text

QUICK = ("workers", "space", "backup", "market")
"""The checks that wait for no other server, and so can be shown on a page."""
_NEED_THE_DATABASE = ("workers", "market")

_SKIPPED = warning(
    Text("Not checked, since the database cannot be used.", "No se revisó, pues la base de datos no se puede usar."),
    Text("Mend the database, and check again.", "Repare la base de datos y revise de nuevo."),
)
_BROKE = failure(
    Text("The check could not finish: {error}", "La revisión no pudo terminar: {error}"),
    Text("Mend what the error names, and check again.", "Corrija lo que indica el error y revise de nuevo."),
)


def examine(mail_to: str = "", only: Collection[str] | None = None) -> Iterator[tuple[str, Text, Diagnosis]]:
    """Each finding, with its check's key and name. With `mail_to`, the check of e-mail sends a message there."""
    has_database = True
    checks: list[tuple[str, Text, Callable[[], Iterable[Diagnosis]]]] = [
        ("settings", SETTINGS, settings_checks.check),
        ("database", Text("Database", "Base de datos"), service_checks.database),
        ("broker", Text("Broker", "Cola (Redis)"), service_checks.broker),
        ("workers", Text("Workers", "Tareas"), work_checks.workers),
        ("storage", Text("Storage", "Archivos"), lambda: machine_checks.storage(has_database)),
        ("email", Text("E-mail", "Correo"), partial(service_checks.email, mail_to)),
        ("clock", Text("Clock", "Reloj"), lambda: machine_checks.clocks(has_database)),
        ("space", Text("Free space", "Espacio libre"), machine_checks.free_space),
        ("backup", Text("Backup", "Respaldo"), work_checks.backup),
        ("market", Text("Market", "Mercado"), work_checks.market),
    ]
    for key, subject, check in checks:
        if only is not None and key not in only:
            continue
        for found in _run(check) if has_database or key not in _NEED_THE_DATABASE else [_SKIPPED]:
            if key == "database" and found.health == Health.FAILED:
                has_database = False
            finding = Text(*(without_secrets(" ".join(words.split()), settings.SECRETS) for words in found.finding))
            yield key, subject, found._replace(finding=finding)


def _run(check: Callable[[], Iterable[Diagnosis]]) -> Iterator[Diagnosis]:
    try:
        yield from check()
    except Exception as error:
        yield _BROKE.format(error=f"{type(error).__name__}: {error}")
