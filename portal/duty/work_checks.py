"""Checks that the work gets done: jobs, e-mail, backups and the day's run. docker/alerts.yml has the same limits."""

import shutil
from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.db import connection

from portal.days.models import MarketDay, next_open_day
from portal.duty import vitals
from portal.duty.diagnosis import Diagnosis, failure, sound, warning
from portal.market import MARKET_TIME
from portal.text import Text

LONGEST_SILENCE = timedelta(minutes=2)
LONGEST_JOB_WAIT = timedelta(minutes=5)
LONGEST_MAIL_WAIT = timedelta(minutes=30)
OLDEST_BACKUP = timedelta(hours=26)
RUN_WITHIN = timedelta(minutes=15)
PUBLISH_WITHIN = timedelta(hours=3)

_ALIVE = sound("A worker showed life {span} ago.", "Un proceso de trabajo dio señal de vida hace {span}.")
_SILENT = Text("No worker has shown life for {span}.", "Ningún proceso de trabajo da señal de vida desde hace {span}.")
_NEVER = Text("No worker has ever shown life.", "Ningún proceso de trabajo ha dado señal de vida.")
_START_CELERY = Text(
    "Start `celery --app portal worker` and `celery --app portal beat`, both, with the portal's environment.",
    "Inicie `celery --app portal worker` y `celery --app portal beat`, ambos, con el entorno del portal.",
)
_START_SERVER = Text(
    "Start or restart `istmo serve`, which runs the jobs.", "Inicie o reinicie `istmo serve`, que ejecuta las tareas."
)
_JOB_WAITS = warning(
    Text("A job has waited {span}.", "Una tarea lleva {span} en espera."),
    Text(
        "See under «Background jobs» what is ahead of it, and start another worker if it is urgent.",
        "Vea en la lista de tareas qué la precede, e inicie otro proceso de trabajo si urge.",
    ),
)
_MAIL_WAITS = warning(
    Text("An e-mail has waited {span}.", "Un correo lleva {span} en espera."),
    Text(
        "Run `istmo doctor --mail-to ADDRESS` on a worker's machine.",
        "Ejecute `istmo doctor --mail-to DIRECCIÓN` en la máquina de un proceso de trabajo.",
    ),
)
_BACKED_UP = Text("The last one was made {span} ago.", "El último se hizo hace {span}.")
_NO_BACKUP = Text("None is known.", "No consta ninguno.")
_BACK_UP = Text(
    "Run `istmo backup FILE.zip` now and every day, and copy the file to another machine.",
    "Ejecute `istmo backup ARCHIVO.zip` ahora y cada día, y copie el archivo a otra máquina.",
)
_NO_PG_DUMP = failure(
    Text("pg_dump is missing, so no backup can be made here.", "Falta pg_dump, así que aquí no se puede respaldar."),
    Text("Install PostgreSQL's client programs.", "Instale los programas cliente de PostgreSQL."),
)
_ON_TIME = sound(
    "Nothing is overdue. The gate for {day:%d/%m/%Y} closes on {gate:%d/%m/%Y %H:%M}.",
    "No hay atrasos. La recepción del {day:%d/%m/%Y} cierra el {gate:%d/%m/%Y %H:%M}.",
)
_NO_RUN = warning(
    Text(
        "The gate for {day:%d/%m/%Y} closed {span} ago, and no run since is solved or under way.",
        "La recepción del {day:%d/%m/%Y} cerró hace {span}, y desde entonces no hay corrida resuelta ni en curso.",
    ),
    Text("Run it from the day board, which says why a run failed.", "Ejecútela desde el tablero del día."),
)
_UNPUBLISHED = warning(
    Text(
        "The gate for {day:%d/%m/%Y} closed {span} ago, and the day is not published.",
        "La recepción del {day:%d/%m/%Y} cerró hace {span}, y el día no está publicado.",
    ),
    Text("Review and publish it from the day board.", "Revíselo y publíquelo desde el tablero del día."),
)


def _span(length: timedelta) -> str:
    seconds = int(length.total_seconds())
    return f"{seconds} s" if seconds < 120 else f"{seconds // 60} min" if seconds < 7200 else f"{seconds // 3600} h"


def workers() -> Iterator[Diagnosis]:
    silence = vitals.worker_silence()
    if silence is None or silence > LONGEST_SILENCE:
        finding = _NEVER if silence is None else _SILENT.format(span=_span(silence))
        yield failure(finding, _START_CELERY if settings.REDIS_URL else _START_SERVER)
    else:
        yield _ALIVE.format(span=_span(silence))
    if (wait := vitals.longest_job_wait()) > LONGEST_JOB_WAIT:
        yield _JOB_WAITS.format(span=_span(wait))
    if (wait := vitals.longest_mail_wait()) > LONGEST_MAIL_WAIT:
        yield _MAIL_WAITS.format(span=_span(wait))


def backup() -> Iterator[Diagnosis]:
    age = vitals.backup_age()
    finding = _NO_BACKUP if age is None else _BACKED_UP.format(span=_span(age))
    if age is not None and age <= OLDEST_BACKUP:
        yield sound(*finding)
    else:
        yield (failure if settings.PRODUCTION else warning)(finding, _BACK_UP)
    if connection.vendor == "postgresql" and not shutil.which("pg_dump"):
        yield _NO_PG_DUMP


def market() -> list[Diagnosis]:
    overdue = [
        (_UNPUBLISHED if each.has_run else _NO_RUN).format(day=each.day, span=_span(each.since_gate))
        for each in vitals.unpublished_days()
        if each.since_gate > (PUBLISH_WITHIN if each.has_run else RUN_WITHIN)
    ]
    gate = MarketDay.of(next_open_day())
    return overdue or [_ON_TIME.format(day=gate.date, gate=gate.closes_at.astimezone(MARKET_TIME))]
