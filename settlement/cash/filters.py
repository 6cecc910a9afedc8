"""The filters of the lists, for pages and the API alike."""

from typing import Any

import django_filters
from django import forms

from portal import clock
from portal.text import Text
from portal.web.columns import SearchFilter
from portal.web.language import say_later
from settlement.cash.book import current_book
from settlement.cash.calc.references import numbers_in
from settlement.cash.models import BankLine, Payment, PaymentNotice
from settlement.ledger.forms import MonthFilter

_STATES = {
    "unpaid": Text("Unpaid", "Pendientes"),
    "overdue": Text("Overdue", "Vencidos"),
    "paid": Text("Paid", "Pagados"),
}


class _Search(SearchFilter):
    """Finds a row by its own code too."""

    def filter(self, rows: Any, value: str) -> Any:
        numbers = numbers_in(value or "", "PG" if rows.model is Payment else "AV")
        return rows.filter(pk__in=numbers) if numbers else super().filter(rows, value)


class PartyFilter(django_filters.FilterSet):
    party = django_filters.CharFilter(label="", widget=forms.HiddenInput)


class NoticeFilter(PartyFilter):
    month = MonthFilter(label=say_later(Text("DTER's month", "Mes del DTER")))
    state = django_filters.ChoiceFilter(
        label=say_later(Text("State", "Estado")),
        choices=[(code, say_later(name)) for code, name in _STATES.items()],
        method="in_state",
    )
    search = _Search("party", "name")

    class Meta:
        model = PaymentNotice
        fields = ()

    def in_state(self, rows: Any, name: str, state: str) -> Any:
        book = current_book()
        unpaid = [number for rows in (book.debts, book.claims) for number, row in rows.items() if row.unpaid > 0]
        if state == "paid":
            return rows.exclude(pk__in=unpaid)
        return rows.filter(pk__in=unpaid, **({"due_on__lt": clock.today()} if state == "overdue" else {}))


class PaymentFilter(PartyFilter):
    search = _Search("party", "reference")

    class Meta:
        model = Payment
        fields = ()


class BankLineFilter(django_filters.FilterSet):
    class Meta:
        model = BankLine
        fields = ("state",)
