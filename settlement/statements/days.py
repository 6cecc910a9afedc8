"""Which of a month's days are settled, which had no market, and which had one that is not in the ledger."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q
from django.urls import reverse

from auctions.dispatch_2002.models import Dispatch
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.jobs.models import Job
from portal.months import last_day
from portal.problems import Refused
from portal.text import Text
from settlement.carn.models import CarnDay
from settlement.deviations.models import DeviationDay
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, day_ranges, joined
from settlement.ledger.models import last_closed_month
from settlement.ledger.posting import books
from settlement.statements.models import IdleDay

CLOSED = Text("The books are closed up to {month:%Y-%m}.", "Las cuentas están cerradas hasta {month:%m/%Y}.")

_TITLE = Text("Days settled, or with no market", "Días conciliados o sin mercado")
_UNSETTLED = Text("These days are not settled: {days}.", "Estos días no están conciliados: {days}.")
_PUBLISH_OR_DECLARE = Text(
    "Publish each one, or declare that it had no market.", "Publique cada uno o declare que no tuvo mercado."
)
_UNBILLED = {
    "unpublished_days": (
        Text(
            "These days have a run that is not published, so their charges are not billed: {days}.",
            "Estos días tienen una corrida sin publicar, por lo que no se facturan sus cargos: {days}.",
        ),
        Text("Publish each one.", "Publique cada uno."),
    ),
    "unbilled_dispatches": (
        Text(
            "These days have a 2002 dispatch that is not billed: {days}.",
            "Estos días tienen un despacho de 2002 sin facturar: {days}.",
        ),
        Text("Post their deviations, which bill it.", "Asiente sus desviaciones, con las que se factura."),
    ),
    "imported_days": (
        Text(
            "These days have only imported CARN, so their energy, rent and refunds are not billed: {days}.",
            "Estos días solo tienen CARN importado, así que no se facturan su energía, rentas ni reintegros: {days}.",
        ),
        Text("Publish a run for each one.", "Publique una corrida de cada uno."),
    ),
}
_WAITING = Text(
    "These days have a solved redispatch that is not published, and are billed without it: {days}.",
    "Estos días tienen un redespacho resuelto sin publicar, y se facturan sin él: {days}.",
)
_HAD_A_MARKET = Text(
    "A day that had a market cannot be declared to have had none. {why}",
    "Un día que tuvo mercado no puede declararse sin él. {why}",
)
_NOT_PAST = Text(
    "Only a past day can be declared to have had no market.", "Solo un día pasado puede declararse sin mercado."
)
_NONE_IDLE = Text(
    "No day of that range is unsettled in this month.", "Ningún día de ese intervalo está sin conciliar en este mes."
)
_IDLE = Text(
    "Declared to have had no market: {days} of {month:%Y-%m}", "Declarados sin mercado: {days} de {month:%m/%Y}"
)


def _settled_days(first: date, last: date) -> set[date]:
    """The days with a published run, or with a billed 2002 dispatch."""
    runs = Run.objects.current().filter(date__range=(first, last))
    billed = DeviationDay.objects.filter(day__range=(first, last), is_current=True).exclude(dispatch=None)
    return {*runs.values_list("date", flat=True), *billed.values_list("day", flat=True)}


def unbilled_days(first: date, last: date) -> dict[date, str]:
    """The days that are known to have had a market and are not settled, each with the key of its gap."""
    span, solving = (first, last), Q(job__state__in=(Job.State.QUEUED, Job.State.RUNNING))
    runs = Run.objects.filter(Q(state=Run.State.SOLVED) | solving, date__range=span).values_list("date", flat=True)
    dispatches = Dispatch.objects.filter(Q(welfare_cents__isnull=False) | solving, day__range=span)
    found = (
        dict.fromkeys(CarnDay.objects.filter(day__range=span).values_list("day", flat=True), "imported_days")
        | dict.fromkeys([*runs, *dispatches.values_list("day", flat=True)], "unpublished_days")
        | dict.fromkeys(dispatches.filter(is_current=True).values_list("day", flat=True), "unbilled_dispatches")
    )
    settled = _settled_days(first, last)
    return {day: key for day, key in sorted(found.items()) if day not in settled}


def idle_days(month: date) -> dict[date, str]:
    """The days declared to have had no market, each with its reason. One that has been run since is left out."""
    span = (month, last_day(month))
    idle = IdleDay.objects.filter(day__range=span).exclude(day__in={*_settled_days(*span), *unbilled_days(*span)})
    return dict(idle.order_by("day").values_list("day", "reason"))


def unsettled_days(month: date) -> list[date]:
    """The days that are neither settled nor declared to have had no market."""
    accounted = _settled_days(month, last_day(month)) | set(idle_days(month))
    return [day for k in range(last_day(month).day) if (day := month + timedelta(k)) not in accounted]


def blank_days(month: date) -> list[date]:
    """The unsettled days with no sign of a market, which are those that can be declared to have had none."""
    unbilled = unbilled_days(month, last_day(month))
    return [day for day in unsettled_days(month) if day not in unbilled]


def declare_idle(*, month: date, first: date, last: date, reason: str, user: User) -> list[date]:
    """Declare that the month's blank days from `first` to `last` had no market, and return them.

    The statement prints them with the reason. A day with a solved run or with imported CARN stays unsettled.
    """
    with books():
        if (closed := last_closed_month()) and month <= closed:
            raise Refused(CLOSED.format(month=closed))
        if not (days := [day for day in blank_days(month) if first <= day <= last]):
            why = [gap.text for gap in _unbilled_gaps(max(first, month), min(last, last_day(month)))]
            raise Refused(_HAD_A_MARKET.format(why=joined(why, " ")) if why else _NONE_IDLE)
        if days[-1] >= clock.today():
            raise Refused(_NOT_PAST)
        IdleDay.objects.bulk_create(IdleDay(day=day, reason=reason, declared_by=user) for day in days)
        audit(user, "statement.idle_days", _IDLE.format(days=day_ranges(days), month=month))
    return days


def _unbilled_gaps(first: date, last: date) -> Iterator[Gap]:
    unbilled = unbilled_days(first, last)
    for key, (text, remedy) in _UNBILLED.items():
        if days := [day for day in unbilled if unbilled[day] == key]:
            yield Gap(key, CheckEffect.NEEDS_REASON, text.format(days=day_ranges(days)), remedy)


def check_days(month: date) -> ClosingCheck:
    last, gaps = last_day(month), []
    if blank := blank_days(month):
        gaps.append(Gap("days", CheckEffect.BLOCKS, _UNSETTLED.format(days=day_ranges(blank)), _PUBLISH_OR_DECLARE))
    gaps += _unbilled_gaps(month, last)
    solved = Run.objects.filter(state=Run.State.SOLVED, date__range=(month, last))
    if waiting := set(solved.filter(previous__is_current=True).values_list("date", flat=True)):
        gaps.append(Gap("unpublished_redispatches", CheckEffect.WARNS, _WAITING.format(days=day_ranges(waiting))))
    return ClosingCheck("days", _TITLE, last.day, last.day - len(unsettled_days(month)), gaps, reverse("runs:list"))
