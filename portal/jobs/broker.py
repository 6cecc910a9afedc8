"""The Celery app. A message only wakes a worker: the job's row in the database is the truth."""

import os
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from portal.environment import usable_cores

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

if not settings.REDIS_URL:
    raise ImproperlyConfigured("Celery needs Redis. Set REDIS_URL; without it, the web server runs the jobs itself.")

app = Celery("istmo", broker=settings.REDIS_URL)
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    worker_concurrency=min(usable_cores(), 4),  # Each takes two of PostgreSQL's connections.
    worker_prefetch_multiplier=1,
    task_acks_late=True,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_enable_remote_control=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 1},
    beat_scheduler="celery.beat:Scheduler",  # It keeps no file.
    beat_schedule={"tick": {"task": "istmo.tick", "schedule": settings.TICK_SECONDS, "options": {"expires": 60}}},
)

JOB_PRIORITY = 6
"""Behind the ticks, which have 0, so that a long queue of jobs holds up no reminder."""


@signals.setup_logging.connect
def keep_djangos_logging(**signal: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


@app.task(name="istmo.run_job")
def run_job(*, job_id: int) -> None:
    from portal.jobs.runner import run

    run(job_id)


@app.task(name="istmo.tick")
def tick() -> None:
    from portal.jobs.schedule import tick

    tick()
