"""The API of disturbances, their drafts and the reports that were sent."""

from typing import Any

from django.http import HttpResponse
from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from portal.disturbances import serializers, steps
from portal.disturbances.editions import Edition
from portal.disturbances.models import Disturbance
from portal.disturbances.serializers import DisturbanceReportSerializer
from portal.disturbances.views import DisturbanceFilter
from portal.filings.api import BINARY
from portal.filings.views import PARTIES
from portal.steps.routes import step_routes, takes
from portal.web.access import OSOM
from portal.web.rest import DetailRoute, ListRoute, Route


class OfDisturbance(Route):
    roles = PARTIES
    queryset = Disturbance.objects.prefetch_related("reports", "notes")
    serializer_class = serializers.DisturbanceSerializer

    def edition(self, version: int | None = None) -> Edition:
        return Edition.of(self.get_object(), self.user, version)

    def draft(self) -> Response:
        return Response(DisturbanceReportSerializer(self.edition()).data)


@takes(steps.OPEN)
class DisturbanceList(OfDisturbance, ListRoute):
    """The disturbances that the caller writes, contributes to or may read. A POST opens one."""

    filterset_class = DisturbanceFilter


class DisturbanceDetail(OfDisturbance, DetailRoute):
    """A disturbance, with the versions sent and the notes made on them."""


@takes(steps.EDIT)
class Draft(OfDisturbance):
    """The draft of a disturbance's next report. A PATCH changes only the fields and sections that it names."""

    roles = OSOM

    @extend_schema(responses=DisturbanceReportSerializer)
    def get(self, request: Any, pk: int) -> Response:
        return self.draft()


class ReportDetail(OfDisturbance):
    """A version of a disturbance's report as it was sent, with its chronology and its energy not supplied."""

    @extend_schema(responses=DisturbanceReportSerializer)
    def get(self, request: Any, pk: int, version: int) -> Response:
        return Response(DisturbanceReportSerializer(self.edition(version)).data)


class ReportFile(OfDisturbance):
    """A version of a disturbance's report, as `pdf` or `docx`."""

    @extend_schema(operation_id="disturbances_reports_download", responses=BINARY)
    def get(self, request: Any, pk: int, version: int, extension: str) -> HttpResponse:
        return self.edition(version).download(extension)


_ONE = [
    path("", DisturbanceDetail.as_view(), name="disturbance"),
    path("draft/", Draft.as_view(), name="disturbance-draft"),
    path("reports/<id:version>/", ReportDetail.as_view(), name="disturbance-report"),
    path("reports/<id:version>.<slug:extension>", ReportFile.as_view(), name="disturbance-file"),
]
urlpatterns = [
    path("disturbances/", DisturbanceList.as_view(), name="disturbances"),
    path("disturbances/<id:pk>/", include(_ONE)),
    *step_routes(steps.STEPS),
]
