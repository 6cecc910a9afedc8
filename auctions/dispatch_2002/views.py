"""The pages of the dispatch under the 2002 rules, its CVT curves and its tolls."""

from typing import Any

import pandas as pd
from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.dispatch_2002 import steps
from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.chain import STATIONS
from auctions.dispatch_2002.calc.tolls import TollTable, printed_inputs, toll_table
from auctions.dispatch_2002.chart import flows_chart, prices_chart
from auctions.dispatch_2002.models import Dispatch
from portal.days import embargo
from portal.problems import BadInput
from portal.steps.frames import Blank
from portal.steps.records import OfRecord, RecordPage, offered
from portal.steps.step import Step
from portal.steps.versions import VersionTable
from portal.tables import bounds
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.tables.write import template
from portal.web.access import ANYONE, SIGNED_IN
from portal.web.columns import UsdColumn
from portal.web.downloads import attachment, table_attachment
from portal.web.forms import UploadForm
from portal.web.language import language
from portal.web.pages import Download, Link, ListPage, Page

HOME = _("2002 dispatch"), "dispatches:list"
CURVES = _("CVT curves")
TOLLS = _("Operating tolls")


class DispatchTable(VersionTable):
    welfare_cents = UsdColumn(_("Surplus (USD)"))


class DispatchList(ListPage):
    roles = ANYONE
    title = HOME[0]
    lede = _("Days cleared under the transitional rules of 2002: 14 nodes, 13 links, CVT curves and tolls.")
    empty = _("No day has been dispatched under these rules.")
    queryset = Dispatch.objects.select_related("job")
    table_class = DispatchTable

    def actions(self) -> list[Link]:
        others = Link(CURVES, reverse("dispatches:curves")), Link(TOLLS, reverse("dispatches:tolls"))
        return [*offered(self, [steps.RUN]), *others]


class DispatchPage(RecordPage):
    roles, model, home, template_name = ANYONE, Dispatch, HOME, "dispatches/dispatch.html"

    def steps(self) -> list[Step]:
        return [steps.PUBLISH] if self.record.is_solved and not self.record.version else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.record.is_solved:
            return super().get_context_data()
        results = [self.record.table(schema) for schema in tables.RESULTS]
        periods = {str(period): f"{period:02d}:00" for period in results[0]["period"].unique()}
        chosen = self.request.GET.get("period", "")
        chosen = chosen if chosen in periods else next(iter(periods))
        fields = {"period": forms.ChoiceField(label=_("Period"), choices=list(periods.items()))}
        prices, awards, flows = (frame[frame["period"] == int(chosen)] for frame in results)
        accepted = results[1].groupby("side")["kw"].sum()
        return super().get_context_data(
            form=type("PeriodForm", (forms.Form,), fields)({"period": chosen}),
            traded_kw=accepted.get("withdrawal", 0),
            wheeled_kw=accepted.get("transmission", 0),
            income_cents=results[2]["income_cents"].sum(),
            prices_chart=prices_chart(prices),
            flows_chart=flows_chart(flows),
            prices=[(row.node, STATIONS[row.node].name, row.price_cents) for row in prices.itertuples()],
            awards=awards.sort_values("kw", ascending=False, kind="stable"),
            embargo=embargo.reason(self.record.day, self.request.user),
            flows=flows,
            schemas={schema.name: schema for schema in tables.RESULTS},
        )


def table_of(dispatch: Dispatch, schema: Schema, user: Any) -> pd.DataFrame:
    """One table of results. The awards repeat every bid with its price, so they wait for the embargo's end."""
    if schema is tables.AWARDS:
        embargo.require_lifted(dispatch.day, user)
    return dispatch.table(schema)


def archive_of(dispatch: Dispatch, user: Any = None) -> HttpResponse:
    embargo.require_lifted(dispatch.day, user)
    return attachment(dispatch.archive(), f"rtmer-2002-{dispatch.day}.zip")


class Archive(OfRecord, Download):
    roles, model = ANYONE, Dispatch

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return archive_of(self.record, request.user)


class Results(OfRecord, Download):
    roles, model = ANYONE, Dispatch

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        sheets = [(schema, table_of(self.record, schema, request.user)) for schema in (*tables.RESULTS, tables.TOLLS)]
        return table_attachment(sheets, f"rtmer-2002-{self.record.day}", "xlsx")


def tolls_from(file: Any) -> TollTable:
    content = file.read(bounds.FORM_BYTES + 1)
    bounds.require_within(len(content), bounds.FORM_BYTES, bounds.BYTES_UNIT, file.name)
    return toll_table(read_table(tables.TOLL_INPUTS, content, file.name))


class TollPage(Page):
    roles, write_roles = ANYONE, SIGNED_IN
    title = TOLLS
    lede = _("What each section of a tie charges for a MWh, computed from its costs as in annex F of the 2002 rules.")
    template_name = "dispatches/tolls.html"

    def back(self) -> Link:
        return Link(HOME[0], reverse(HOME[1]))

    def post(self, request: HttpRequest) -> HttpResponse:
        form = UploadForm(request.POST, request.FILES)
        try:
            found = {"tolls": tolls_from(form.cleaned_data["file"]), "is_trial": True} if form.is_valid() else {}
        except BadInput as error:
            found = {"problems": error.problems}
        return self.render_to_response(self.get_context_data(form=form, **found))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        usual = {"tolls": toll_table(), "form": UploadForm(), "schema": tables.TOLLS}
        return super().get_context_data(**usual | kwargs)


class BlankFile(Blank):
    roles = ANYONE
    schemas = (*tables.INPUTS, *steps.COMPUTE_CURVES.all_tables)

    def get(self, request: HttpRequest, name: str, extension: Any) -> HttpResponse:
        if name != tables.TOLL_INPUTS.name:
            return super().get(request, name, extension)
        return attachment(template(tables.TOLL_INPUTS, language(), printed_inputs(), extension), f"{name}.{extension}")
