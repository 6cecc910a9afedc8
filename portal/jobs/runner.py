"""Runs one job, the same way in a Celery worker and inside the server.

A worker holds a lease on its job and keeps renewing it; if the lease runs out, the job is queued again.

Leases go by the real time, since they are about processes and not about the market.
"""

import logging
import threading
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, close_old_connections, connection
from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import import_string

from portal import clock
from portal.jobs.models import Job, reported
from portal.logs import request_id_from, traced
from portal.problems import BadInput, Problem, Refused, RunFailed
from portal.tables.day import LINES, NODES
from portal.tables.read_log import recording
from portal.text import Text

log = logging.getLogger(__name__)

NO_REMEDY = Text("", "")
UNEXPECTED = Problem(
    Text("The job stopped on an unexpected error.", "La tarea se detuvo por un error inesperado."),
    Text(
        "Start it again. If it recurs, give the portal's operator the job's number.",
        "Iníciela de nuevo. Si se repite, indique el número de la tarea a quien opera el portal.",
    ),
)
NO_STORAGE = Problem(
    Text("The job could not read or write its files.", "La tarea no pudo leer o guardar sus archivos."),
    Text(
        "Ask the portal's operator to check the disk, and then start it again.",
        "Pida a quien opera el portal que revise el disco y luego iníciela de nuevo.",
    ),
)
_REGISTRIES = {f"{schema.name}.csv": schema.title for schema in (NODES, LINES)}
_IN_REGISTRY = Text("Registry «{table}»: {cause}", "Registro «{table}»: {cause}")


class Heartbeat(threading.Thread):
    """Renews a job's lease and saves its progress, so that the handler never waits for the database to report."""

    def __init__(self, mine: Any) -> None:
        super().__init__(daemon=True)
        self.mine, self.stopped = mine, threading.Event()
        self.progress: dict[str, Any] = {}

    def report(self, fraction: float, step: Text) -> None:
        self.progress.update(percent=max(0, min(99, int(fraction * 100))), step=step.as_json())

    def run(self) -> None:
        while not self.stopped.wait(0.4):
            try:
                self.mine.update(lease_until=timezone.now() + settings.JOB_LEASE, **self.progress)
            except (DatabaseError, InterfaceError):
                connection.close()
        connection.close()


def run(job_id: int) -> None:
    """Claim a job and run it. Does nothing unless it is waiting, so a message delivered twice runs it once."""
    with traced(f"job={job_id}"):
        waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
        claim = {"attempts": F("attempts") + 1, "lease_until": timezone.now() + settings.JOB_LEASE}
        if (job := waiting.first()) and waiting.filter(attempts=job.attempts).update(state=Job.State.RUNNING, **claim):
            with traced(f"request={request_id_from(job.request_id)} job={job_id}"):
                _run_claimed(job, job.attempts + 1)
        else:
            log.info("The message is ignored, as the job is not waiting")


def _run_claimed(job: Job, attempt: int) -> None:
    mine = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=attempt)
    heartbeat = Heartbeat(mine)
    reported[job.pk] = heartbeat.progress
    # Inside a caller's transaction no other connection can see the job, so there is nobody to report to.
    if not connection.in_atomic_block:
        heartbeat.start()
    log.info("%s started, attempt %s", job.handler, attempt)
    try:
        with recording(alone=True) as reading:
            problems = _attempt(job, heartbeat)
    except (OperationalError, InterfaceError):
        log.exception("The database went away; the job will run again when its lease ends")
        close_old_connections()
        return
    finally:
        heartbeat.stopped.set()
        reported.pop(job.pk, None)
    if problems:
        mine.update(state=Job.State.FAILED, problems=[p.as_json() for p in problems], finished_at=clock.now())
    else:
        unread = [problem.as_json() for problem in reading.unread]
        mine.update(state=Job.State.DONE, percent=100, unread=unread, finished_at=clock.now())
    log.info("%s %s", job.handler, "failed" if problems else "finished")


def _attempt(job: Job, heartbeat: Heartbeat) -> list[Problem]:
    try:
        import_string(job.handler)(heartbeat.report, **job.arguments)
    except BadInput as error:
        return list(map(_without_scratch_file, error.problems))
    except RunFailed as error:
        return [Problem(reason, NO_REMEDY) for reason in error.reasons]
    except Refused as error:
        return [Problem(error.reason, NO_REMEDY)]
    except (OperationalError, InterfaceError):
        raise
    except OSError:
        log.exception("%s could not use the disk", job.handler)
        return [NO_STORAGE]
    except Exception:
        log.exception("%s raised", job.handler)
        return [UNEXPECTED]
    return []


def _without_scratch_file(problem: Problem) -> Problem:
    """A problem of `nodes.csv` or `lines.csv`, reworded as the registry's: the job wrote those files, not the user."""
    if not (table := _REGISTRIES.get(problem.file)):
        return problem
    return Problem(_IN_REGISTRY.format(table=table, cause=problem.cause), problem.remedy)


def run_oldest() -> bool:
    """Run the job that has waited longest. False if none was waiting."""
    job_id = Job.objects.filter(state=Job.State.QUEUED).order_by("pk").values_list("pk", flat=True).first()
    if job_id:
        run(job_id)
    return bool(job_id)


def run_waiting() -> None:
    """Run every waiting job here and now, and those that they ask for in turn."""
    while run_oldest():
        pass
