"""The measurements that `istmo doctor`, the metrics and the page of the person on duty share."""

import shutil
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Max, Min, Q
from django.utils import timezone

from portal import clock
from portal.backups import latest
from portal.days.models import MarketDay, Run
from portal.duty.models import WorkerPulse
from portal.jobs.models import Job
from portal.notices.models import Notice


class UnpublishedDay(NamedTuple):
    """A day whose gate has passed, and that is not published."""

    day: date
    since_gate: timedelta
    has_run: bool
    """Whether a run that began after this gate is solved or under way."""


def worker_silence() -> timedelta | None:
    """How long ago a worker last showed life, or None if none ever has.

    A worker in a long job does no periodic work, but shows life by renewing the job's lease.
    """
    pulse = WorkerPulse.objects.aggregate(last=Max("own_time"))["last"]
    lease = Job.objects.filter(state=Job.State.RUNNING).aggregate(last=Max("lease_until"))["last"]
    signs = [sign for sign in (pulse, lease and lease - settings.JOB_LEASE) if sign]
    return max(timezone.now() - max(signs), timedelta()) if signs else None


def longest_job_wait() -> timedelta:
    return _age_of_oldest(Job.objects.filter(state=Job.State.QUEUED))


def longest_mail_wait() -> timedelta:
    return _age_of_oldest(Notice.objects.filter(to_mail=True))


def _age_of_oldest(rows: Any) -> timedelta:
    first = rows.aggregate(first=Min("created_at"))["first"]
    return max(clock.now() - first, timedelta()) if first else timedelta()


def unpublished_days() -> list[UnpublishedDay]:
    """Today, tomorrow and any later day that was closed early. Past days are for the month's checklist."""
    now, today = clock.now(), clock.today()
    gates = {day: MarketDay.of(day) for day in (today, today + timedelta(days=1))}
    gates |= {row.date: row for row in MarketDay.objects.filter(date__gte=today, closes_at__lte=now)}
    published = set(Run.objects.current().filter(date__gte=today).values_list("date", flat=True))
    alive = Run.objects.filter(Q(state=Run.State.SOLVED) | Q(job__state__in=[Job.State.QUEUED, Job.State.RUNNING]))
    return [
        UnpublishedDay(day, now - gate.closes_at, alive.filter(date=day, created_at__gte=gate.closes_at).exists())
        for day, gate in sorted(gates.items())
        if not gate.is_open and day not in published
    ]


def backup_age() -> timedelta | None:
    made_at = latest.made_at()
    return timezone.now() - made_at if made_at else None


def free_bytes() -> int:
    """On the disk of the stored files."""
    return shutil.disk_usage(settings.MEDIA_ROOT if settings.MEDIA_ROOT.is_dir() else settings.DATA_DIR).free


def broker() -> Any:
    """A client of Redis that gives up quickly. Use it in a `with`."""
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2, retry=Retry(NoBackoff(), 0))
