"""The pages of the deviations from the scheduled interchanges."""

from typing import Any

import django_tables2
import pandas as pd
from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.filings.views import PARTIES
from portal.market import PERIODS
from portal.steps.frames import Blank, choices, tabs, worded
from portal.steps.records import OfRecord, RecordPage, offered
from portal.steps.step import Step
from portal.steps.versions import VersionTable
from portal.text import Text
from portal.web.charts import ACCENT, MUTED
from portal.web.columns import NumberColumn
from portal.web.display import MISSING
from portal.web.downloads import table_attachment
from portal.web.language import say
from portal.web.pages import Download, Guarded, Link, ListPage, Page
from portal.web.sentences import sentence
from settlement.deviations import steps
from settlement.deviations.calc import tables
from settlement.deviations.models import DeviationDay, Tie
from settlement.deviations.totals import month_net
from settlement.ledger.calc.entries import CONCEPT_NAMES, Concept
from settlement.ledger.views import SIGNS
from settlement.metering.forms import MonthForm

HOME = _("Deviations and tolls"), "deviations:days"


class Tab(Guarded):
    roles = PARTIES
    title = HOME[0]
    template_name: Any = "operations/list.html"

    def tabs(self) -> list[tuple[Any, str, bool]]:
        others = (_("The month's net"), "deviations:month"), (_("Ties"), "deviations:ties")
        return tabs(self.request, (_("Days"), HOME[1]), *others)

    def actions(self) -> list[Link]:
        return offered(self, [steps.SETTLE, steps.ADD_TIE])


class DayList(Tab, ListPage):
    lede = _("What crossed each border against what was scheduled, valued under annex G of the 2002 rules.")
    empty = _("No day has been settled yet.")
    model = DeviationDay
    table_class = VersionTable


class MonthPage(Tab, Page):
    lede = SIGNS
    template_name = "deviations/month.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        latest = DeviationDay.objects.filter(is_current=True).values_list("day", flat=True).first() or clock.today()
        form = MonthForm({"month": self.request.GET.get("month") or f"{latest:%Y-%m}"})
        net = month_net(form.cleaned_data["month"], self.user) if form.is_valid() else tables.NET.frame()
        return super().get_context_data(form=form, schema=tables.NET, net=worded(tables.NET, net))


class TieTable(django_tables2.Table):
    north = django_tables2.Column(_("Northern point"), accessor="north__code")
    north_km = NumberColumn("km")
    south = django_tables2.Column(_("Southern point"), accessor="south__code")
    south_km = NumberColumn("km")
    border_node = django_tables2.Column(_("2002 dispatch"))
    code = django_tables2.TemplateColumn(template_name="deviations/tie.html", verbose_name=_("Tie"))

    class Meta:
        model = Tie
        fields = ("code", "north", "north_km", "south", "south_km", "border_node", "first_day", "last_day")


class TieList(Tab, ListPage):
    lede = _("The value at a border is interpolated between its two points, by their distances from it.")
    empty = _("EOR has registered no tie yet.")
    queryset = Tie.objects.select_related("north", "south")
    table_class = TieTable


class ChargeFilter(forms.Form):
    party = forms.ChoiceField(label=_("Operator"), required=False, choices=[("", MISSING), *choices(tables.PARTIES)])
    concept = forms.ChoiceField(
        label=_("Concept"),
        required=False,
        choices=[("", MISSING), *choices({c.value: CONCEPT_NAMES[c] for c in tables.NETTED})],
    )
    period = forms.TypedChoiceField(
        label=_("Period"), required=False, coerce=int, choices=[("", MISSING), *((p, f"{p:02d}:00") for p in PERIODS)]
    )


class OfDay(RecordPage):
    roles, model, home, lede = PARTIES, DeviationDay, HOME, SIGNS

    def steps(self) -> list[Step]:
        if self.record.version is None:
            return [steps.POST, steps.SETTLE_AGAIN]
        return [steps.SETTLE_AGAIN] if self.record.is_current else []


