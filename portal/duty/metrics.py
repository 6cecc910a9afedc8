"""The portal's state for Prometheus.

Every figure is read when it is asked for, and none is counted in a process, so any web process gives the same answer.
"""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.db.models import Count
from prometheus_client import CollectorRegistry, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from portal import __version__, clock
from portal.days.models import MarketDay, next_open_day
from portal.duty import vitals
from portal.jobs.models import Job
from portal.submissions.models import Submission

log = logging.getLogger(__name__)


def exposition() -> bytes:
    registry = CollectorRegistry()
    registry.register(_Portal())
    return generate_latest(registry)


class _Portal(Collector):
    def collect(self) -> Iterable[GaugeMetricFamily]:
        yield _labelled("version", "The version that is running.", "version", {__version__: 1})
        yield _gauge("backup_age_seconds", "Since the last backup; +Inf if none is known.", vitals.backup_age())
        yield _gauge("disk_free_bytes", "On the disk of the stored files; 0 if it cannot be read.", _free_bytes())
        if settings.REDIS_URL:
            yield _gauge("broker_up", "Whether Redis answers.", _broker_answers())
        try:
            stored = list(_of_the_database())
        except (DatabaseError, InterfaceError) as error:
            log.warning("The metrics cannot read the database: %s", error)
            stored = []
        yield _gauge("database_up", "Whether the database answers and can be read.", bool(stored))
        yield from stored


def _of_the_database() -> Iterator[GaugeMetricFamily]:
    yield _gauge("worker_silence_seconds", "Since a worker last showed life; +Inf if never.", vitals.worker_silence())
    yield _gauge("job_wait_seconds", "How long the oldest waiting job has waited.", vitals.longest_job_wait())
    yield _gauge("mail_wait_seconds", "How long the oldest unsent e-mail has waited.", vitals.longest_mail_wait())
    yield _labelled("jobs", "Background jobs.", "state", _by_state(Job.objects.all(), Job.State.values))
    day = next_open_day()
    yield _gauge("next_gate_seconds", "Until the next gate.", MarketDay.of(day).closes_at - clock.now())
    receipts = _by_state(Submission.objects.filter(day=day), Submission.State.values)
    yield _labelled("next_gate_receipts", "Files received for the day of the next gate.", "state", receipts)
    days = vitals.unpublished_days()
    waited = {str(each.day): each.since_gate.total_seconds() for each in days}
    unrun = {str(each.day): waited[str(each.day)] for each in days if not each.has_run}
    yield _labelled(
        "day_without_run_seconds", "Since the gate of a day with no run, or only failed ones.", "day", unrun
    )
    yield _labelled("day_unpublished_seconds", "Since the gate of a day that is not published.", "day", waited)


def _by_state(rows: Any, states: Iterable[str]) -> dict[str, int]:
    return dict.fromkeys(states, 0) | dict(rows.order_by().values_list("state").annotate(Count("pk")))


def _free_bytes() -> int:
    try:
        return vitals.free_bytes()
    except OSError:
        return 0


def _broker_answers() -> bool:
    from redis import RedisError

    try:
        with vitals.broker() as redis:
            return bool(redis.ping())
    except RedisError:
        return False


def _gauge(name: str, meaning: str, value: float | timedelta | None) -> GaugeMetricFamily:
    number = value.total_seconds() if isinstance(value, timedelta) else math.inf if value is None else float(value)
    return GaugeMetricFamily(f"istmo_{name}", meaning, number)


def _labelled(name: str, meaning: str, label: str, values: Mapping[str, float]) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"istmo_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
