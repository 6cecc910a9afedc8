"""Closing a month into its preliminary statement, and issuing the final one."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import groupby

from django.db.models import Max, Min, Q, Sum

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.days.models import Run
from portal.jobs.files import store
from portal.market import AREA_NAMES
from portal.months import last_day
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.tables.write import to_csv
from portal.text import Text
from settlement.carn.models import CarnDay, CarnHour
from settlement.carn.monthly_bills import bill_month, bills_of, demand_of, first_month_to_bill, lacking_demand
from settlement.deviations.models import DeviationDay
from settlement.ledger.calc.entries import Account, Holder
from settlement.ledger.days import post_refund_rounding
from settlement.ledger.models import Amounts, ClosedMonth, Line, Posting, last_closed_month
from settlement.ledger.posting import books
from settlement.ledger.rights import post_rights
from settlement.statements import layouts
from settlement.statements.models import IdleDay, Statement, Total
from settlement.statements.signals import statement_final

TOTALLED = ("kind", "code", "area", "concept", "is_adjustment")

_CLOSED = Text("The books are closed up to {month:%Y-%m}.", "Las cuentas están cerradas hasta {month:%m/%Y}.")
_UNDER_REVIEW = Text(
    "Issue the final statement of {month:%Y-%m} first.", "Emita primero el DTER definitivo de {month:%m/%Y}."
)
_EARLIER = Text(
    "Months close in order: close {month:%Y-%m} first.", "Los meses se cierran en orden: cierre primero {month:%m/%Y}."
)
_UNSETTLED = Text(
    "These days are not settled: {days}. Publish each one, or declare that it had no market.",
    "Estos días no están conciliados: {days}. Publique cada uno o declare que no tuvo mercado.",
)
_NO_DEMAND = Text(
    "Billing the CARN needs the month's demand of {area}.", "Para facturar el CARN falta la demanda del mes de {area}."
)
_NOT_UNDER_REVIEW = Text(
    "{month:%Y-%m} has no preliminary statement waiting to be made final.",
    "{month:%m/%Y} no tiene un DTER preliminar pendiente de emitirse como definitivo.",
)
_UNANSWERED = Text("Objections still unanswered: {count}.", "Objeciones aún sin responder: {count}.")
_NOT_PAST = Text(
    "Only a past day can be declared to have had no market.", "Solo un día pasado puede declararse sin mercado."
)
_NONE_IDLE = Text(
    "No day of that range is unsettled in this month.", "Ningún día de ese intervalo está sin conciliar en este mes."
)
_IDLE = Text(
    "Declared to have had no market: {days} of {month:%Y-%m}", "Declarados sin mercado: {days} de {month:%m/%Y}"
)
_ISSUED = {
    Statement.Stage.PRELIMINARY: Text(
        "The preliminary DTER of {month:%Y-%m} is open to objections",
        "El DTER preliminar de {month:%m/%Y} admite objeciones",
    ),
    Statement.Stage.FINAL: Text(
        "The final DTER of {month:%Y-%m} is issued", "Se emitió el DTER definitivo de {month:%m/%Y}"
    ),
}


def day_ranges(days: Iterable[date]) -> str:
    """Days of one month, as in "1–3, 7"."""
    runs = [[day for _, day in run] for _, run in groupby(enumerate(sorted(days)), lambda pair: pair[1].day - pair[0])]
    return ", ".join(f"{run[0].day}–{run[-1].day}" if len(run) > 1 else str(run[0].day) for run in runs)


def _settled_days(month: date) -> set[date]:
    """The month's days with a published run, with imported CARN in its place, or with a billed 2002 dispatch."""
    days = (month, last_day(month))
    runs = Run.objects.current().filter(date__range=days).values_list("date", flat=True)
    billed = DeviationDay.objects.filter(day__range=days, is_current=True).exclude(dispatch=None)
    return {*runs, *(row.day for rows in (CarnDay.objects.filter(day__range=days), billed) for row in rows)}


def _idle_days(month: date) -> dict[date, str]:
    """The days declared to have had no market, and not settled since, each with its reason."""
    idle = IdleDay.objects.filter(day__range=(month, last_day(month))).exclude(day__in=_settled_days(month))
    return dict(idle.order_by("day").values_list("day", "reason"))


def unsettled_days(month: date) -> list[date]:
    """The days that keep a month from closing: neither settled nor declared to have had no market."""
    accounted = _settled_days(month) | set(_idle_days(month))
    return [day for k in range(last_day(month).day) if (day := month + timedelta(k)) not in accounted]


