from datetime import date
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.filings.api import FilingReasonSerializer, HoursSerializer, ProseField
from portal.filings.pages import StepRoute
from portal.market import AREAS
from portal.web.access import ANYONE, EOR, SIGNED_IN
from portal.web.rest import ListRoute, MwField, Route
from portal.web.schemas import records, serializer_for
from settlement.emergencies import daily_report, measures
from settlement.emergencies.models import Measure, MeasureKind

OperationReportSerializer: Any = type(
    "OperationReportSerializer",
    (serializers.Serializer,),
    {
        schema.name: serializer_for(schema, f"OperationReport{schema.name.title().replace('_', '')}")(many=True)
        for schema in daily_report.SCHEMAS
    },
)


class MeasureSerializer(HoursSerializer):
    id = serializers.IntegerField(read_only=True)
    kind = serializers.ChoiceField(MeasureKind.choices)
    areas = serializers.ListField(child=serializers.ChoiceField(AREAS), required=False, help_text="Empty: all.")
    limit_mw = MwField(source="limit_kw", min_value=0, required=False, allow_null=True)
    text = ProseField(help_text="The emergency's justification, or the instruction given.")
    recorded_at = serializers.DateTimeField(read_only=True)
    replaces = serializers.IntegerField(source="replaces_id", read_only=True, allow_null=True)
    annulled_at = serializers.DateTimeField(read_only=True, allow_null=True)
    annulment = serializers.CharField(read_only=True)


class MeasureCorrectionSerializer(MeasureSerializer, FilingReasonSerializer):
    pass


class OfMeasure(Route):
    roles = EOR
    queryset = Measure.objects.all()
    serializer_class = MeasureSerializer


class MeasureList(OfMeasure, ListRoute):
    """EOR's emergencies and security orders. A POST records one, and exempts its periods."""

    roles, write_roles = SIGNED_IN, EOR
    filterset_fields = ("kind",)

    @extend_schema(responses={201: MeasureSerializer})
    def post(self, request: Any) -> Response:
        return Response(
            MeasureSerializer(measures.record(user=self.user, **self.validated(MeasureSerializer))).data, 201
        )


class Correct(OfMeasure):
    """Annul a measure, and record another in its place."""

    @extend_schema(request=MeasureCorrectionSerializer, responses={201: MeasureSerializer})
    def post(self, request: Any, pk: int) -> Response:
        new = measures.correct(self.get_object(), user=self.user, **self.validated(MeasureCorrectionSerializer))
        return Response(MeasureSerializer(new).data, 201)


class Annul(OfMeasure, StepRoute):
    """Annul a measure. The CARN of its periods is charged again."""

    body, service = FilingReasonSerializer, measures.annul


class OperationReport(Route):
    """The daily operation report."""

    roles = ANYONE
    serializer_class = OperationReportSerializer

    def get(self, request: Any, day: date) -> Response:
        tables = {schema.name: records(frame) for schema, frame in daily_report.daily_report(day)}
        return Response(OperationReportSerializer(tables).data)


urlpatterns = [
    path("measures/", MeasureList.as_view(), name="measures"),
    path("measures/<id:pk>/correct/", Correct.as_view(), name="measure-correct"),
    path("measures/<id:pk>/annul/", Annul.as_view(), name="measure-annul"),
    path("public/operation-reports/<day:day>/", OperationReport.as_view(), name="operation-report"),
]
