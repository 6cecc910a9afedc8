"""Closing a month into its preliminary statement, and issuing the final one."""

from collections.abc import Mapping
from datetime import date

from django.db.models import Max, Q, Sum
from django.urls import reverse

from portal.accounts.audit import audit
from portal.accounts.models import Organisation, Role, User
from portal.jobs.files import store
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.months import last_day
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.progress import Progress, share_of, silent
from portal.tables.write import to_csv
from portal.text import Text
from settlement.carn.models import CarnHour
from settlement.carn.monthly_bills import bill_month, demand_of
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, day_ranges
from settlement.ledger.calc.entries import Account, Holder
from settlement.ledger.models import Amounts, ClosedMonth, Line, Posting, last_closed_month
from settlement.ledger.posting import books
from settlement.statements import layouts
from settlement.statements.checklist import accepted_gaps, checklist, closing_dues, gaps_of, obstacles_in
from settlement.statements.days import CLOSED, declare_idle, idle_days, unsettled_days
from settlement.statements.expected import check_corrections, next_to_close
from settlement.statements.models import Statement, Total
from settlement.statements.signals import statement_final

__all__ = ["close_month", "day_ranges", "declare_idle", "issue_final", "next_to_close", "open_gaps", "unsettled_days"]

TOTALLED = ("kind", "code", "area", "concept", "is_adjustment")

QUICK_LINES = 2000
"""A month with more ledger lines than this is closed from its page by a background job, which shows its progress."""

_JOB = Text("Closing {month:%Y-%m}", "Cierre de {month:%m/%Y}")
_POSTING = Text("Posting the month's rights and charges", "Asentando los derechos y cargos del mes")
_ISSUING = Text("Issuing the preliminary statement", "Emitiendo el DTER preliminar")
_NOT_UNDER_REVIEW = Text(
    "{month:%Y-%m} has no preliminary statement waiting to be made final.",
    "{month:%m/%Y} no tiene un DTER preliminar pendiente de emitirse como definitivo.",
)
_UNANSWERED = Text("Objections still unanswered: {count}.", "Objeciones aún sin responder: {count}.")
_ISSUED = {
    Statement.Stage.PRELIMINARY: Text(
        "The preliminary DTER of {month:%Y-%m} is open to objections",
        "El DTER preliminar de {month:%m/%Y} admite objeciones",
    ),
    Statement.Stage.FINAL: Text(
        "The final DTER of {month:%Y-%m} is issued", "Se emitió el DTER definitivo de {month:%m/%Y}"
    ),
}


def open_gaps(month: date) -> list[Gap]:
    """The gaps with which an open month closes only if each is given a reason."""
    return gaps_of(checklist(month), CheckEffect.NEEDS_REASON)


def obstacles(month: date) -> list[Text]:
    """Why the month cannot close as it is, with no reason given."""
    try:
        return obstacles_in(_checks_if_open(month), {})
    except Refused as refusal:
        return [refusal.reason]


def _checks_if_open(month: date, progress: Progress = silent) -> list[ClosingCheck]:
    if (closed := last_closed_month()) and month <= closed:
        raise Refused(CLOSED.format(month=closed))
    return checklist(month, progress)


def close_month(
    month: date, user: User, reasons: Mapping[str, str] | None = None, progress: Progress = silent
) -> Statement:
    """Post the monthly amounts, and issue the preliminary statement. Later postings go to the next month.

    `reasons` explain the month's gaps, by their keys. It is one transaction, so a fault leaves the month wholly open.
    """
    with books():
        gaps = accepted_gaps(_checks_if_open(month, share_of(progress, 0, 0.5)), reasons or {})
        progress(0.5, _POSTING)
        for due in closing_dues(month):
            due.post(user, not_before=month)
        bill_month(month, user)
        # What was just posted may itself have taken back a correction.
        for gap in accepted_gaps([*check_corrections(month)], {}):
            kept = next((old for old in gaps if old["key"] == gap["key"]), None)
            gaps = [*(old for old in gaps if old is not kept), gap | {"reason": kept["reason"] if kept else ""}]
        ClosedMonth.objects.create(month=month)
        progress(0.8, _ISSUING)
        hours = CarnHour.objects.filter(day__range=(month, last_day(month))).values_list(
            "day", *layouts.CARN.fields[1:]
        )
        return _issue(
            Statement(
                month=month,
                stage=Statement.Stage.PRELIMINARY,
                openings=openings_of(month),
                demand_kwh=demand_of(month),
                idle_days={str(day): reason for day, reason in idle_days(month).items()},
                gaps=gaps,
                carn_hours=store(to_csv(layouts.CARN, layouts.CARN.frame(hours)), "carn.csv"),
            ),
            user,
        )


def start_closing(month: date, user: User, reasons: Mapping[str, str] | None = None) -> Job:
    """Close a month in the background. One that cannot close is refused at once."""
    accepted_gaps(_checks_if_open(month), reasons or {})
    return enqueue(
        f"{__name__}.{run_closing.__name__}",
        title=_JOB.format(month=month),
        user=user,
        next_url=reverse("statements:month", args=[month]),
        month=str(month),
        user_id=user.pk,
        reasons=dict(reasons or {}),
    )


def run_closing(progress: Progress, *, month: str, user_id: int, reasons: dict[str, str]) -> None:
    """The job. If it runs again after the month has closed, it does nothing."""
    which = date.fromisoformat(month)
    if not Statement.objects.filter(month=which, issued_by=user_id).exists():
        close_month(which, User.objects.get(pk=user_id), reasons, progress)


def close_or_start(
    month: date, user: User, reasons: Mapping[str, str] | None = None, background: bool = False
) -> Statement | Job:
    return (start_closing if background else close_month)(month, user, reasons)


def is_long(month: date) -> bool:
    return Line.objects.filter(month=month).count() > QUICK_LINES


def issue_final(month: date, user: User) -> Statement:
    """Issue the final statement: the preliminary one, with the corrections that answered objections to it."""
    with books():
        review = Statement.objects.under_review()
        if review is None or review.month != month:
            raise Refused(_NOT_UNDER_REVIEW.format(month=month))
        if count := review.objections.unanswered().count():
            raise Refused(_UNANSWERED.format(count=count))
        kept = {name: getattr(review, name) for name in ("openings", "demand_kwh", "idle_days", "gaps", "carn_hours")}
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
