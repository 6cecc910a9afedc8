"""The API of monthly statements (DTER), objections to them, and the daily reports."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.response import Response

from portal.jobs.api import JobSerializer
from portal.jobs.models import Job
from portal.steps.routes import step_routes, takes
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import records
from settlement.ledger.forms import LineFilter
from settlement.ledger.models import Line
from settlement.ledger.posting import open_month
from settlement.ledger.serializers import LedgerLineSerializer
from settlement.statements import closing, lookups, steps
from settlement.statements import serializers as shapes
from settlement.statements.checklist import checklist, comparison, obstacles_in
from settlement.statements.models import Objection, Statement
from settlement.statements.objection_views import ObjectionFilter
from settlement.statements.parts import Part
from settlement.statements.sections import compensation, net_cents, sections

PART = [shapes.StatementPartSerializer]
FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class StatementList(ListRoute):
    """Every statement that has been issued, newest first."""

    roles = SIGNED_IN
    queryset = Statement.objects.all()
    serializer_class = shapes.StatementSerializer
    filterset_fields = ("stage",)


class PartRoute(Route):
    roles = SIGNED_IN

    def part(self) -> Part:
        return lookups.part_or_404(self.kwargs["month"], self.request.query_params, self.user)


class StatementDetail(PartRoute):
    """A month's latest statement, with the accounts that the caller may see."""

    serializer_class = shapes.StatementContentSerializer

    @extend_schema(parameters=PART)
    def get(self, request: Any, month: date) -> Response:
        part = self.part()
        account = compensation(part)
        content = {schema.name: [] for schema in shapes.TABLES} | {
            "statement": part.statement,
            "net_usd": net_cents(part),
            "cgc_opening_usd": account.frame["amount_cents"].iloc[0],
            "cgc_closing_usd": account.sums()["amount_cents"],
            **{section.schema.name: records(section.frame) for section in sections(part)},
        }
        return Response(shapes.StatementContentSerializer(content).data)


@extend_schema(parameters=PART[:1])
class StatementLines(PartRoute, ListRoute):
    """The ledger's lines that make up a statement."""

    serializer_class = LedgerLineSerializer
    filterset_class = LineFilter

    def get_queryset(self) -> Any:
        lines = Line.objects.none() if getattr(self, "swagger_fake_view", False) else self.part().lines
        return lines.select_related("posting").order_by("pk")


class StatementPdf(PartRoute):
    """A statement as a PDF."""

    @extend_schema(parameters=PART, responses=FILE)
    def get(self, request: Any, month: date) -> HttpResponse:
        return lookups.pdf_file(self.part())


class StatementWorkbook(PartRoute):
    """A statement as a workbook with its hourly annexes. A long one answers 202 with a job: ask again when it ends."""

    @extend_schema(parameters=PART, responses={**FILE, 202: JobSerializer})
    def get(self, request: Any, month: date) -> HttpResponse:
        result = lookups.workbook_file(self.part(), self.user)
        return Response(JobSerializer(result).data, status.HTTP_202_ACCEPTED) if isinstance(result, Job) else result


@takes(steps.CLOSE)
class Closing(Route):
    """A month's checklist and totals. A POST closes it into its preliminary statement, with a reason for each gap."""

    roles = SIGNED_IN
    serializer_class = shapes.MonthObstaclesSerializer

    def get(self, request: Any, month: date) -> Response:
        is_open = open_month(month) == month
        checks = checklist(month) if is_open else []
        state = {
            "obstacles": obstacles_in(checks, {}) if is_open else closing.obstacles(month),
            "unsettled_days": closing.unsettled_days(month),
            "checklist": checks,
            "totals": comparison(month, self.user) if is_open else [],
        }
        return Response(shapes.MonthObstaclesSerializer(state).data)


@takes(steps.OBJECT)
class Objections(ListRoute):
    """Objections to the lines that the caller may see. An agent or an OS/OM raises one against a preliminary line."""

    roles = SIGNED_IN
    queryset = Objection.objects.select_related("line")
    serializer_class = shapes.ObjectionSerializer
    filterset_class = ObjectionFilter


class ObjectionDetail(DetailRoute):
    """An objection, with its answer."""

    roles = SIGNED_IN
    queryset = Objection.objects.all()
    serializer_class = shapes.ObjectionSerializer


class DailyReport(Route):
    """A published run's `reductions`, `invalidations`, `tpnc`, `cmorc`, `rent` or `refunds`; in Excel, also `all`."""

    roles = SIGNED_IN

    @extend_schema(responses=FILE)
    def get(self, request: Any, **kwargs: Any) -> HttpResponse:
        return lookups.report_file(self.user, **kwargs)


urlpatterns = [
    path("statements/", StatementList.as_view(), name="statements"),
    path("statements/<month:month>/", StatementDetail.as_view(), name="statement"),
    path("statements/<month:month>/lines/", StatementLines.as_view(), name="statement-lines"),
    path("statements/<month:month>/dter.pdf", StatementPdf.as_view(), name="statement-pdf"),
    path("statements/<month:month>/dter.xlsx", StatementWorkbook.as_view(), name="statement-xlsx"),
    path("statements/<month:month>/closing/", Closing.as_view(), name="statement-closing"),
    path("objections/", Objections.as_view(), name="objections"),
    path("objections/<id:pk>/", ObjectionDetail.as_view(), name="objection"),
    path("daily-reports/<id:pk>/<slug:name>.<sheet:extension>", DailyReport.as_view(), name="daily-report"),
    *step_routes(steps.STEPS),
]
