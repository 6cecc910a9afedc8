"""The pages of EOR's emergencies and security orders, and the daily operation report."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.days.pages import ChosenDay, OnDay
from portal.web.access import ANYONE, EOR, role_of
from portal.web.downloads import attachment, table_attachment
from portal.web.language import say
from portal.web.pages import Download, Guarded, Link, ListPage, Page
from settlement.emergencies import daily_report, measures, steps
from settlement.emergencies.models import Measure


class MeasureTable(tables.Table):
    kind = tables.Column(linkify=True)
    first_day = tables.Column(_("Periods"))
    areas = tables.Column(_("Countries"), empty_values=(), orderable=False)
    annulled_at = tables.TemplateColumn(template_name="emergencies/state.html", verbose_name=_("State"))

    class Meta:
        model = Measure
        fields = ("kind", "first_day", "areas", "constraint", "annulled_at")

    def render_first_day(self, record: Measure) -> str:
        return say(record.hours.text)

    def render_constraint(self, record: Measure) -> str:
        return say(record.hours.limit_name)

    def render_areas(self, record: Measure) -> str:
        return daily_report.areas_of(record)


class MeasureList(ListPage):
    roles = ANYONE
    title = _("Emergencies and security orders")
    lede = _("EOR's own measures. Their periods and limits are left out of the CARN.")
    empty = _("EOR has recorded no measure.")
    model = Measure
    table_class = MeasureTable
    filterset_fields = ("kind",)

    def actions(self) -> list[Link]:
        own = [Link(_("Record a measure"), reverse("emergencies:new"), True)] if role_of(self.user) in EOR else []
        return [Link(_("Daily operation report"), reverse("emergencies:report-day")), *own]


class OfMeasure(Guarded):
    @cached_property
    def measure(self) -> Measure:
        return get_object_or_404(Measure, pk=self.kwargs["pk"])

    def back(self) -> Link:
        return steps.to_measure(self.measure)


class MeasurePage(OfMeasure, Page):
    roles = ANYONE
    template_name = "emergencies/measure.html"

    @property
    def title(self) -> str:
        return self.measure.get_kind_display()

    def back(self) -> Link:
        return Link(MeasureList.title, reverse("emergencies:list"))

    def actions(self) -> list[Link]:
        links = [Link(_("Daily operation report"), reverse("emergencies:report", args=[self.measure.first_day]))]
        if role_of(self.user) in EOR and not self.measure.annulled_at:
            changes = steps.CORRECT, steps.ANNUL
            links += [Link(step.title, reverse(f"emergencies:{step.name}", args=[self.measure.pk])) for step in changes]
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        measure = self.measure
        return super().get_context_data(
            measure=measure, areas=daily_report.areas_of(measure), effects=measures.effects(measure)
        )


class ReportDay(ChosenDay):
    roles = ANYONE
    route = "emergencies:report"

    def default_day(self) -> date:
        return clock.today() - timedelta(days=1)


class ReportPage(OnDay, Page):
    roles = ANYONE
    template_name = "emergencies/report.html"
    lede = _("What left periods and limits out of the CARN, and what restricted the network, as the day now stands.")

    @property
    def title(self) -> str:
        return say(daily_report.TITLE.format(day=self.day))

    def actions(self) -> list[Link]:
        return [
            Link(label, reverse(f"emergencies:{route}", args=[self.day]))
            for label, route in (("PDF", "pdf"), ("Excel", "xlsx"))
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(tables=daily_report.daily_report(self.day), nothing=daily_report.NOTHING)


class ReportFile(Download):
    roles = ANYONE

    def get(self, request: HttpRequest, day: date, extension: str) -> HttpResponse:
        report, stem = daily_report.daily_report(day), f"operation-{day}"
        if extension == "pdf":
            return attachment(daily_report.to_pdf(day, report), f"{stem}.pdf")
        return table_attachment(report, stem, extension)
