"""The API of maintenance requests (SOLMANT), their clashes and their studies."""

from datetime import date
from typing import Any

from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from auctions.maintenance import calendars, steps, studies
from auctions.maintenance.calc.cuts import by_contract
from auctions.maintenance.models import Request
from auctions.maintenance.serializers import (
    ClashSerializer,
    MaintenanceMonthSerializer,
    MaintenanceRequestSerializer,
    MaintenanceStudySerializer,
)
from auctions.maintenance.views import RequestFilter, latest_study
from portal.filings.views import PARTIES
from portal.steps.routes import step_routes, takes
from portal.web.access import EOR
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import records


class OfRequest(Route):
    roles = PARTIES
    queryset = Request.objects.all()
    serializer_class = MaintenanceRequestSerializer


@takes(steps.OPEN)
class RequestList(OfRequest, ListRoute):
    """The maintenance requests that the caller may read. A POST opens a draft."""

    filterset_class = RequestFilter


@takes(steps.EDIT)
class RequestDetail(OfRequest, DetailRoute):
    """A SOLMANT. A PUT saves its draft."""


class Clashes(OfRequest):
    """The works that clash with a request, among those that the caller may see."""

    @extend_schema(responses=ClashSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        pairs = self.paginate_queryset(calendars.clashes_of(self.get_object(), self.user))
        return self.get_paginated_response(ClashSerializer(pairs, many=True).data)


class Month(OfRequest):
    """A month's works and their clashes."""

    @extend_schema(responses=MaintenanceMonthSerializer)
    def get(self, request: Any, month: date) -> Response:
        found = calendars.month_of(month, self.user)
        return Response(MaintenanceMonthSerializer({"requests": dict(found.rows), "clashes": found.pairs}).data)


@takes(steps.STUDY)
class StudyRoute(OfRequest):
    """The firm contracts that a disconnection would cut: 404 until its first study ends. A POST repeats the study."""

    roles = EOR

    @extend_schema(responses=MaintenanceStudySerializer)
    def get(self, request: Any, pk: int) -> Response:
        work = self.get_object()
        cuts = studies.cuts_of(study := latest_study(work))
        found = {
            "contracts": records(by_contract(cuts)),
            "hours": records(cuts),
            "is_being_repeated": work.study_job.is_active,
        }
        return Response(MaintenanceStudySerializer(vars(study) | found).data)


_ONE = [
    path("", RequestDetail.as_view(), name="maintenance-request"),
    path("clashes/", Clashes.as_view(), name="maintenance-clashes"),
    path("study/", StudyRoute.as_view(), name="maintenance-study"),
]
urlpatterns = [
    path("maintenance/requests/", RequestList.as_view(), name="maintenance-requests"),
    path("maintenance/requests/<id:pk>/", include(_ONE)),
    path("maintenance/months/<month:month>/", Month.as_view(), name="maintenance-month"),
    *step_routes(steps.STEPS),
]
