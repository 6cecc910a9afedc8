from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from portal.disturbances import delivery, report_drafts, serializers
from portal.disturbances.calc.checks import MAX_BYTES
from portal.disturbances.calc.sheets import SHEETS
from portal.disturbances.draft_views import sheet_named
from portal.disturbances.editions import Edition
from portal.disturbances.models import Disturbance
from portal.disturbances.serializers import DisturbanceReportSerializer
from portal.disturbances.views import DisturbanceFilter
from portal.filings import attachments
from portal.filings.api import BINARY
from portal.filings.pages import StepRoute
from portal.filings.views import PARTIES
from portal.web.access import EOR, OSOM
from portal.web.rest import DetailRoute, ListRoute, Route, UploadSerializer


class OfDisturbance(Route):
    roles = PARTIES
    queryset = Disturbance.objects.prefetch_related("reports", "notes")
    serializer_class = serializers.DisturbanceSerializer

    def edition(self, version: int | None = None) -> Edition:
        return Edition.of(self.get_object(), self.user, version)

    def draft(self) -> Response:
        return Response(DisturbanceReportSerializer(self.edition()).data)


class DisturbanceList(OfDisturbance, ListRoute):
    """The disturbances that the caller writes, contributes to or may read. A POST opens one."""

    write_roles = OSOM | EOR
    filterset_class = DisturbanceFilter

    @extend_schema(responses={201: serializers.DisturbanceSerializer})
    def post(self, request: Any) -> Response:
        opened = report_drafts.open_disturbance(user=self.user, **self.validated(self.serializer_class))
        return Response(self.get_serializer(opened).data, 201)


class DisturbanceDetail(OfDisturbance, DetailRoute):
    """A disturbance, with the versions sent and the notes made on them."""


class Draft(OfDisturbance):
    """The working draft. A PATCH changes only the fields and sections that it names."""

    roles = OSOM

    @extend_schema(responses=DisturbanceReportSerializer)
    def get(self, request: Any, pk: int) -> Response:
        return self.draft()

    @extend_schema(request=serializers.DisturbanceDraftSerializer, responses=DisturbanceReportSerializer)
    def patch(self, request: Any, pk: int) -> Response:
        report_drafts.save_draft(
            self.get_object(), user=self.user, **self.validated(serializers.DisturbanceDraftSerializer)
        )
        return self.draft()


class Sheets(OfDisturbance):
    """Replace the caller's own rows in each of the sheets named."""

    roles = OSOM

    @extend_schema(request=serializers.SheetsSerializer, responses=DisturbanceReportSerializer)
    def put(self, request: Any, pk: int) -> Response:
        disturbance, sheets = self.get_object(), self.validated(serializers.SheetsSerializer)
        with transaction.atomic():
            for name, rows in sheets.items():
                report_drafts.set_rows(disturbance, SHEETS[name], rows, self.user)
        return self.draft()


class SheetUpload(OfDisturbance):
    """Replace the caller's own rows of `events`, `cuts`, `relays` or `restoration` with those of a file."""

    roles = OSOM

    @extend_schema(request=UploadSerializer, responses=DisturbanceReportSerializer)
    def post(self, request: Any, pk: int, name: str) -> Response:
        disturbance, file = self.get_object(), self.validated(UploadSerializer)["file"]
        report_drafts.upload_sheet(disturbance, sheet_named(name), file.read(MAX_BYTES + 1), file.name, self.user)
        return self.draft()


class Attach(OfDisturbance):
    """Attach records, or with `part` one of the two single-line diagrams."""

    roles = OSOM | EOR

    @extend_schema(request=serializers.DisturbanceAttachSerializer, responses={204: None})
    def post(self, request: Any, pk: int) -> Response:
        docket, given = self.get_object().docket, self.validated(serializers.DisturbanceAttachSerializer)
        attachments.attach(docket, attachments.uploads(given["files"]), self.user, given["part"])
        return Response(status=204)


class ReportDetail(OfDisturbance):
    """A version as it was sent, with its chronology and its energy not supplied."""

    @extend_schema(responses=DisturbanceReportSerializer)
    def get(self, request: Any, pk: int, version: int) -> Response:
        return Response(DisturbanceReportSerializer(self.edition(version)).data)


class ReportFile(OfDisturbance):
    """A version as `pdf` or `docx`."""

    @extend_schema(operation_id="disturbances_reports_download", responses=BINARY)
    def get(self, request: Any, pk: int, version: int, extension: str) -> HttpResponse:
        return self.edition(version).download(extension)


class Send(OfDisturbance, StepRoute):
    """Send the draft as the first notice, or as the provisional or the definitive final report."""

    roles, body, service = OSOM, serializers.DisturbanceSendSerializer, delivery.send


class Invite(OfDisturbance, StepRoute):
    """Let other OS/OMs contribute."""

    roles, body, service = OSOM | EOR, serializers.DisturbanceInviteSerializer, report_drafts.invite


class AddNote(OfDisturbance, StepRoute):
    """EOR's observation, or the responsible OS/OM's note."""

    roles, body, service = OSOM | EOR, serializers.DisturbanceNoteSerializer, delivery.add_note


class SendBack(OfDisturbance, StepRoute):
    """Return the final report for correction."""

    roles, body, service = EOR, serializers.DisturbanceNoteSerializer, delivery.send_back


class Publish(OfDisturbance, StepRoute):
    """Publish the final report to every operator."""

    roles, body, service = EOR, serializers.DisturbancePublishSerializer, delivery.publish


class Discard(OfDisturbance, StepRoute):
    """Discard a draft of which nothing has been sent."""

    roles, service = OSOM | EOR, report_drafts.discard


_ONE = [
    path("", DisturbanceDetail.as_view(), name="disturbance"),
    path("draft/", Draft.as_view(), name="disturbance-draft"),
    path("sheets/", Sheets.as_view(), name="disturbance-sheets"),
    path("sheets/<slug:name>/", SheetUpload.as_view(), name="disturbance-upload"),
    path("attachments/", Attach.as_view(), name="disturbance-attach"),
    path("reports/<id:version>/", ReportDetail.as_view(), name="disturbance-report"),
    path("reports/<id:version>.<slug:extension>", ReportFile.as_view(), name="disturbance-file"),
    path("send/", Send.as_view(), name="disturbance-send"),
    path("invite/", Invite.as_view(), name="disturbance-invite"),
    path("notes/", AddNote.as_view(), name="disturbance-note"),
    path("return/", SendBack.as_view(), name="disturbance-return"),
    path("publish/", Publish.as_view(), name="disturbance-publish"),
    path("discard/", Discard.as_view(), name="disturbance-discard"),
]
urlpatterns = [
    path("disturbances/", DisturbanceList.as_view(), name="disturbances"),
    path("disturbances/<id:pk>/", include(_ONE)),
]
