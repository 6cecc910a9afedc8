"""Asks for work to be done in the background."""

import logging
import threading
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from portal.jobs.models import Job
from portal.logs import current_request_id, traced
from portal.text import Text
from portal.web.access import AuthUser

log = logging.getLogger(__name__)

work_waiting = threading.Event()
"""Wakes the worker inside the server process."""


def enqueue(handler: str, *, title: Text, user: AuthUser | None, next_url: str = "", **arguments: Any) -> Job:
    """Queue a job, which starts once the caller's transaction commits.

    `handler` is the dotted name of `def handler(progress, **arguments)`; the arguments are ids and other JSON. A
    handler may run more than once, so it must not store its result twice. It solves outside any transaction, and raises
    BadInput, RunFailed or Refused to fail with reasons that the user sees.
    """
    job = Job.objects.create(
        handler=handler,
        arguments=arguments,
        title=title.as_json(),
        user=user,
        next_url=next_url,
        request_id=current_request_id(),
        lease_until=timezone.now() + settings.JOB_LEASE,
    )
    with traced(f"request={job.request_id} job={job.pk}"):
        log.info("%s queued", handler)
    transaction.on_commit(lambda: wake(job.pk))
    return job


def wake(job_id: int) -> None:
    """Tell a worker that a job is waiting. A message that is lost does no harm: `schedule.sweep` sends it again."""
    if not settings.REDIS_URL:
        work_waiting.set()
        return
    from portal.jobs.broker import JOB_PRIORITY, app

    try:
        with app.connection_for_write(transport_options={"max_retries": 0, "socket_timeout": 2}) as connection:
            app.send_task("istmo.run_job", kwargs={"job_id": job_id}, connection=connection, priority=JOB_PRIORITY)
    except Exception as error:
        log.warning("job=%s waits for the sweep, as Redis did not take its message: %s", job_id, error)
