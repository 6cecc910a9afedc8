"""Marks the posted days that later readings, ties or runs would change, so that EOR settles them again."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from portal.jobs.queue import enqueue
from portal.progress import Progress
from portal.text import Text
from settlement.deviations.drafts import still_holds
from settlement.deviations.models import DeviationDay

_CHECKING = Text("Checking the posted deviations", "Revisando las desviaciones asentadas")


def _posted(first: date | str, last: date | str) -> QuerySet[DeviationDay]:
    return DeviationDay.objects.filter(is_current=True, day__range=(first, last))


def check_later(first: date, last: date = date.max) -> None:
    """Queue a job that checks the posted days of the range, if there are any."""
    if _posted(first, last).exists():
        enqueue(f"{__name__}.check", title=_CHECKING, user=None, first=str(first), last=str(last))


def check(progress: Progress, first: str, last: str) -> None:
    days = list(_posted(first, last))
    for done, settled in enumerate(days):
        progress(done / len(days), _CHECKING)
        DeviationDay.objects.filter(pk=settled.pk).update(is_stale=not still_holds(settled))


def on_values_changed(first: date, **signal: Any) -> None:
    check_later(first)


def on_run_published(run: Any, **signal: Any) -> None:
    check_later(run.date, run.date)


def on_dispatch_published(dispatch: Any, **signal: Any) -> None:
    check_later(dispatch.day, dispatch.day)
