"""Posts what holders pay for their rights each month. The revenue goes to the compensation account."""

from datetime import date, timedelta

from auctions.rights.months import add_months, month_name
from portal.accounts.models import User
from portal.exact import mw
from portal.registry.models import Right
from portal.text import Text
from settlement.ledger.entries import CGC, Account, Concept, Entry
from settlement.ledger.posting import books, post

REVENUE_ACCOUNT = CGC

_PAYMENTS = Text("Payments for the rights of {month:%Y-%m}", "Pagos por los derechos de {month:%m/%Y}")
_PAYMENT = Text(
    "The payment of {month:%Y-%m} for {mw} MW from node {source} to node {sink}, called on {called}.",
    "Pago de {month:%m/%Y} por {mw} MW del nodo {source} al nodo {sink}, convocados el {called:%d/%m/%Y}.",
)


def post_rights(month: date, user: User | None) -> None:
    """From the registry, which holds both the rights awarded in auctions and those entered by hand."""
    with books():
        entries = [entry for right in payable_rights(month) for entry in _payment(right, month)]
        description = _PAYMENTS.format(month=month)
        post(source=f"rights:{month_name(month)}", entries=entries, month=month, description=description, user=user)


def payable_rights(month: date) -> list[Right]:
    """A right that changes within a month is paid for once, as it stood when the month began."""
    rows = Right.objects.between(month, add_months(month, 1) - timedelta(1)).order_by("-valid_from")
    return list({row.right: row for row in rows}.values())


def _payment(right: Right, month: date) -> list[Entry]:
    why = _PAYMENT.format(
        month=month, mw=mw(right.kw), source=right.injection_node, sink=right.withdrawal_node, called=right.called_on
    )
    sides = ((Account.agent(right.holder), Concept.RIGHT_PAYMENT, 1), (REVENUE_ACCOUNT, Concept.AUCTION_REVENUE, -1))
    return [
        Entry(account, concept, sign * right.payment_cents, reference=right.right, explanation=why)
        for account, concept, sign in sides
    ]
