"""SIMEC's tabs: points, months, uploads, interventions and failures."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.filings.views import PARTIES
from portal.months import last_day
from portal.steps.frames import tabs
from portal.steps.records import offered
from portal.web.pages import Guarded, Link, ListPage, Page
from settlement.metering import months, steps
from settlement.metering.calc import rules
from settlement.metering.forms import MonthForm
from settlement.metering.models import Failure, Intervention, MonthReturn, Point, Upload

HOME = _("Metering (SIMEC)"), "metering:points"
UPLOADS = _("Uploads"), "metering:uploads"
INTERVENTIONS = _("Interventions"), "metering:interventions"
FAILURES = _("Failures"), "metering:failures"


class Tab(Guarded):
    roles = PARTIES
    title = HOME[0]
    template_name: Any = "operations/list.html"

    def tabs(self) -> list[tuple[Any, str, bool]]:
        first = (_("Points"), HOME[1]), (_("The month's readings"), "metering:month")
        return tabs(self.request, *first, UPLOADS, INTERVENTIONS, FAILURES)

    def actions(self) -> list[Link]:
        return offered(self, [steps.UPLOAD, steps.ADD_POINT, steps.IMPORT])


def _template(label: Any, name: str) -> tables.TemplateColumn:
    return tables.TemplateColumn(template_name=f"metering/{name}.html", verbose_name=label, orderable=False)


class PointTable(tables.Table):
    code = tables.Column(linkify=True)
    compliance = _template(_("State"), "compliance")
    review_due = tables.DateColumn(verbose_name=_("Next review"), orderable=False)
    readings = tables.TemplateColumn(
        '<a href="{% url "metering:readings" record.pk %}">{% translate "Readings" %}</a>',
        verbose_name="",
        orderable=False,
    )

    class Meta:
        model = Point
        fields = ("code", "name", "area", "compliance", "review_due", "readings")


class PointList(Tab, ListPage):
    lede = _("The meters at each end of the ties, and whether they meet annex E of the 2002 rules.")
    empty = _("EOR has registered no point yet.")
    queryset = Point.objects.prefetch_related("equipment", "failures")
    table_class = PointTable


class MonthPage(Tab, Page):
    lede = _("Where each hour's official value comes from. A month's readings are due two days after it ends.")
    template_name = "metering/month.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = MonthForm({"month": self.request.GET.get("month") or f"{clock.today():%Y-%m}"})
        if not form.is_valid():
            return super().get_context_data(form=form)
        month = form.cleaned_data["month"]
        return super().get_context_data(
            form=form,
            first=month,
            last=last_day(month),
            due=rules.readings_due(month),
            rows=months.standing(Point.objects.visible_to(self.user), month),
            returns=MonthReturn.objects.visible_to(self.user).filter(month=month).order_by("area"),
        )


class UploadTable(tables.Table):
    name = tables.Column(_("File"), accessor="file__name", linkify=True)
    state = tables.Column(_("State"), accessor="job__state")
    readings = tables.Column(_("Readings"), accessor="summary__readings", orderable=False)

    class Meta:
        model = Upload
        fields = ("name", "at", "user", "state", "readings")


class UploadList(Tab, ListPage):
    lede = _("Each file is stored whole or not at all.")
    queryset = Upload.objects.select_related("file", "job", "user")
    table_class = UploadTable


class InterventionTable(tables.Table):
    id = tables.Column("N.º", linkify=True)

    class Meta:
        model = Intervention
        fields = ("id", "point", "purpose", "planned_on", "auditor", "state")


class InterventionList(Tab, ListPage):
    lede = _("An OS/OM asks for one on the page of its point.")
    queryset = Intervention.objects.select_related("point")
    table_class = InterventionTable
    filterset_fields = ("state",)


class FailureTable(tables.Table):
    id = tables.Column("N.º", linkify=True)
    state = _template(_("State"), "failure_state")

    class Meta:
        model = Failure
        fields = ("id", "point", "meter", "cause", "started_at", "repaired_at", "state")


class FailureList(Tab, ListPage):
    lede = _("Times in which a meter was not official. One is reported on the page of its point.")
    queryset = Failure.objects.select_related("point").prefetch_related("corrections")
    table_class = FailureTable
