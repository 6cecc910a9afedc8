"""The pages of objections to the lines of a preliminary statement."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.steps.pages import StepPage
from portal.web.access import SIGNED_IN
from portal.web.columns import SidedColumn, TextColumn
from portal.web.pages import Link, ListPage
from portal.web.templatetags.istmo import badge
from settlement.ledger.forms import MonthFilter
from settlement.ledger.tables import WIDE_ONLY, MonthColumn
from settlement.statements import steps
from settlement.statements.models import Objection
from settlement.statements.objections import taken_back


class ObjectionTable(tables.Table):
    id = tables.Column(_("Objection"), linkify=True, attrs={"td": {"class": "nowrap"}})
    state = tables.Column(_("State"))
    month = MonthColumn(_("Statement month"), accessor="line__month", attrs=WIDE_ONLY)
    account = TextColumn(_("Account"), accessor="line__account__name", attrs=WIDE_ONLY)
    concept = TextColumn(_("Concept"), accessor="line__concept_name", attrs=WIDE_ONLY)
    amount = SidedColumn(_("Amount (USD)"), accessor="line__amount_cents")
    claimed_cents = SidedColumn(_("Claimed (USD)"))

    def render_id(self, value: int) -> str:
        return gettext("Objection %(number)s") % {"number": value}

    def render_state(self, value: str, record: Objection) -> str:
        return badge(value, record.tone)


class ObjectionFilter(django_filters.FilterSet):
    month = MonthFilter("line__month", label=_("Statement month"))

    class Meta:
        model = Objection
        fields = ("state",)


class ObjectionList(ListPage):
    roles = SIGNED_IN
    title = _("Objections")
    queryset = Objection.objects.select_related("line")
    table_class = ObjectionTable
    filterset_class = ObjectionFilter
    empty = _("There are no objections. To raise one, open a line of a preliminary statement.")

    def back(self) -> Link:
        return Link(_("Monthly statements (DTER)"), reverse("statements:months"))


class RaisePage(StepPage):
    step = steps.OBJECT
    template_name = "statements/raise.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(line=self.targets[0], **kwargs)


class ObjectionPage(StepPage):
    step, roles = steps.ANSWER, SIGNED_IN
    template_name = "statements/objection.html"

    @property
    def objection(self) -> Objection:
        return self.targets[0]

    @property
    def title(self) -> str:
        return gettext("Objection %(number)s") % {"number": self.objection.pk}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        objection = self.objection
        others = Objection.objects.filter(line=objection.line).exclude(pk=objection.pk).exclude(correction_cents=0)
        return super().get_context_data(
            objection=objection, line=objection.line, taken_back=taken_back(objection), others=others, **kwargs
        )
