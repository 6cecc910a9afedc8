"""The Celery app. A message only wakes a worker: the job's row in the database is the truth."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

app = Celery("istmo", broker=os.environ.get("REDIS_URL"))
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    worker_prefetch_multiplier=1,
    task_acks_late=True,
    worker_hijack_root_logger=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 1},
    beat_schedule={"tick": {"task": "istmo.tick", "schedule": 15.0, "options": {"expires": 15}}},
)


@app.task(name="istmo.run_job")
def run_job(*, job_id: int) -> None:
    from portal.jobs.running import run

    run(job_id)


@app.task(name="istmo.tick")
def tick() -> None:
    from portal.jobs.schedule import tick

    tick()
