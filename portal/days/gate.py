"""EOR closes a day's gate before its time, or reopens it. Agents and OS/OMs are told."""

from datetime import date, datetime

from django.urls import reverse

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.days.models import MarketDay
from portal.market import MARKET_TIME
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from portal.web.locks import exclusively

_CLOSED = Text("EOR closed the gate for {day:%d/%m/%Y}.", "El EOR cerró la recepción del {day:%d/%m/%Y}.")
_REOPENED = Text(
    "EOR reopened {day:%d/%m/%Y} until {until:%d/%m/%Y %H:%M}: {reason}",
    "El EOR reabrió el {day:%d/%m/%Y} hasta el {until:%d/%m/%Y %H:%M}: {reason}",
)
_PAST = Text("The new gate must be in the future.", "El nuevo cierre debe estar en el futuro.")


def close(day: date, user: User) -> MarketDay:
    """Stop taking declarations and offers for a day, from now. A day that is already closed stays as it is."""
    with exclusively(f"day:{day}"):
        if (row := MarketDay.stored(day)).is_open:
            _move(row, clock.now(), user, "day.closed", _CLOSED.format(day=day))
    return row


def reopen(day: date, until: datetime, reason: str, user: User) -> MarketDay:
    if until <= clock.now():
        raise Refused(_PAST)
    with exclusively(f"day:{day}"):
        text = _REOPENED.format(day=day, until=until.astimezone(MARKET_TIME), reason=reason)
        _move(row := MarketDay.stored(day), until, user, "day.reopened", text)
    return row


def _move(row: MarketDay, gate: datetime, user: User, action: str, text: Text) -> None:
    row.closes_at = gate
    row.save(update_fields=["closes_at"])
    audit(user, action, text)
    senders = Organisation.objects.filter(role__in=[Role.AGENT, Role.OSOM])
    notify(senders, f"{action}:{row.date}:{gate.timestamp()}", text, reverse("submissions:day", args=[row.date]))
