from datetime import date

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal.web.columns import TextColumn, UsdColumn
from portal.web.language import say
from settlement.ledger.models import Line


class MonthColumn(tables.Column):
    def render(self, value: date) -> str:
        return f"{value:%m/%Y}"


class LineTable(tables.Table):
    month = MonthColumn(_("Statement month"))
    day = tables.DateColumn("d/m/Y", verbose_name=_("Day"))
    period = tables.Column(_("Period"))
    account = TextColumn(_("Account"), accessor="account__name")
    concept = tables.Column(_("Concept"))
    reference = tables.Column(_("Reference"))
    amount_cents = UsdColumn(_("Amount (USD)"), linkify=True)

    def render_concept(self, record: Line) -> str:
        name = say(record.concept_name)
        return f"{name} · {_('adjustment')}" if record.is_adjustment else name
