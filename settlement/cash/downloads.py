"""The files that both the pages and the API give."""

from datetime import date
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from portal import clock
from portal.accounts.models import User
from portal.text import Text
from portal.web.access import CRIE, EOR, SIGNED_IN
from portal.web.downloads import attachment, table_attachment
from portal.web.forms import DateField
from portal.web.language import say_later
from settlement.cash import accounts, orders
from settlement.cash.book import current_book
from settlement.cash.calc.tables import TRANSFERS
from settlement.cash.models import PaymentNotice, PaymentOrder


class DueByForm(forms.Form):
    due_by = DateField(label=say_later(Text("Notices due by", "Avisos que vencen hasta")), required=False)


def due_by(query: Any) -> date:
    if not (form := DueByForm(query)).is_valid():
        raise Http404
    return form.cleaned_data["due_by"] or clock.today()


def notice_file(user: User, query: Any, pk: int) -> HttpResponse:
    from settlement.cash.pdf import to_pdf

    notice = get_object_or_404(PaymentNotice.objects.visible_to(user), pk=pk)
    return attachment(to_pdf(notice), f"{notice.code}.pdf")


def ageing_file(user: User, query: Any, extension: str) -> HttpResponse:
    table = accounts.ageing_file(accounts.visible_standings(current_book(), user))
    return table_attachment([table], f"running-accounts-{clock.today():%Y%m%d}", extension)


def planned_file(user: User, query: Any, extension: str) -> HttpResponse:
    table = orders.planned_table(due_by(query))
    return table_attachment([(TRANSFERS, table)], f"payments-to-make-{clock.today():%Y%m%d}", extension)


def order_file(user: User, query: Any, pk: int, extension: str) -> HttpResponse:
    table = orders.order_table(get_object_or_404(PaymentOrder.objects.visible_to(user), pk=pk))
    return table_attachment([(TRANSFERS, table)], f"payment-order-{pk}", extension)


FILES = {
    "notice-pdf": ("cash/notices/<id:pk>/notice.pdf", notice_file, SIGNED_IN, "A payment notice, as a PDF."),
    "ageing-file": ("cash/accounts.<sheet:extension>", ageing_file, SIGNED_IN, "The running accounts, by age."),
    "planned-file": ("cash/to-make.<sheet:extension>", planned_file, EOR | CRIE, "The payments to make by `due_by`."),
    "order-file": ("cash/orders/<id:pk>/order.<sheet:extension>", order_file, EOR | CRIE, "An order, for the bank."),
}
"""Each file's route name, with its address, its maker, who may have it and its description."""
