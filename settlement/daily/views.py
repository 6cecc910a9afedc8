"""A participant's own results."""

from datetime import date
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.predispatch.calc.tables import INVALIDATED, SHORTFALLS
from auctions.rights.reasons import limit_name
from portal import clock
from portal.days import embargo
from portal.days.models import Run
from portal.days.pages import OnDay, chosen_day
from portal.registry.models import agents_of
from portal.submissions.calc.assembly import ranges
from portal.web.access import SIGNED_IN
from portal.web.downloads import table_attachment
from portal.web.pages import Download, Link, Page
from portal.web.schemas import TableRows
from settlement.charges.calc.tables import CHARGES
from settlement.daily.results import TABLES, Position
from settlement.daily.review import OnRun

CONCEPT_NAMES = {
    "TPNC": _("Energy (TPNC)"),
    "CMORC": _("Transmission (CMORC)"),
    "RC": _("Congestion rent"),
    "REFUND": _("Refunds"),
}


class LatestResults(OnDay, Page):
    """Leads to the day in `?date=`, or else to the last one published."""

    roles = SIGNED_IN
    template_name = "runs/no_results.html"
    title = _("Results of the day")

    @property
    def day(self) -> date:
        return chosen_day(self.request) or clock.today()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        runs = Run.objects.current()
        if run := (runs.filter(date=self.day) if chosen_day(request) else runs).first():
            return redirect("runs:results", run.pk)
        return super().get(request)


class OnPosition(OnRun):
    user: Any

    @cached_property
    def choices(self) -> list[str]:
        return agents_of(self.user)

    @cached_property
    def agent(self) -> str:
        """The one agent shown, or blank for all that the user may see. Any other agent is not found."""
        if (wanted := self.request.GET.get("agent", "")) and wanted not in self.choices:
            raise Http404
        return self.choices[0] if len(self.choices) == 1 else wanted

    @cached_property
    def position(self) -> Position:
        return Position(self.run, [self.agent] if self.agent else self.choices)


class Results(OnPosition, OnDay, Page):
    roles = SIGNED_IN
    template_name = "runs/results.html"
    lede = _("Open any amount to see how it arose.")

    @property
    def day(self) -> date:
        return self.run.date

    @property
    def title(self) -> str:
        return _("Results of %(day)s") % {"day": f"{self.day:%d/%m/%Y}"}

    def actions(self) -> list[Link]:
        query = f"?{self.request.GET.urlencode()}"
        what_if = Link(_("What if"), f"{reverse('scenarios:new')}?day={self.day}")
        return [
            *([what_if] if self.run.is_current and not embargo.ends_on(self.day, self.user) else ()),
            Link(_("The whole run"), self.run.get_absolute_url()),
            Link("Excel", reverse("runs:results-file", args=[self.run.pk, "xlsx"]) + query),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        position, query = self.position, self.request.GET
        charges = position.table(CHARGES)
        concept = query.get("concept", "") if query.get("concept") in CONCEPT_NAMES else ""
        shown = charges[charges["concept"] == concept] if concept else charges
        cuts = position.cuts.assign(limit=[limit_name(code) for code in position.cuts["constraint"]])
        return super().get_context_data(
            run=self.run,
            position=position,
            concept=concept,
            totals=[(code, label, position.totals[code]) for code, label in CONCEPT_NAMES.items()],
            cuts=TableRows(cuts).page(query.get("cuts"), 25),
            unmatched=[row | {"ranges": ranges(row["periods"])} for row in position.unmatched],
            others=[(schema, rows) for schema in (INVALIDATED, SHORTFALLS) if len(rows := position.table(schema))],
            charges=TableRows(shown.assign(row=shown.index)).page(query.get("page"), 50),
        )


class ResultsFile(OnPosition, Download):
    roles = SIGNED_IN

    def get(self, request: HttpRequest, extension: str, **kwargs: Any) -> HttpResponse:
        sheets = [(schema, self.position.table(schema)) for schema in TABLES.values()]
        return table_attachment(
            sheets, f"results-{self.run.date}-{self.agent or self.user.organisation.code}", extension
        )
