"""What upheld objections should have left in the ledger, and a month's check of its days and of the months before."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Min
from django.urls import reverse

from auctions.dispatch_2002.models import Dispatch
from portal.months import add_months, month_ranges
from portal.text import Text
from settlement.carn.models import BaseCharge
from settlement.carn.monthly_bills import first_month_to_bill
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap
from settlement.ledger.dues import Due, Reread
from settlement.ledger.models import Posting, last_closed_month
from settlement.ledger.rights import first_month_to_pay
from settlement.statements.days import check_days, unbilled_days
from settlement.statements.models import Objection, Statement
from settlement.statements.objections import corrections_due

ORDER = 10

_TITLE = Text("Earlier months closed", "Meses anteriores cerrados")
_UNDER_REVIEW = Text(
    "Issue the final statement of {month:%Y-%m} first.", "Emita primero el DTER definitivo de {month:%m/%Y}."
)
_EARLIER = Text(
    "Months close in order: close {month:%Y-%m} first.", "Los meses se cierran en orden: cierre primero {month:%m/%Y}."
)
_SKIPPED = Text(
    "These months close with no statement, as nothing was posted for them: {months}.",
    "Estos meses se cierran sin DTER, pues no se asentó nada en ellos: {months}.",
)
_SUPPLY = Text(
    "They lack their base charges, or have days that were run and not billed. Supply those, and close them first.",
    "Les faltan sus cargos base o tienen días ejecutados sin facturar. Complételos y ciérrelos primero.",
)
_CORRECTIONS = Text("Objections' corrections that stand", "Correcciones por objeciones que subsisten")
_TAKEN_BACK = Text(
    "Corrections of earlier objections taken back, as their lines' sources were corrected too: {count}.",
    "Correcciones de objeciones anteriores que se retiran, pues también se corrigió la fuente de su línea: {count}.",
)
_IF_OTHER_CAUSE = Text(
    "Where the two had different causes, post a correction by resolution.",
    "Si las causas fueron distintas, asiente una corrección por resolución.",
)


def dues(reread: Reread) -> Iterator[Due]:
    return corrections_due(Objection.objects.all())


def next_to_close() -> date | None:
    """The first open month that has anything to bill. Months with nothing need no statement.

    Rights count only after the first closing, since a portal may come into use while they are in force.
    """
    closed = last_closed_month()
    after = closed or date.min
    posted = Posting.objects.filter(month__gt=after).aggregate(first=Min("month"))["first"]
    dispatched = Dispatch.objects.filter(is_current=True, day__gte=add_months(after, 1)).dates("day", "month").first()
    months = posted, dispatched, first_month_to_bill(after), closed and first_month_to_pay(closed)
    return min(filter(None, months), default=None)


def checks(month: date) -> Iterator[ClosingCheck]:
    yield _check_order(month)
    yield check_days(month)
    yield from check_corrections(month)


def check_corrections(month: date) -> Iterator[ClosingCheck]:
    """A line only for a month that takes back an objection's correction."""
    changed = Posting.objects.filter(month=month, source__startswith="objection:", sequence__gt=1)
    if count := changed.values("source").distinct().count():
        gap = Gap("corrections_taken_back", CheckEffect.WARNS, _TAKEN_BACK.format(count=count), _IF_OTHER_CAUSE)
        yield ClosingCheck("objections", _CORRECTIONS, count, 0, [gap], reverse("statements:objections"))


def _check_order(month: date) -> ClosingCheck:
    closed, skipped, gaps = last_closed_month(), [], []
    while closed and (closed := add_months(closed, 1)) < month:
        skipped.append(closed)
    if review := Statement.objects.under_review():
        gaps.append(Gap("under_review", CheckEffect.BLOCKS, _UNDER_REVIEW.format(month=review.month)))
    if (first := next_to_close()) and first < month:
        gaps.append(Gap("earlier_month", CheckEffect.BLOCKS, _EARLIER.format(month=first)))
    elif skipped:
        text = _SKIPPED.format(months=month_ranges(skipped))
        lacking = BaseCharge.objects.filter(month__lt=month).exists() or unbilled_days(skipped[0], month - timedelta(1))
        gaps.append(
            Gap(
                "skipped_months", *((CheckEffect.NEEDS_REASON, text, _SUPPLY) if lacking else (CheckEffect.WARNS, text))
            )
        )
    issued = Statement.objects.filter(stage=Statement.Stage.FINAL).count()
    waiting = bool(review) + (len(skipped) or bool(first and first < month))
    return ClosingCheck("months", _TITLE, issued + waiting, issued, gaps, reverse("statements:months"))
