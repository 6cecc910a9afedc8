"""The pages of maintenance requests (SOLMANT): the calendar, the list, and one request."""

from datetime import date, timedelta
from typing import Any

import django_filters
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.maintenance import calendars, forms, sheet, steps, studies, work_requests
from auctions.maintenance.calc.cuts import BY_CONTRACT, CUTS, by_contract
from auctions.maintenance.models import Request, RequestState, Study
from auctions.predispatch.calc.tables import UNCONNECTED
from portal import clock
from portal.filings.pages import MatterPage, MatterTable, OfMatter, SubjectColumn
from portal.filings.views import PARTIES
from portal.steps.pages import StepPage
from portal.web.access import EOR
from portal.web.columns import SearchFilter
from portal.web.downloads import attachment, table_attachment
from portal.web.pages import Download, Guarded, Link, ListPage, Page


class RequestTable(MatterTable):
    equipment = SubjectColumn()

    class Meta:
        model = Request
        fields = ("code", "equipment", "area", "starts_at", "ends_at", "state")

    def render_equipment(self, record: Request) -> str:
        return _("Cancellation of %s") % record.cancels.code if record.cancels else record.equipment


class RequestFilter(django_filters.FilterSet):
    search = SearchFilter("code", "equipment", "place")

    class Meta:
        model = Request
        fields = ("search", "area", "state")


class Overview(Guarded):
    roles = PARTIES
    title = _("Maintenance (SOLMANT)")
    lede = _("An approved disconnection enters the predispatch by itself.")

    def actions(self) -> list[Link]:
        return [Link(_("Request maintenance"), reverse("maintenance:new"), True)] if self.user.area else []


class RequestList(Overview, ListPage):
    empty = _("No maintenance has been requested.")
    template_name = "maintenance/list.html"
    queryset = Request.objects.select_related("cancels")
    table_class = RequestTable
    filterset_class = RequestFilter


class CalendarPage(Overview, Page):
    template_name = "maintenance/calendar.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        found = calendars.month_of(kwargs.get("month") or clock.today(), self.user)
        first, last = found.days[0], found.days[-1]
        around = {
            "earlier": max(first - timedelta(1), date(1900, 1, 1)),
            "later": min(last + timedelta(1), date(2199, 12, 1)),
        }
        return super().get_context_data(calendar=found, first=first, today=clock.today(), **around)


def _to_calendar() -> Link:
    return Link(Overview.title, reverse("maintenance:calendar"))


class DraftForm(StepPage):
    template_name = "maintenance/form.html"

    def get_form(self, form_class: Any = None) -> forms.RequestForm:
        return forms.RequestForm(self.user.area, **self.get_form_kwargs())


class NewRequest(DraftForm):
    step = steps.OPEN

    def get_initial(self) -> dict[str, Any]:
        return {"applicant": str(self.user), "company": self.user.organisation.name}


class OfRequest(OfMatter):
    model = Request

    def review(self) -> dict[str, Any]:
        """The works that a request clashes with and, for EOR, the firm contracts that it would cut."""
        request = self.matter
        is_live = request.state in (RequestState.DRAFT, RequestState.SUBMITTED, RequestState.APPROVED)
        study = request.studies.last() if self.user.role in EOR else None
        in_words = {UNCONNECTED: str(_("No path between its nodes"))}
        return {
            "pairs": calendars.clashes_of(request, self.user) if is_live else [],
            "job": request.study_job if self.user.role in EOR else None,
            "may_study": is_live and not request.is_over,
            "study": study,
            "table": study and (BY_CONTRACT, by_contract(studies.cuts_of(study).replace({"constraint": in_words}))),
        }


class EditRequest(OfRequest, DraftForm):
    step = steps.EDIT


class RequestPage(OfRequest, MatterPage):
    template_name = "maintenance/request.html"

    @property
    def title(self) -> str:
        return self.matter.equipment

    @property
    def lede(self) -> str:
        return " · ".join(filter(None, (self.matter.code, self.matter.get_area_display(), self.matter.place)))

    def back(self) -> Link:
        return _to_calendar()

    def actions(self) -> list[Link]:
        request, is_eor = self.matter, self.user.role in EOR
        waits = is_eor and request.state == RequestState.SUBMITTED
        stands = request.state == RequestState.APPROVED and not (request.cancels_id or request.is_over)
        offered = (
            (True, "PDF", "pdf", False),
            (self.is_own and request.state == RequestState.DRAFT, _("Edit the draft"), "edit", False),
            (self.is_own and stands, _("Ask to cancel it"), "ask-to-cancel", False),
            (is_eor and stands, _("Cancel the work"), "cancel", False),
            (waits, _("Reject the request"), "reject", False),
            (waits, _("Approve the request"), "approve", True),
        )
        return [Link(label, self.address(route), primary) for shown, label, route, primary in offered if shown]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        gaps = list(work_requests.gaps(self.matter)) if self.matter.state == RequestState.DRAFT else []
        return super().get_context_data(
            boxes=sheet.boxes(self.matter), form_title=sheet.TITLE, gaps=gaps, **self.review()
        )


class RequestFile(OfRequest, Download):
    roles = PARTIES

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        return attachment(sheet.to_pdf(self.matter), f"{self.matter.code or 'SOLMANT'}.pdf")


def latest_study(request: Request) -> Study:
    return get_object_or_404(request.studies.reverse()[:1])


class CutsFile(OfRequest, Download):
    roles = EOR

    def get(self, request: HttpRequest, pk: int, extension: str) -> HttpResponse:
        cuts = studies.cuts_of(latest_study(self.matter))
        return table_attachment([(CUTS, cuts), (BY_CONTRACT, by_contract(cuts))], f"{self.matter.code}-cuts", extension)


class Approve(OfRequest, StepPage):
    step = steps.APPROVE
    template_name = "maintenance/approve.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs, **self.review())
