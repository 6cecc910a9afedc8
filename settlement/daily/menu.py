from datetime import timedelta
from typing import Any

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.accounts.models import Role, User
from portal.days.models import MarketDay, Run
from portal.market import period_start
from portal.registry.models import agents_of
from portal.submissions.models import Submission
from portal.web.navigation import MenuEntry, Pending
from settlement.daily import first_day, next_days
from settlement.daily.board import stage
from settlement.daily.results import Position
from settlement.daily.views import CONCEPT_NAMES

MENU = [
    MenuEntry("board", _("Day board"), "runs:next-board", 10, dated=True),
    MenuEntry("results", _("Charges and credits"), "runs:latest", 30, dated=True),
    MenuEntry("results", _("Runs"), "runs:list", 45),
]
PANELS = {-10: first_day.panel, 10: next_days.panel}
_NEXT_STEP = (_("Watch the submissions for %(day)s"), _("Run the day %(day)s"), _("Review and publish %(day)s"))
_RECENT = timedelta(days=31)


def pending(user: User) -> list[Pending]:
    if user.role != Role.EOR:
        return []
    tomorrow = clock.today() + timedelta(days=1)
    span = (tomorrow - _RECENT, tomorrow)
    days = {tomorrow: MarketDay.of(tomorrow)} | {row.date: row for row in MarketDay.objects.filter(date__range=span)}
    filed = Submission.objects.filter(day__range=span).order_by().values_list("day", flat=True).distinct()
    runs = list(Run.objects.filter(date__range=span).defer("summary", "sources"))
    published = {run.date for run in runs if run.is_current}
    begun = {tomorrow, *filed, *(run.date for run in runs)} - next_days.dispatched(span)
    stages = [(day, stage(day, [run for run in runs if run.date == day.date])) for day in days.values()]
    return [
        Pending(
            _NEXT_STEP[step] % {"day": f"{day.date:%d/%m/%Y}"},
            reverse("runs:board", args=[day.date]),
            day.closes_at if day.is_open else None if day.date in published else period_start(day.date, 0),
        )
        for day, step in stages
        if step < len(_NEXT_STEP) and day.date in begun
    ]


def panel(request: Any) -> str | None:
    if not (run := Run.objects.current().first()):
        return None
    position = Position(run, agents_of(request.user))
    totals = [(code, label, position.totals[code]) for code, label in CONCEPT_NAMES.items()]
    context = {"run": run, "position": position, "totals": totals, "regional": request.user.is_regional}
    return render_to_string("runs/panel.html", context)
