"""The pages of the assessments of quality and security."""

from functools import cached_property
from typing import Any

import django_tables2
import pandas as pd
from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from portal.quality import charts
from portal.quality.calc import tables
from portal.quality.models import KINDS, SHEDDING, Assessment
from portal.quality.scheme_overview import schemes_in_force
from portal.quality.steps import CRITERIA
from portal.steps.frames import worded
from portal.web import display
from portal.web.access import CRIE, EOR, OSOM
from portal.web.columns import NumberColumn
from portal.web.downloads import attachment, table_attachment
from portal.web.language import say
from portal.web.pages import Download, Guarded, Link, ListPage, Page

READERS = OSOM | EOR | CRIE
HOME = _("Quality criteria"), "quality:list"
SCHEMES = _("Schemes in force")


class AssessmentTable(django_tables2.Table):
    kind = django_tables2.Column(linkify=True)
    breaches = NumberColumn()

    class Meta:
        model = Assessment
        fields = ("kind", "area", "breaches", "subject", "first_day", "last_day", "at")


class AssessmentList(ListPage):
    roles = READERS
    model, table_class, filterset_fields = Assessment, AssessmentTable, ("kind", "area")
    template_name = "quality/list.html"
    title = HOME[0]
    lede = _("The operators' records, judged against the quality and security criteria of annex A.")
    empty = _("No record has been assessed yet.")

    def actions(self) -> list[Link]:
        return [Link(SCHEMES, reverse("quality:schemes"))]

    def offered(self) -> list[Link]:
        kinds = KINDS if self.user.role in OSOM else {}
        return [Link(say(title), reverse(f"quality:{kind}")) for kind, title in kinds.items()]


class SchemesPage(Page):
    roles, title, template_name = READERS, SCHEMES, "quality/schemes.html"
    lede = _("Each area's under-voltage load shedding and special protections, as its operator last sent them.")

    def back(self) -> Link:
        return Link(HOME[0], reverse(HOME[1]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(areas=schemes_in_force(self.user), titles=KINDS)


class OfAssessment(Guarded):
    roles = READERS

    @cached_property
    def assessment(self) -> Assessment:
        return get_object_or_404(Assessment.objects.visible_to(self.user), pk=self.kwargs["pk"])


class AssessmentPage(OfAssessment, Page):
    template_name = "quality/assessment.html"

    def back(self) -> Link:
        return Link(HOME[0], reverse(HOME[1]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        assessment = self.assessment
        self.title = f"{say(KINDS[assessment.kind])} · {display.area(assessment.area)}"
        self.lede = say(CRITERIA[assessment.kind])
        findings = worded(assessment.findings_schema, assessment.findings)
        shown: dict[str, Any] = {"assessment": assessment, "findings": findings}
        if assessment.kind == SHEDDING:
            shown["figure"] = charts.stages_chart(assessment.findings)
        elif schema := assessment.record_schema:
            latest = Assessment.objects.all().in_force(assessment.kind, assessment.area)
            if not assessment.scheme:
                shown |= {"rows": worded(schema, assessment.record), "successor": latest != assessment and latest}
        elif assessment.samples_file:
            shown |= self._series(findings)
        return super().get_context_data(**kwargs) | shown

    def _series(self, findings: pd.DataFrame) -> dict[str, Any]:
        """The chart of the series that was asked for, or else of the first with an excursion."""
        kind, samples = self.assessment.kind, self.assessment.samples
        names = {code: code if kind == "voltage" else say(charts.SERIES[code]) for code in samples["series"].unique()}
        chosen = next(code for code in (self.request.GET.get("series"), *findings["series"], *names) if code in names)
        picker = forms.Form({"series": chosen})
        picker.fields["series"] = forms.ChoiceField(label=say(tables.SERIES.label), choices=list(names.items()))
        own = samples[samples["series"] == chosen]
        return {
            "picker": picker if len(names) > 1 else None,
            "figure": charts.series_chart(kind, own),
            "findings": findings.assign(series=findings["series"].map(names)),
            "unit": say(charts.UNITS[kind]),
            "figures": own["value"].agg(["size", "min", "mean", "max"]).to_dict(),
        }


class Original(OfAssessment, Download):
    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not (file := self.assessment.original):
            raise Http404
        return attachment(file.read(), file.name, uploaded=True)


class Findings(OfAssessment, Download):
    def get(self, request: HttpRequest, pk: int, extension: str) -> HttpResponse:
        assessment = self.assessment
        sheets = [(assessment.findings_schema, assessment.findings)]
        if assessment.samples_file:
            sheets.append((tables.SAMPLES, assessment.samples))
        if assessment.record_schema:
            sheets.append((assessment.record_schema, assessment.record))
        return table_attachment(sheets, f"{assessment.kind}-{assessment.area}-{pk}", extension)
