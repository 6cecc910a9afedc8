"""Plays the demo's history through the portal's own services, oldest event first, since months close in order."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import groupby
from types import ModuleType
from typing import NamedTuple

from django.db import transaction

from portal import clock
from portal.demo.cast import cast
from portal.demo.span import HistorySpan, HistoryState
from portal.jobs import runner
from portal.jobs.models import Job
from portal.market import MARKET_TIME
from portal.notices.models import Notice
from portal.problems import BadInput, Refused, RunFailed
from portal.text import Text

log = logging.getLogger(__name__)

_LEFT_OUT = Text("{step}: {reason}", "{step}: {reason}")
_PAUSE_SECONDS = 0.3
_STILL_NEWS = timedelta(days=2)


class HistoryEvent(NamedTuple):
    """One thing that happened in the history."""

    moment: datetime
    step: Text
    """Its caption on the progress bar."""
    happen: Callable[[], None]
    """Called with the clock stopped at `moment`. If cut off, it is called again, and must do only what is left."""


def events_of(modules: Iterable[ModuleType], span: HistorySpan) -> list[HistoryEvent]:
    users = cast()
    events = [event for module in modules if hasattr(module, "history") for event in module.history(users, span)]
    return sorted(events, key=lambda event: event.moment)


def fill(events: list[HistoryEvent], state: HistoryState) -> None:
    """Play the events that are not yet done, saving the state after each moment.

    An event that the portal refuses, or cannot solve, is left out and named on the pages. Any other error stops the
    history until the next start.
    """
    state.has_failed, done = False, 0
    for moment, group in groupby(events, lambda event: event.moment.astimezone(MARKET_TIME)):
        together = list(group)
        if moment.isoformat() > state.done_until:
            state.percent, state.step = 100 * done // len(events), together[0].step.as_json()
            state.save()
            _let_users_go_first()
            try:
                for event in together:
                    _play(event, state)
            except Exception:
                state.has_failed = True
                state.save()
                raise
            state.done_until = moment.isoformat()
        done += len(together)
    state.percent, state.step = 100, {}
    state.save()


def _play(event: HistoryEvent, state: HistoryState) -> None:
    try:
        with clock.stopped_at(event.moment):
            event.happen()
    except Refused as refusal:
        _leave_out(event, refusal.reason, state)
    except RunFailed as failure:
        _leave_out(event, failure.reasons[0], state)
    except BadInput as error:
        _leave_out(event, error.problems[0].cause, state)
    mark_old_notices_read()


def _leave_out(event: HistoryEvent, reason: Text, state: HistoryState) -> None:
    state.left_out.append((text := _LEFT_OUT.format(step=event.step, reason=reason)).as_json())
    log.warning("Left out of the demo's history. %s", text.en)


def mark_old_notices_read() -> None:
    now = clock.now()
    Notice.objects.unread().filter(created_at__lt=now - _STILL_NEWS).update(read_at=now)


def _let_users_go_first() -> None:
    while Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists():
        time.sleep(_PAUSE_SECONDS)


@contextmanager
def own_jobs() -> Iterator[None]:
    """A transaction whose jobs are then run here, so that no user's job has to wait for them in the server's queue."""
    numbers = Job.objects.order_by("pk").values_list("pk", flat=True)
    with transaction.atomic():
        before = numbers.last() or 0
        yield
        queued = list(numbers.filter(pk__gt=before))
    for number in queued:
        runner.run(number)
    while Job.objects.filter(pk__in=queued, state=Job.State.RUNNING).exists():  # The server's worker was quicker.
        time.sleep(_PAUSE_SECONDS)
