from collections.abc import Iterator
from datetime import datetime, time

from django.urls import reverse

from portal import clock
from portal.accounts.models import Role, User
from portal.exact import usd
from portal.market import MARKET_TIME
from portal.text import Text
from portal.web.language import say, say_later
from portal.web.navigation import MenuEntry, Pending
from portal.web.pages import Link
from settlement.cash.accounts import notices_url
from settlement.cash.book import Debtors, current_book
from settlement.cash.calc.references import notice_code, numbers_in
from settlement.cash.models import BankLine
from settlement.cash.orders import to_make, total_of
from settlement.cash.parties import own_party
from settlement.cash.section import SECTION
from settlement.ledger.models import Line

MENU = [MenuEntry("cash", say_later(SECTION), "cash:accounts", 15)]

_PAY = Text("Pay notice {code}: {amount:,} USD", "Pagar el aviso {code}: {amount:,} USD")
_MATCH = Text("Match the bank's movements: {count}", "Conciliar los movimientos del banco: {count}")
_ORDER = Text("Pay the creditors: {amount:,} USD", "Pagar a los acreedores: {amount:,} USD")
_CHASE = Text("Overdue notices to collect: {count}", "Avisos de cobro vencidos: {count}")


def pending(user: User) -> Iterator[Pending]:
    if party := own_party(user):
        for debt in Debtors([party]).debts_of[party]:
            if debt.unpaid:
                label = say(_PAY.format(code=notice_code(debt.number), amount=usd(debt.unpaid)))
                due = datetime.combine(debt.due_on, time(23, 59), MARKET_TIME)
                yield Pending(label, reverse("cash:notice", args=[debt.number]), due)
    elif user.role == Role.EOR:
        book, today = current_book(), clock.today()
        if count := BankLine.objects.filter(state=BankLine.State.OPEN).count():
            yield Pending(say(_MATCH.format(count=count)), reverse("cash:bank"))
        if cents := total_of(to_make(book, today)):
            yield Pending(say(_ORDER.format(amount=usd(cents))), reverse("cash:to-make"))
        if count := sum(debt.due_on < today and debt.unpaid > 0 for debt in book.debts.values()):
            yield Pending(say(_CHASE.format(count=count)), notices_url(state="overdue"))


def line_actions(line: Line, user: User) -> list[Link]:
    """A line of the cash book leads to its notice."""
    numbers = numbers_in(line.reference) if line.is_cash else []
    return [Link(notice_code(number), reverse("cash:notice", args=[number])) for number in numbers]
