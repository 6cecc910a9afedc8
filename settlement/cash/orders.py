"""The payments to make to creditors, and the file that takes them to the bank."""

from datetime import date

import pandas as pd

from portal import clock
from portal.accounts.models import User
from portal.exact import usd
from portal.problems import Refused
from portal.text import Text
from portal.web.language import say
from settlement.cash.book import Book
from settlement.cash.calc.references import notice_code
from settlement.cash.calc.shares import transfers
from settlement.cash.calc.tables import TRANSFERS
from settlement.cash.models import PaymentOrder, PayoutPart
from settlement.cash.parties import parties
from settlement.cash.payments import moving_cash, record
from settlement.cash.terms import beneficiaries
from settlement.ledger.calc.cash import CashConcept

_NOTHING = Text(
    "Nothing has been collected for the creditors' notices due by {day}.",
    "No hay nada cobrado para los avisos de pago que vencen hasta el {day:%d/%m/%Y}.",
)
_CHANGED = Text(
    "The payments to make now add up to {total:,} USD. Look at the list again.",
    "Los pagos por hacer suman ahora {total:,} USD. Revise la lista de nuevo.",
)


def to_make(book: Book, due_by: date) -> dict[str, dict[int, int]]:
    """What each creditor can be paid, by notice. Overpayments are their payers' money, and are never used."""
    cash = book.cash()
    return transfers(book.all_claims, due_by, cash.held - sum(max(0, cents) for cents in book.credits.values()))


def total_of(planned: dict[str, dict[int, int]]) -> int:
    return sum(sum(parts.values()) for parts in planned.values())


def order_payments(*, due_by: date | None = None, total_cents: int | None = None, user: User) -> PaymentOrder:
    """Record, as made today, the payments to the creditors whose notices are due by a day.

    `total_cents` is what the user saw. If the list has changed since, nothing is recorded.
    """
    today = clock.today()
    with moving_cash(user):
        if not (planned := to_make(Book(), due_by or today)):
            raise Refused(_NOTHING.format(day=due_by or today))
        if total_cents not in (None, total_of(planned)):
            raise Refused(_CHANGED.format(total=usd(total_of(planned))))
        order, known, accounts = PaymentOrder.objects.create(recorded_by=user), parties(), beneficiaries()
        for party, parts in planned.items():
            details = {"reference": _reference(parts), "named": list(parts), "beneficiary": accounts.get(party)}
            payment = record(CashConcept.PAYOUT, known[party], sum(parts.values()), today, user, order=order, **details)
            PayoutPart.objects.bulk_create(
                PayoutPart(payment=payment, notice_id=number, amount_cents=cents) for number, cents in parts.items()
            )
    return order


def _reference(parts: dict[int, int]) -> str:
    """The first notices that a transfer pays: a bank takes 140 characters."""
    return " ".join([notice_code(number) for number, cents in parts.items() if cents > 0][:12])


def planned_table(due_by: date) -> pd.DataFrame:
    """The payments that an order would now make."""
    known, accounts, rows = parties(), beneficiaries(), []
    for party, parts in to_make(Book(), due_by).items():
        into = (accounts[party].bank, accounts[party].bank_account) if party in accounts else ("", "")
        name = known[party].name or say(known[party].label)
        rows.append((clock.today(), party, name, *into, sum(parts.values()), "USD", _reference(parts)))
    return TRANSFERS.frame(rows)


def order_table(order: PaymentOrder) -> pd.DataFrame:
    """An order's payments, less those reversed since, each with its own code at the start of its reference."""
    known, rows = parties(), []
    for paid in order.payments.filter(reversal=None).select_related("beneficiary").order_by("pk"):
        into = (paid.beneficiary.bank, paid.beneficiary.bank_account) if paid.beneficiary else ("", "")
        name = known[paid.party].name or say(known[paid.party].label)
        rows.append((paid.day, paid.party, name, *into, paid.amount_cents, "USD", f"{paid.code} {paid.reference}"))
    return TRANSFERS.frame(rows)
