"""Files the standing orders. An hour before a gate, reminds those who owe a file. When it passes, says so."""

from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.urls import reverse

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role
from portal.days.models import MarketDay
from portal.market import MARKET_TIME
from portal.notices.delivery import notify
from portal.submissions import standing_orders
from portal.submissions.arrivals import arrivals
from portal.submissions.notices import tell_of_unmatched
from portal.text import Text

WARNING = timedelta(hours=1)

_REMINDER = Text(
    "The gate for {day:%d/%m/%Y} closes at {gate:%H:%M}, and a file of yours is still missing.",
    "La recepción del {day:%d/%m/%Y} cierra a las {gate:%H:%M} y aún falta un archivo suyo.",
)
_CLOSED = Text("The gate for {day:%d/%m/%Y} has closed.", "Cerró la recepción del {day:%d/%m/%Y}.")


def tick() -> None:
    now = clock.now()
    MarketDay.stored(clock.today() + timedelta(days=1))
    standing_orders.file_due()
    with transaction.atomic():
        for day in _claimed("reminded_for", closes_at__gt=now, closes_at__lte=now + WARNING):
            owing = [sender.organisation for sender in arrivals(day.date).senders if sender.missing]
            text = _REMINDER.format(day=day.date, gate=day.closes_at.astimezone(MARKET_TIME))
            notify(owing, f"gate:{day.date}:{day.closes_at}", text, reverse("submissions:day", args=[day.date]))
        for day in _claimed("announced_for", closes_at__lte=now, closes_at__gt=now - timedelta(days=1)):
            audit(None, "day.gate_passed", text := _CLOSED.format(day=day.date))
            operator = Organisation.objects.filter(role=Role.EOR)
            notify(operator, f"closed:{day.date}:{day.closes_at}", text, reverse("runs:board", args=[day.date]))
            tell_of_unmatched(day.date)


def _claimed(field: str, **which: object) -> Iterator[MarketDay]:
    """The days whose present gate has not been dealt with, marked in `field` so that only one caller gets each."""
    waiting = MarketDay.objects.filter(**which).exclude(**{f"{field}__isnull": False, field: F("closes_at")})
    for day in list(waiting):
        if waiting.filter(pk=day.pk).update(**{field: F("closes_at")}):
            yield day
