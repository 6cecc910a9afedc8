"""Rechecks the cash book against the statements, the notices, the payments and the bank's lines."""

from collections import Counter
from collections.abc import Iterator

from django.db.models import Count, Max, Sum

from portal import clock
from portal.exact import usd
from portal.text import Text
from settlement.cash.bank_lines import shows
from settlement.cash.book import Book
from settlement.cash.calc.interest import by_month
from settlement.cash.issuing import nets_of
from settlement.cash.models import BankLine, PaymentNotice
from settlement.cash.postings import BANK, INTEREST, charged, interest_posted_on
from settlement.ledger.calc.entries import Account
from settlement.ledger.models import Line
from settlement.ledger.posting import books
from settlement.statements.models import Statement

_GAP = Text("The numbers of the payment notices have a gap.", "La numeración de los avisos tiene un salto.")
_NOTICES = Text(
    "The payment notices of {month:%Y-%m} do not equal the net amounts of its final statement.",
    "Los avisos de {month:%m/%Y} no coinciden con los montos netos de su DTER definitivo.",
)
_CASH = Text(
    "Cash received, {received:,} USD, is not cash paid, {paid:,}, plus cash held, {held:,}.",
    "Lo recibido, {received:,} USD, no es igual a lo pagado, {paid:,}, más lo retenido, {held:,}.",
)
_BALANCE = Text(
    "{account}: the cash book has {posted:,} USD, but the notices and payments give {due:,}.",
    "{account}: el libro de cobros y pagos tiene {posted:,} USD, pero los avisos y pagos dan {due:,}.",
)
_LINE = Text(
    "Bank movement {code} does not equal its payment, {payment}.",
    "El movimiento bancario {code} no coincide con su pago, {payment}.",
)


def problems() -> list[Text]:
    with books():
        return [*_of_notices(), *_of_balances(), *_of_bank_lines()]


def _of_notices() -> Iterator[Text]:
    numbers = PaymentNotice.objects.aggregate(count=Count("pk"), last=Max("pk"))
    if numbers["count"] != (numbers["last"] or 0):
        yield _GAP
    first = PaymentNotice.objects.order_by("pk").first()
    finals = Statement.objects.filter(stage=Statement.Stage.FINAL) if first else ()
    for statement in finals:
        billed = dict(PaymentNotice.objects.filter(month=statement.month).values_list("party", "amount_cents"))
        is_earlier = not billed and first is not None and statement.issued_at <= first.recorded_at
        if not is_earlier and billed != nets_of(statement):
            yield _NOTICES.format(month=statement.month)


def _of_balances() -> Iterator[Text]:
    days = interest_posted_on()
    book = Book(max([clock.today(), *days.values()]))
    cash = book.cash()
    if cash.received != cash.paid + cash.held:
        yield _CASH.format(received=usd(cash.received), paid=usd(cash.paid), held=usd(cash.held))
    due = Counter({Account.parse(party).running: row.balance for party, row in book.standings(30).items()})
    due[BANK] = cash.held
    for party, debts in book.debts_of.items():
        for debt in debts:
            interest = sum(by_month(charged(debt, days.get(debt.month, debt.issued_on))).values())
            due[Account.parse(party).running] -= debt.interest - interest
            due[INTEREST] -= interest - debt.interest_paid
    sums = Line.everything.in_book(cash=True).values_list("kind", "code").annotate(Sum("amount_cents"))
    posted = Counter({Account(kind, code): int(cents) for kind, code, cents in sums})
    for account in sorted({*due, *posted}):
        if due[account] != posted[account]:
            yield _BALANCE.format(account=account.name, posted=usd(posted[account]), due=usd(due[account]))


def _of_bank_lines() -> Iterator[Text]:
    for line in BankLine.objects.exclude(payment=None).select_related("payment"):
        if line.payment and not shows(line, line.payment):
            yield _LINE.format(code=line, payment=line.payment)
