"""What is done every few seconds: rescue stuck jobs, and call each app's `periodic.tick()`."""

import logging

from django.conf import settings
from django.utils import timezone

from portal import clock
from portal.discovery import app_modules
from portal.jobs.models import Job
from portal.jobs.queue import wake
from portal.problems import Problem
from portal.text import Text

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
ABANDONED = Problem(
    Text("The job was interrupted three times.", "La tarea se interrumpió tres veces."),
    Text("Check the workers' logs, and start it again.", "Revise los registros de trabajo e iníciela de nuevo."),
)


def sweep() -> None:
    """Queue again the jobs whose worker died, and resend the message of those that nobody took."""
    now = timezone.now()
    abandoned = Job.objects.filter(state=Job.State.RUNNING, lease_until__lt=now)
    abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(
        state=Job.State.FAILED, problems=[ABANDONED.as_json()], finished_at=clock.now()
    )
    abandoned.update(state=Job.State.QUEUED)
    waiting = Job.objects.filter(state=Job.State.QUEUED)
    for job_id in list(waiting.filter(lease_until__lt=now).values_list("pk", flat=True)):
        waiting.filter(pk=job_id).update(lease_until=now + settings.JOB_LEASE)
        wake(job_id)


def tick() -> None:
    """Do one round of the periodic work. Each app's `tick` must be quick, and safe to run twice at once."""
    for task in (sweep, *(module.tick for module in app_modules("periodic"))):
        try:
            task()
        except Exception:
            log.exception("%s.%s raised", task.__module__, task.__name__)