class DayPage(OfDay):
    template_name = "deviations/day.html"

    def changes(self, net: pd.DataFrame) -> list[tuple[Text, int]]:
        """How much each operator's net amount has changed since the day's previous version."""
        before = self.record.of_the_day.exclude(version=None).filter(pk__lt=self.record.pk).first()
        if before is None:
            return []
        now, was = (rows.set_index("party")["total_cents"] for rows in (net, before.seen_by(tables.NET, self.user)))
        return [(tables.PARTIES[party], int(cents)) for party, cents in now.sub(was, fill_value=0).items() if cents]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        net, exchanges, cut = (
            self.record.seen_by(s, self.user) for s in (tables.NET, tables.EXCHANGES, tables.ASSIGNED)
        )
        ties = exchanges["tie"].unique().tolist()
        tie = self.request.GET["tie"] if self.request.GET.get("tie") in ties else next(iter(ties), None)
        hours = exchanges[exchanges["tie"] == tie]
        return super().get_context_data(
            schemas={schema.name: schema for schema in tables.RESULTS},
            net=worded(tables.NET, net),
            changes=self.changes(net),
            estimated=int((exchanges[["north_source", "south_source"]] == "estimate").sum().sum()),
            ties=ties,
            tie=tie,
            hours=worded(tables.EXCHANGES, hours),
            figure=_exchange_chart(hours),
            cut=cut,
        )


def _exchange_chart(hours: pd.DataFrame) -> dict[str, Any]:
    def trace(name: str, **style: Any) -> dict[str, Any]:
        column = tables.EXCHANGES[name]
        return {
            "name": say(column.label),
            "x": hours["period"].tolist(),
            "y": (hours[column.field] / 1000).tolist(),
        } | style

    scheduled = trace("scheduled_mw", type="bar", marker={"color": MUTED})
    measured = trace("border_mw", mode="lines+markers", line={"color": ACCENT})
    gaps = (hours["border_kw"] - hours["scheduled_kw"]).abs().dropna()
    finding = sentence("No hour departed from its schedule.", "Ninguna hora se apartó de lo programado.")
    if gaps.any():
        finding = sentence(
            "The largest deviation was of {mwh:,.3f} MWh, at {period:02d}:00.",
            "La mayor desviación fue de {mwh:,.3f} MWh, a las {period:02d}:00.",
            mwh=gaps.max() / 1000,
            period=hours.loc[gaps.idxmax(), "period"],
        )
    layout = {"xaxis": {"dtick": 3}, "yaxis": {"title": {"text": "MWh"}}, "hovermode": "x unified"}
    return {"data": [scheduled, measured], "layout": layout, "finding": finding}


class ChargesPage(OfDay):
    template_name = "deviations/charges.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form, rows = ChargeFilter(self.request.GET), self.record.seen_by(tables.CHARGES, self.user)
        if not self.user.is_regional:
            del form.fields["party"]
        for name, value in form.cleaned_data.items() if form.is_valid() else ():
            rows = rows if value == "" else rows[rows[name] == value]
        page = Paginator(list(rows.itertuples()), 25).get_page(self.request.GET.get("page"))
        shown = [
            (
                row,
                tables.PARTIES[row.party],
                CONCEPT_NAMES[Concept(row.concept)],
                Text(row.explanation_en, row.explanation_es),
            )
            for row in page
        ]
        return super().get_context_data(form=form, page=page, charges=shown, total=rows["amount_cents"].sum())


class DayFile(OfRecord, Download):
    roles, model = PARTIES, DeviationDay

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        sheets = [(schema, self.record.seen_by(schema, self.user)) for schema in tables.RESULTS]
        return table_attachment(sheets, f"deviations-{self.record.day}", "xlsx")


class BlankFile(Blank):
    roles = PARTIES
    schemas = tables.INPUTS
