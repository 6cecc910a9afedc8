"""Fills in the summaries that an earlier release did not keep for the days that it published."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.progress import Progress
from portal.text import Text
from portal.web.locks import exclusively
from reports.summaries.models import OF_A_DAY, CountryTrade, Periods
from reports.summaries.updates import rebuild

DAYS_IN_A_JOB = 30
"""Few enough that a day's run never waits long behind them."""

_TITLE = Text("Summaries of earlier days", "Resúmenes de días anteriores")
_HANDLER = f"{__name__}.fill"


def unfilled_days() -> QuerySet[Any, date]:
    """The published days whose trade is not summarised, latest first."""
    filled = CountryTrade.objects.filter(grain=OF_A_DAY).values("date")
    days = Periods.objects.filter(grain=OF_A_DAY).exclude(date__in=filled)
    return days.order_by("-date").values_list("date", flat=True)


def tick() -> None:
    """Queue the next days. After a job that failed none is queued: `rebuild_summaries` then shows the cause."""
    if unfilled_days().exists():
        with exclusively("summaries"):
            if not Job.objects.filter(handler=_HANDLER).exclude(state=Job.State.DONE).exists():
                enqueue(_HANDLER, title=_TITLE, user=None)


def fill(progress: Progress) -> None:
    days = list(unfilled_days()[:DAYS_IN_A_JOB])
    for done, day in enumerate(days):
        progress(done / len(days), _TITLE)
        rebuild(day)
