"""Posts what holders pay for their rights each month. The revenue goes to the compensation account."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from auctions.rights.models import Award, Call
from portal.accounts.models import User
from portal.exact import mw
from portal.months import add_months, month_name
from portal.registry.models import Right
from portal.text import Text
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.posting import books, post

REVENUE_ACCOUNT = CGC

_PAYMENTS = Text("Payments for the rights of {month:%Y-%m}", "Pagos por los derechos de {month:%m/%Y}")
_PAYMENT = Text(
    "The payment of {month:%Y-%m} for {mw} MW from node {source} to node {sink}, called on {called}.",
    "Pago de {month:%m/%Y} por {mw} MW del nodo {source} al nodo {sink}, convocados el {called:%d/%m/%Y}.",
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
    """Post a month's payments for rights.

    The registry holds both the firm rights awarded in auctions and those entered by hand.
    """
    with books():
        post(
            source=f"rights:{month_name(month)}",
            entries=[*_registered(month), *_unregistered(month)],
            month=month,
            description=_PAYMENTS.format(month=month),
            user=user,
            not_before=not_before,
        )


def payable_rights(month: date) -> list[Right]:
    """The rights that are paid for in a month.

    A right that changes within a month is paid for once, as it stood when the month began.
    """
    rows = Right.objects.between(month, add_months(month, 1) - timedelta(1)).order_by("-valid_from")
    return list({row.right: row for row in rows}.values())


def _registered(month: date) -> Iterator[Entry]:
    for right in payable_rights(month):
        path = {"source": right.injection_node, "sink": right.withdrawal_node}
        why = _PAYMENT.format(month=month, mw=mw(right.kw), called=right.called_on, **path)
        yield from _payment(right.holder, right.payment_cents, right.right, why)


def _unregistered(month: date) -> Iterator[Entry]:
    """The auction amounts that no right in the registry carries: those of financial rights, and of sales."""
    for award in Award.objects.filter(month=month).exclude(unregistered_cents=0).select_related("bid", "call"):
        bid, call = award.bid, award.call.code
        why = (_SALE if bid.kind == "sale" else _FINANCIAL).format(month=month, mw=mw(award.kw), call=call)
        yield from _payment(bid.agent, award.unregistered_cents, bid.awarded_right or f"{call} {bid.code}", why)


def _payment(agent: str, cents: int, reference: str, why: Text) -> Iterator[Entry]:
    yield Entry(Account.agent(agent), Concept.RIGHT_PAYMENT, cents, reference=reference, explanation=why)
    yield Entry(REVENUE_ACCOUNT, Concept.AUCTION_REVENUE, -cents, reference=reference, explanation=why)
