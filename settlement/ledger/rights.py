"""Posts what holders pay for their rights each month. The revenue goes to the compensation account."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Min

from auctions.rights.models import Award, Call
from portal.accounts.models import User
from portal.days.models import Run
from portal.exact import mw, usd
from portal.months import add_months, last_day, month_name
from portal.registry.models import Right
from portal.text import Text
from settlement.ledger.calc.checks import joined
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.calc.rights import Tenure, payments
from settlement.ledger.dues import Due
from settlement.ledger.models import ClosedMonth
from settlement.ledger.posting import books

REVENUE_ACCOUNT = CGC

_PAYMENTS = Text("Payments for the rights of {month:%Y-%m}", "Pagos por los derechos de {month:%m/%Y}")
_PAYMENT = Text(
    "The payment of {month:%Y-%m} for {mw} MW from node {source} to node {sink}, called on {called}.",
    "Pago de {month:%m/%Y} por {mw} MW del nodo {source} al nodo {sink}, convocados el {called:%d/%m/%Y}.",
)
_PART = Text(
    "From day {first} to day {last}: {payment:,} USD × {days} ÷ {whole} days.",
    "Del día {first} al {last}: {payment:,} USD × {days} ÷ {whole} días.",
)
_FINANCIAL = Text(
    "The payment of {month:%Y-%m} for a financial right of {mw} MW, awarded in {call}.",
    "Pago de {month:%m/%Y} por un derecho financiero de {mw} MW, asignado en {call}.",
)
_SALE = Text(
    "{mw} MW of {month:%Y-%m} were sold in {call}: what was still to pay for them, less the proceeds.",
    "Se vendieron {mw} MW de {month:%m/%Y} en {call}: lo que faltaba pagar por ellos, menos el producto de la venta.",
)


def on_call_published(sender: Any, call: Call, user: User | None, **others: Any) -> None:
    for month in call.calendar:
        post_rights(month, user)


def post_rights(month: date, user: User | None, not_before: date | None = None) -> None:
    """Post a month's payments for rights."""
    with books():
        rights_due(month).post(user, not_before)


def rights_due(month: date) -> Due:
    """A month's payments for rights. The registry holds both the firm rights of auctions and those entered by hand."""
    entries = [*_registered(month), *_unregistered(month)]
    return Due(f"rights:{month_name(month)}", month, _PAYMENTS.format(month=month), entries)


def billed_months() -> list[date]:
    """The months whose rights should be in the ledger by now, with a statement of their own or without.

    They run from the first closed month to the last. An earlier one counts if a day of it has been published, as that
    day pays rent and refunds.
    """
    if not (closed := sorted(ClosedMonth.objects.values_list("month", flat=True))):
        return []
    months = [*Run.objects.current().filter(date__lt=closed[0]).dates("date", "month"), closed[0]]
    while months[-1] < closed[-1]:
        months.append(add_months(months[-1], 1))
    return months


def first_month_to_pay(after: date) -> date | None:
    """The first month after this one in which a right in the registry is to be paid for."""
    start = add_months(after, 1)
    first = Right.objects.between(start, None).filter(payment_cents__gt=0).aggregate(first=Min("valid_from"))["first"]
    return first and max(start, first.replace(day=1))


def payable_rights(month: date) -> list[Right]:
    """The registry's rows that hold on any day of a month, in order of date. A right that changes has several."""
    return list(Right.objects.between(month, last_day(month)).order_by("valid_from", "pk"))


def _registered(month: date) -> Iterator[Entry]:
    by_right, last = defaultdict(list), last_day(month)
    for row in payable_rights(month):
        tenure = Tenure(row.holder, max(row.valid_from, month), min(row.valid_to or last, last), row.payment_cents)
        by_right[row.right].append((row, tenure))
    for right, rows in by_right.items():
        for holder, cents in payments([tenure for _, tenure in rows]).items():
            why = joined((_why(row, tenure) for row, tenure in rows if row.holder == holder), " ")
            yield from _payment(holder, cents, right, why)


def _why(right: Right, tenure: Tenure) -> Text:
    path = {"source": right.injection_node, "sink": right.withdrawal_node}
    why = _PAYMENT.format(month=tenure.first, mw=mw(right.kw), called=right.called_on, **path)
    if tenure.days == (whole := last_day(tenure.first).day):
        return why
    span = {"first": tenure.first.day, "last": tenure.last.day, "days": tenure.days, "whole": whole}
    return joined([why, _PART.format(payment=usd(tenure.payment_cents), **span)], " ")


def _unregistered(month: date) -> Iterator[Entry]:
    """The auction amounts that no right in the registry carries: those of financial rights, and of sales."""
    for award in Award.objects.filter(month=month).exclude(unregistered_cents=0).select_related("bid", "call"):
        bid, call = award.bid, award.call.code
        why = (_SALE if bid.kind == "sale" else _FINANCIAL).format(month=month, mw=mw(award.kw), call=call)
        yield from _payment(bid.agent, award.unregistered_cents, bid.awarded_right or f"{call} {bid.code}", why)


def _payment(agent: str, cents: int, reference: str, why: Text) -> Iterator[Entry]:
    yield Entry(Account.agent(agent), Concept.RIGHT_PAYMENT, cents, reference=reference, explanation=why)
    yield Entry(REVENUE_ACCOUNT, Concept.AUCTION_REVENUE, -cents, reference=reference, explanation=why)
