"""The pages of the weekly CVT curves."""

from typing import Any

import django_tables2
from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.dispatch_2002 import steps, views
from auctions.dispatch_2002.calc.chain import NATIONAL
from auctions.dispatch_2002.calc.curves import tables
from auctions.dispatch_2002.chart import curves_chart
from auctions.dispatch_2002.models import CurveSet
from portal.steps.records import OfRecord, RecordPage, offered
from portal.steps.step import Step
from portal.steps.versions import VersionTable
from portal.web import display
from portal.web.access import ANYONE
from portal.web.downloads import attachment, table_attachment
from portal.web.pages import Download, Link, ListPage

HOME = views.CURVES, "dispatches:curves"
_LEDE = _("What each further MWh wheeled across a country adds to the cost of its own dispatch (annex H).")


class CurveSetTable(VersionTable):
    day = django_tables2.DateColumn(verbose_name=_("Week of"), linkify=True)


class CurveSetList(ListPage):
    roles, title, lede = ANYONE, HOME[0], _LEDE
    empty = _("No week's curves have been computed.")
    queryset = CurveSet.objects.select_related("job")
    table_class = CurveSetTable

    def back(self) -> Link:
        return Link(views.HOME[0], reverse(views.HOME[1]))

    def actions(self) -> list[Link]:
        return offered(self, [steps.COMPUTE_CURVES])


class CurveSetPage(RecordPage):
    roles, model, home, lede, template_name = ANYONE, CurveSet, HOME, _LEDE, "dispatches/curves.html"

    def steps(self) -> list[Step]:
        return [steps.PUBLISH_CURVES] if self.record.is_solved and not self.record.version else []

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.record.is_solved:
            return super().get_context_data()
        area = next(code for code in (self.request.GET.get("area"), *NATIONAL) if code in NATIONAL)
        fields = {"area": forms.ChoiceField(label=_("Area"), choices=[(a, display.area(a)) for a in NATIONAL])}
        curves, workings, ends = (frame[frame["area"] == area] for frame in map(self.record.table, tables.RESULTS))
        return super().get_context_data(
            form=type("AreaForm", (forms.Form,), fields)({"area": area}),
            figure=curves_chart(curves),
            ends=ends.iloc[0].to_dict(),
            workings=workings,
            schema=tables.WORKINGS,
        )


def archive_of(curves: CurveSet) -> HttpResponse:
    return attachment(curves.archive(), f"cvt-{curves.day}.zip")


class Archive(OfRecord, Download):
    roles, model = ANYONE, CurveSet

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return archive_of(self.record)


class Results(OfRecord, Download):
    roles, model = ANYONE, CurveSet

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        sheets = [(schema, self.record.table(schema)) for schema in tables.RESULTS]
        return table_attachment(sheets, f"cvt-{self.record.day}", "xlsx")
