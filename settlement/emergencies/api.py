"""The API of EOR's emergencies and security orders, and the daily operation report."""

from datetime import date
from typing import Any

from django.urls import path
from rest_framework.response import Response

from portal.steps.routes import step_routes, takes
from portal.web.access import ANYONE, EOR, SIGNED_IN
from portal.web.rest import ListRoute, Route
from portal.web.schemas import records
from settlement.emergencies import daily_report, steps
from settlement.emergencies.models import Measure
from settlement.emergencies.serializers import MeasureSerializer, OperationReportSerializer


class OfMeasure(Route):
    roles = EOR
    queryset = Measure.objects.all()
    serializer_class = MeasureSerializer


@takes(steps.RECORD)
class MeasureList(OfMeasure, ListRoute):
    """EOR's emergencies and security orders. A POST records one, and exempts its periods."""

    roles = SIGNED_IN
    filterset_fields = ("kind",)


class OperationReport(Route):
    """The daily operation report."""

    roles = ANYONE
    serializer_class = OperationReportSerializer

    def get(self, request: Any, day: date) -> Response:
        tables = {schema.name: records(frame) for schema, frame in daily_report.daily_report(day)}
        return Response(OperationReportSerializer(tables).data)


urlpatterns = [
    path("measures/", MeasureList.as_view(), name="measures"),
    path("public/operation-reports/<day:day>/", OperationReport.as_view(), name="operation-report"),
    *step_routes(steps.STEPS),
]
