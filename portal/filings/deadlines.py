"""Sets and ends deadlines, reminds their parties, and records lateness."""

from datetime import date
from functools import cache

from django.db import transaction

from portal import clock
from portal.filings import dockets
from portal.filings.calc.workdays import Calendar
from portal.filings.calendars import calendar_of
from portal.filings.models import Deadline, Docket
from portal.filings.parties import organisations_of, party_name
from portal.notices.delivery import notify
from portal.text import Text

REMINDER_DAYS = 2
"""How many working days before the last one the first reminder goes out."""

_NEAR, _TODAY, _OVERDUE = 1, 2, 3
_REMINDERS = {
    _NEAR: Text("“{label}” is due on {day:%d/%m/%Y}.", "«{label}» vence el {day:%d/%m/%Y}."),
    _TODAY: Text("“{label}” is due today, {day:%d/%m/%Y}.", "«{label}» vence hoy, {day:%d/%m/%Y}."),
    _OVERDUE: Text(
        "{party} let the deadline of {day:%d/%m/%Y} pass: “{label}”.",
        "{party} dejó vencer el plazo del {day:%d/%m/%Y}: «{label}».",
    ),
}
_LATE = Text(
    "“{label}” was due from {party} on {day:%d/%m/%Y}. Working days late: {days}.",
    "«{label}», a cargo de {party}, vencía el {day:%d/%m/%Y}. Días hábiles de retraso: {days}.",
)


def set_deadline(
    docket: Docket,
    step: str,
    party: str,
    label: Text,
    *,
    working_days: int | None = None,
    after: date | None = None,
    due_on: date | None = None,
) -> Deadline:
    """Put a step in a party's inbox, or change it if it is already there.

    It is due `working_days` after the day `after` (by default today), or on `due_on`, or with neither, at no set date.
    """
    start = after or clock.today()
    if working_days is not None:
        due_on = calendar_of(party).after(start, working_days)
    dockets.admit(docket, [party])
    values = {"party": party, "label": label.as_json(), "counted_from": start, "working_days": working_days}
    if not docket.deadlines.filter(step=step, ended_on=None, due_on=due_on).exists():
        values |= {"due_on": due_on, "reminders": 0}
    return Deadline.objects.update_or_create(docket=docket, step=step, ended_on=None, defaults=values)[0]


def meet(docket: Docket, step: str, on: date | None = None) -> Deadline | None:
    """Record that a step was taken, by default today. If it was late, the timeline says so. None if it was not owed."""
    deadline = docket.deadlines.filter(step=step, ended_on=None).first()
    if deadline is None:
        return None
    deadline.ended_on, deadline.is_met = on or clock.today(), True
    if deadline.due_on:
        deadline.days_late = calendar_of(deadline.party).lateness(deadline.due_on, deadline.ended_on)
    deadline.save()
    if deadline.days_late:
        dockets.record(docket, None, "deadline.met_late", _worded(_LATE, deadline))
    return deadline


def drop(docket: Docket, *steps: str) -> None:
    """End the deadlines of steps that no longer apply; with none named, all that are open."""
    waiting = docket.deadlines.filter(ended_on=None)
    (waiting.filter(step__in=steps) if steps else waiting).update(ended_on=clock.today())


def remind() -> None:
    """Send each reminder once: when the deadline is near, on its last day, and when it has passed."""
    calendar = cache(calendar_of)
    waiting = Deadline.objects.open().filter(reminders__lt=_OVERDUE).exclude(due_on=None)
    for deadline in waiting.select_related("docket"):
        stage = _stage(deadline, calendar(deadline.party))
        if stage > deadline.reminders:
            with transaction.atomic():
                if waiting.filter(pk=deadline.pk, reminders__lt=stage).update(reminders=stage):
                    _send(deadline, stage)


def _stage(deadline: Deadline, calendar: Calendar) -> int:
    today, due = clock.today(), deadline.due_on or date.max
    if today >= due:
        return _OVERDUE if today > due else _TODAY
    return _NEAR if today >= calendar.after(due, -REMINDER_DAYS) else 0


def _send(deadline: Deadline, stage: int) -> None:
    docket, text = deadline.docket, _worded(_REMINDERS[stage], deadline)
    if stage == _OVERDUE:
        dockets.record(docket, None, "deadline.passed", text, tell=[deadline.party])
    else:
        key, message = (
            f"deadline:{deadline.pk}:{deadline.due_on}:{stage}",
            dockets.ABOUT.format(title=docket.text, text=text),
        )
        notify(organisations_of([deadline.party]), key, message, docket.url)


def _worded(text: Text, deadline: Deadline) -> Text:
    label, party = Text.from_json(deadline.label), party_name(deadline.party)
    return text.format(label=label, party=party, day=deadline.due_on, days=deadline.days_late)
