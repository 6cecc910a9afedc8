"""Posts each past month's late interest, and tells debtors of a notice that has fallen overdue."""

from datetime import date, timedelta

from portal import clock
from portal.exact import usd
from portal.notices.delivery import notify
from portal.text import Text
from settlement.cash.book import Debtors
from settlement.cash.models import PaymentNotice
from settlement.cash.parties import parties
from settlement.cash.postings import post_interest
from settlement.ledger.posting import books

_OVERDUE = Text(
    "Notice {code} is overdue: {amount:,} USD to pay", "El aviso {code} está vencido: {amount:,} USD a pagar"
)
_done: set[date] = set()
"""The day on which this process last did it. Doing it again changes nothing, and only takes time."""


def tick() -> None:
    if (today := clock.today()) not in _done:
        start_day(today)
        _done.clear()
        _done.add(today)


def start_day(today: date) -> None:
    with books():
        post_interest(None)
    recent = PaymentNotice.objects.filter(amount_cents__gt=0, due_on__lt=today, due_on__gte=today - timedelta(7))
    if notices := list(recent):
        debts, known = Debtors({notice.party for notice in notices}).debts, parties()
        for notice in notices:
            if unpaid := debts[notice.pk].unpaid:
                news = _OVERDUE.format(code=notice.code, amount=usd(unpaid))
                notify(known[notice.party].organisations(), f"overdue:{notice.pk}", news, notice.get_absolute_url())
