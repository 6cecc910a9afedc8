from datetime import date

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal.web.columns import TextColumn, UsdColumn
from portal.web.language import say
from settlement.ledger.models import Line
from settlement.ledger.templatetags.ledger import on_account

WIDE_ONLY = {"cell": {"class": "wide-only"}}
"""Marks a column that a phone leaves out, so that the amount stays in sight."""


class MonthColumn(tables.Column):
    def render(self, value: date) -> str:
        return f"{value:%m/%Y}"


class LineTable(tables.Table):
    month = MonthColumn(_("Statement month"), attrs=WIDE_ONLY)
    day = tables.DateColumn("d/m/Y", verbose_name=_("Day"))
    period = tables.Column(_("Period"), attrs=WIDE_ONLY)
    account = TextColumn(_("Account"), accessor="account__name", attrs={})
    concept = tables.Column(_("Concept"))
    reference = tables.Column(_("Reference"), attrs=WIDE_ONLY)
    amount_cents = UsdColumn(_("Amount (USD)"), linkify=True)

    def render_amount_cents(self, record: Line) -> str:
        return on_account(record.amount_cents, record)

    def render_concept(self, record: Line) -> str:
        name = say(record.concept_name)
        return f"{name} · {_('adjustment')}" if record.is_adjustment else name
