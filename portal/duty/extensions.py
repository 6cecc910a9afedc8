"""EOR extends a day's gate, for a reason that everybody sees."""

from datetime import date, datetime

from django.db.models import F, Q
from django.urls import reverse

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, User
from portal.days.models import MarketDay, Run
from portal.duty.models import GateExtension
from portal.market import MARKET_TIME, period_start
from portal.notices.delivery import notify
from portal.problems import BadInput, Problem, Refused
from portal.text import Text
from portal.web.locks import exclusively

_EXTENDED = Text(
    "EOR extended the gate for {day:%d/%m/%Y} until {until:%d/%m/%Y %H:%M} (UTC−6). Reason: {reason}",
    "El EOR prorrogó la recepción del {day:%d/%m/%Y} hasta el {until:%d/%m/%Y %H:%M} (UTC−6). Motivo: {reason}",
)
_SEND_AGAIN = Text(
    "{text} — A file that was turned down as late must be sent again.",
    "{text} — Un archivo rechazado por tardío debe enviarse de nuevo.",
)
_PUBLISHED = Text(
    "{day:%d/%m/%Y} is already published. Reopen its gate from the day board instead, and run a redispatch.",
    "El {day:%d/%m/%Y} ya está publicado. Reabra su recepción desde el tablero del día y ejecute un redespacho.",
)
_BEGUN = Text(
    "{day:%d/%m/%Y} has already begun. Reopen its gate from the day board instead.",
    "El {day:%d/%m/%Y} ya comenzó. Reabra su recepción desde el tablero del día.",
)
_OUT_OF_RANGE = Text(
    "An extension ends in the future, after the present gate and before the day begins.",
    "Una prórroga termina en el futuro, después del cierre vigente y antes de que comience el día.",
)
_BETWEEN = Text(
    "Give a time after {first:%d/%m/%Y %H:%M}, and no later than {last:%d/%m/%Y %H:%M} (UTC−6).",
    "Indique una hora posterior al {first:%d/%m/%Y %H:%M}, y a más tardar el {last:%d/%m/%Y %H:%M} (UTC−6).",
)


def extend(day: date, until: datetime, reason: str, user: User) -> GateExtension:
    """Move an unpublished day's gate to a later time, even if it has already passed. Asking again changes nothing.

    Offers that a reopening fixed stay fixed.
    """
    with exclusively(f"day:{day}"):
        gate, begins = MarketDay.stored(day), period_start(day, 0)
        if same := GateExtension.objects.filter(day=gate, day__closes_at=until, until=until, reason=reason).first():
            return same
        if Run.objects.published().filter(date=day).exists():
            raise Refused(_PUBLISHED.format(day=day))
        if clock.now() >= begins:
            raise Refused(_BEGUN.format(day=day))
        if not (first := max(gate.closes_at, clock.now())) < until <= begins:
            remedy = _BETWEEN.format(first=first.astimezone(MARKET_TIME), last=begins)
            raise BadInput([Problem(_OUT_OF_RANGE, remedy, column="until")])
        had_passed = not gate.is_open
        extension = GateExtension.objects.create(day=gate, was=gate.closes_at, until=until, reason=reason, made_by=user)
        gate.closes_at = until
        gate.save(update_fields=["closes_at"])
        audit(user, "day.extended", text := announcement(extension))
        text = _SEND_AGAIN.format(text=text) if had_passed else text
        notify(Organisation.objects.all(), f"extended:{extension.pk}", text, reverse("duty:extensions"))
    return extension


def announcement(extension: GateExtension) -> Text:
    until = extension.until.astimezone(MARKET_TIME)
    return _EXTENDED.format(day=extension.day.date, until=until, reason=extension.reason)


def in_force(day: date | None = None) -> list[GateExtension]:
    """The extensions that are running, and the one that set this day's gate. Not those whose gate moved again."""
    shown = Q(until__gt=clock.now()) | Q(day__date=day)
    return list(GateExtension.objects.filter(shown, until=F("day__closes_at")).select_related("day").order_by("pk"))
