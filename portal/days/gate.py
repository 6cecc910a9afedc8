"""EOR closes a day's gate before its time, or reopens it. Agents and OS/OMs are told."""

from datetime import date, datetime

from django.urls import reverse

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.days import embargo
from portal.days.models import MarketDay
from portal.market import MARKET_TIME
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.text import Text
from portal.web.locks import exclusively

_CLOSED = Text("EOR closed the gate for {day:%d/%m/%Y}.", "El EOR cerró la recepción del {day:%d/%m/%Y}.")
_REOPENED = Text(
    "EOR reopened {day:%d/%m/%Y} until {until:%d/%m/%Y %H:%M}: {reason} {offers}",
    "El EOR reabrió el {day:%d/%m/%Y} hasta el {until:%d/%m/%Y %H:%M}: {reason} {offers}",
)
_FIXED = Text("Offers may not change.", "Las ofertas no pueden cambiar.")
_FREE = Text("Offers may change. {warning}", "Las ofertas pueden cambiar. {warning}")
_WERE_PUBLIC = Text(
    "This day's offers have been public since {since:%d/%m/%Y %H:%M}: whoever offers again may have read the others'.",
    "Las ofertas de este día han sido públicas desde el {since:%d/%m/%Y %H:%M}: quien oferte de nuevo pudo leer las "
    "ajenas.",
)
_WILL_BE_PUBLIC = Text(
    "This day's offers become public on {since:%d/%m/%Y %H:%M}: whoever offers after that may have read the others'.",
    "Las ofertas de este día serán públicas el {since:%d/%m/%Y %H:%M}: quien oferte después habrá podido leer las "
    "ajenas.",
)
_PAST = Text("The new gate must be in the future.", "El nuevo cierre debe estar en el futuro.")


def close(day: date, user: User) -> MarketDay:
    """Stop taking declarations and offers for a day, from now. A day that is already closed stays as it is."""
    with exclusively(f"day:{day}"):
        if (row := MarketDay.stored(day)).is_open:
            _move(row, clock.now(), user, "day.closed", _CLOSED.format(day=day))
    return row


def exposure(day: date, until: datetime) -> Text | None:
    """The warning that a day's offers have been public, or will be before a new gate at `until`."""
    if (since := embargo.public_since(day)) is None or since > until:
        return None
    return (_WERE_PUBLIC if since <= clock.now() else _WILL_BE_PUBLIC).format(since=since.astimezone(MARKET_TIME))


def reopen(day: date, until: datetime, reason: str, user: User, offers_may_change: bool = True) -> MarketDay:
    """Take files again until a new gate. The notice and the audit trail say whether offers may change."""
    if until <= clock.now():
        raise Refused(_PAST)
    with exclusively(f"day:{day}"):
        row = MarketDay.stored(day)
        row.offers_close_at = None if offers_may_change else min(row.offers_close_at or row.closes_at, clock.now())
        offers = _FREE.format(warning=exposure(day, until) or "") if offers_may_change else _FIXED
        text = _REOPENED.format(day=day, until=until.astimezone(MARKET_TIME), reason=reason, offers=offers)
        _move(row, until, user, "day.reopened", Text(*(words.strip() for words in text)))
    return row


def _move(row: MarketDay, gate: datetime, user: User, action: str, text: Text) -> None:
    row.closes_at = gate
    row.save(update_fields=["closes_at", "offers_close_at"])
    audit(user, action, text)
    senders = Organisation.objects.filter(role__in=[Role.AGENT, Role.OSOM])
    key = f"{action}:{row.date}:{gate.timestamp()}:{row.offers_close_at is None}"
    notify(senders, key, text, reverse("submissions:day", args=[row.date]))