def declare_idle(*, month: date, first: date, last: date, reason: str, user: User) -> list[date]:
    """Declare that the month's unsettled days from `first` to `last` had no market, and return them.

    The statement prints them with the reason.
    """
    with books():
        if (closed := last_closed_month()) and month <= closed:
            raise Refused(_CLOSED.format(month=closed))
        if not (days := [day for day in unsettled_days(month) if first <= day <= last]):
            raise Refused(_NONE_IDLE)
        if days[-1] >= clock.today():
            raise Refused(_NOT_PAST)
        IdleDay.objects.bulk_create(IdleDay(day=day, reason=reason, declared_by=user) for day in days)
        audit(user, "statement.idle_days", _IDLE.format(days=day_ranges(days), month=month))
    return days


def next_to_close() -> date | None:
    """The first open month that has anything to bill. Months with nothing need no statement."""
    closed = last_closed_month() or date.min
    posted = Posting.objects.filter(month__gt=closed).aggregate(first=Min("month"))["first"]
    return min(filter(None, (posted, first_month_to_bill(closed))), default=None)


def obstacles(month: date) -> list[Text]:
    """Why the month cannot close yet."""
    if (closed := last_closed_month()) and month <= closed:
        return [_CLOSED.format(month=closed)]
    return list(_obstacles_of_open(month))


def _obstacles_of_open(month: date) -> Iterator[Text]:
    if review := Statement.objects.under_review():
        yield _UNDER_REVIEW.format(month=review.month)
    if (first := next_to_close()) and first < month:
        yield _EARLIER.format(month=first)
    if days := unsettled_days(month):
        yield _UNSETTLED.format(days=day_ranges(days))
    for area in lacking_demand(bills_of(month), demand_of(month)):
        yield _NO_DEMAND.format(area=AREA_NAMES[area])


def close_month(month: date, user: User) -> Statement:
    """Post the monthly amounts, and issue the preliminary statement. Later postings go to the next month."""
    with books():
        if found := obstacles(month):
            raise Refused(Text(*(" ".join(reasons) for reasons in zip(*found, strict=True))))
        # A right may have been amended in the registry since its month closed.
        for stated in (*ClosedMonth.objects.values_list("month", flat=True), month):
            post_rights(stated, user, not_before=month)
        post_refund_rounding(month, user)
        bill_month(month, user)
        ClosedMonth.objects.create(month=month)
        hours = CarnHour.objects.filter(day__range=(month, last_day(month))).values_list(
            "day", *layouts.CARN.fields[1:]
        )
        return _issue(
            Statement(
                month=month,
                stage=Statement.Stage.PRELIMINARY,
                openings=openings_of(month),
                demand_kwh=demand_of(month),
                idle_days={str(day): reason for day, reason in _idle_days(month).items()},
                carn_hours=store(to_csv(layouts.CARN, layouts.CARN.frame(hours)), "carn.csv"),
            ),
            user,
        )


def issue_final(month: date, user: User) -> Statement:
    """Issue the final statement: the preliminary one, with the corrections that answered objections to it."""
    with books():
        review = Statement.objects.under_review()
        if review is None or review.month != month:
            raise Refused(_NOT_UNDER_REVIEW.format(month=month))
        if count := review.objections.unanswered().count():
            raise Refused(_UNANSWERED.format(count=count))
        kept = {name: getattr(review, name) for name in ("openings", "demand_kwh", "idle_days", "carn_hours")}
        final = _issue(Statement(month=month, stage=Statement.Stage.FINAL, **kept), user)
        statement_final.send(Statement, statement=final, user=user)
        return final


def openings_of(month: date) -> dict[str, int]:
    """The balances with which the compensation account and the CARN still to be billed start a month."""
    earlier = Line.objects.filter(kind__in=(Holder.CGC, Holder.CARN), month__lt=month)
    sums = earlier.values_list("kind", "code").annotate(Sum("amount_cents"))
    return {str(Account(kind, code)): int(cents) for kind, code, cents in sums}


def totals_of(lines: Amounts) -> dict[tuple[object, ...], int]:
    """The sum of the lines for each account and concept, with adjustments apart: by the fields of `TOTALLED`."""
    return {tuple(key): int(cents) for *key, cents in lines.values_list(*TOTALLED).annotate(Sum("amount_cents"))}


def _issue(statement: Statement, user: User) -> Statement:
    """Store a statement with its totals, and tell its agents, the OS/OMs and CRIE."""
    statement.issued_by, statement.last_posting = user, Posting.objects.aggregate(last=Max("pk"))["last"] or 0
    statement.save()
    Total.objects.bulk_create(
        Total(statement=statement, amount_cents=cents, **dict(zip(TOTALLED, key, strict=True)))
        for key, cents in totals_of(statement.lines).items()
    )
    news = _ISSUED[Statement.Stage(statement.stage)].format(month=statement.month)
    audit(user, f"statement.{statement.stage}", news)
    agents = statement.totals.filter(kind=Holder.AGENT).values("code")
    readers = Organisation.objects.filter(Q(role=Role.AGENT, code__in=agents) | Q(role__in=(Role.OSOM, Role.CRIE)))
    notify(readers, f"statement:{statement.pk}", news, statement.get_absolute_url())
    return statement
