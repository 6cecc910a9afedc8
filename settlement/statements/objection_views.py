from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from portal.web.access import AGENT, EOR, OSOM, SIGNED_IN
from portal.web.columns import TextColumn, UsdColumn
from portal.web.pages import FormPage, Link, ListPage
from portal.web.templatetags.istmo import badge
from settlement.ledger.forms import MonthFilter
from settlement.ledger.models import Line
from settlement.ledger.tables import WIDE_ONLY, MonthColumn
from settlement.statements.forms import AnswerForm, ObjectionForm
from settlement.statements.models import Objection
from settlement.statements.objections import answer_objection, raise_objection


class ObjectionTable(tables.Table):
    id = tables.Column(_("Objection"), linkify=True, attrs={"td": {"class": "nowrap"}})
    state = tables.Column(_("State"))
    month = MonthColumn(_("Statement month"), accessor="line__month", attrs=WIDE_ONLY)
    account = TextColumn(_("Account"), accessor="line__account__name", attrs=WIDE_ONLY)
    concept = TextColumn(_("Concept"), accessor="line__concept_name", attrs=WIDE_ONLY)
    amount = UsdColumn(_("Amount (USD)"), accessor="line__amount_cents")
    claimed_cents = UsdColumn(_("Claimed (USD)"))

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


class RaisePage(FormPage):
    roles = AGENT | OSOM
    template_name = "statements/raise.html"
    title = _("Object to a line")
    form_class = ObjectionForm
    submit = _("Send the objection")
    done = _("EOR has received your objection.")

    @cached_property
    def line(self) -> Line:
        return get_object_or_404(Line.objects.visible_to(self.user), **self.kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(line=self.line, **kwargs)

    def perform(self, form: ObjectionForm) -> str:
        return raise_objection(line=self.line, user=self.user, **form.cleaned_data).get_absolute_url()


class ObjectionPage(FormPage):
    roles, write_roles = SIGNED_IN, EOR
    template_name = "statements/objection.html"
    form_class = AnswerForm
    submit = _("Send the answer")
    done = _("The objection is answered.")

    @cached_property
    def objection(self) -> Objection:
        return get_object_or_404(Objection.objects.visible_to(self.user), **self.kwargs)

    @property
    def title(self) -> str:
        return gettext("Objection %(number)s") % {"number": self.objection.pk}

    def back(self) -> Link:
        return Link(_("Objections"), reverse("statements:objections"))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(objection=self.objection, line=self.objection.line, **kwargs)

    def perform(self, form: AnswerForm) -> str:
        return answer_objection(self.objection, user=self.user, **form.cleaned_data).get_absolute_url()
