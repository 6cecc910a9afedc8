"""With EOR's setting on, each day runs by itself when its gate passes. Publishing it stays a person's act."""

from datetime import datetime, timedelta

from django.db.models import F
from django.urls import reverse

from portal import clock
from portal.accounts.models import Organisation, Role
from portal.days.models import MarketDay, MarketSettings, Run, gate_of
from portal.jobs.models import Job
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from portal.web.locks import exclusively
from settlement.daily.jobs import start_run

GRACE = timedelta(minutes=1)
"""For the files that arrived just in time to be checked and recorded."""
CATCH_UP = timedelta(days=2)
"""How long after a gate the day still runs, if the portal was down when it passed."""

_NOT_STARTED = Text(
    "{day:%d/%m/%Y} could not run at the gate. {reason}", "El {day:%d/%m/%Y} no pudo ejecutarse al cierre. {reason}"
)
_READY = Text(
    "{day:%d/%m/%Y} ran at the gate. Review it and publish it.",
    "El {day:%d/%m/%Y} se ejecutó al cierre. Revíselo y publíquelo.",
)
_FAILED = Text("The run of {day:%d/%m/%Y} at the gate failed.", "Falló la corrida del {day:%d/%m/%Y} al cierre.")


def run_closed_days() -> None:
    """Start each day whose gate has passed since the setting was turned on. It is safe to call twice at once."""
    if (since := _turned_on_at()) is None:
        return
    now = clock.now() - GRACE
    since = max(since, now - CATCH_UP)
    for ahead in range(1 - CATCH_UP.days, 2):
        if since <= gate_of(day := clock.today() + timedelta(ahead)) <= now:
            MarketDay.stored(day)
    due = MarketDay.objects.filter(closes_at__range=(since, now)).exclude(run_for__isnull=False, run_for=F("closes_at"))
    for gate in list(due.order_by("date")):
        with exclusively(f"day:{gate.date}"):
            if current := due.filter(pk=gate.pk).first():
                _run_once(current)


def _turned_on_at() -> datetime | None:
    since = None
    for is_on, set_at in MarketSettings.objects.order_by("-pk").values_list("runs_at_gate", "set_at"):
        if not is_on:
            break
        since = set_at
    return since


def _run_once(gate: MarketDay) -> None:
    """The mark and the run are stored in one transaction, so a crash leaves both or neither.

    A published day is left alone, since a redispatch needs a person's reason. So is one run since the gate.
    """
    runs = Run.objects.filter(date=gate.date)
    if runs.filter(state=Run.State.SOLVING, job__state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists():
        return  # It may be from before a reopening. The next round decides.
    MarketDay.objects.filter(pk=gate.pk).update(run_for=gate.closes_at)
    if runs.published().exists() or runs.filter(created_at__gte=gate.closes_at).exists():
        return
    try:
        start_run(gate.date, None)
    except Refused as error:
        text = _NOT_STARTED.format(day=gate.date, reason=error.reason)
        _tell_eor(f"run:{gate.date}:{gate.closes_at.timestamp()}", text, reverse("runs:board", args=[gate.date]))


def tell_of_ended_runs() -> None:
    """Nobody is watching the progress of a run that started by itself, so EOR is told how it ended."""
    ended = Run.objects.filter(created_by=None, job__finished_at__gt=clock.now() - CATCH_UP)
    for run in ended.exclude(state=Run.State.PUBLISHED).select_related("job").defer("summary", "sources"):
        _tell_eor(f"run:{run.pk}", (_FAILED if run.has_failed else _READY).format(day=run.date), run.get_absolute_url())


def _tell_eor(key: str, text: Text, url: str) -> None:
    notify(Organisation.objects.filter(role=Role.EOR), key, text, url)
