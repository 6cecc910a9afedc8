"""The API of the assessments of quality and security."""

from typing import Any

import pandas as pd
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.quality.calc import schemes, tables
from portal.quality.models import Assessment
from portal.quality.scheme_overview import schemes_in_force
from portal.quality.steps import STEPS
from portal.quality.views import READERS
from portal.steps.frames import FrameRoute
from portal.steps.routes import step_route
from portal.tables.schema import Schema
from portal.web.rest import DetailRoute, ListRoute, MwField, Route
from portal.web.schemas import serializer_for


class AssessmentSerializer(serializers.ModelSerializer):
    kind = serializers.CharField()
    area = serializers.CharField()
    demand_mw = MwField(source="demand_kw", allow_null=True)
    findings = serializers.CharField(source="findings_schema.name", help_text="The route below this one that has them.")

    class Meta:
        model = Assessment
        fields = (
            *("id", "kind", "area", "subject", "first_day", "last_day", "breaches", "findings"),
            *("demand_mw", "lowest_hz", "at", "scheme"),
        )


class Assessments(ListRoute):
    """Each area's measurements, judged against annex A's criteria of quality and security. An OS/OM gets its own."""

    roles, queryset, serializer_class = READERS, Assessment.objects.all(), AssessmentSerializer
    filterset_fields = ("kind", "area")


class OneAssessment(DetailRoute):
    roles, queryset, serializer_class = READERS, Assessment.objects.all(), AssessmentSerializer


class AreaSchemesSerializer(serializers.Serializer):
    area = serializers.CharField()
    under_voltage = AssessmentSerializer(allow_null=True)
    stages = serializers.IntegerField()
    load_mw = MwField(source="load_kw", help_text="Of all the stages.")
    protections = AssessmentSerializer(allow_null=True)
    protection_count = serializers.IntegerField()


class Schemes(Route):
    """Each area's under-voltage scheme and special protections in force. An OS/OM gets its own."""

    roles, serializer_class, pagination_class, filter_backends = READERS, AreaSchemesSerializer, None, ()

    @extend_schema(responses=AreaSchemesSerializer(many=True))
    def get(self, request: Any) -> Response:
        return Response(self.get_serializer(schemes_in_force(self.user), many=True).data)


class AssessmentRows(FrameRoute):
    """One table of an assessment."""

    roles = READERS
    table: Any = None

    def frame(self) -> pd.DataFrame:
        assessment = get_object_or_404(Assessment.objects.visible_to(self.user), pk=self.kwargs["pk"])
        if self.table is assessment.record_schema:
            return assessment.record
        if self.table not in (tables.SAMPLES, assessment.findings_schema):
            raise Http404
        return assessment.samples if self.table is tables.SAMPLES else assessment.findings


def _rows_route(table: Schema) -> URLPattern:
    serializer = serializer_for(table, f"Quality{table.name.title().replace('_', '')}")
    view = AssessmentRows.as_view(table=table, serializer_class=serializer)
    # A record's table has the name of the step that uploads it.
    name = f"{table.name}-rows" if table.name in schemes.CRITERIA else table.name
    return path(f"quality/<id:pk>/{table.name}/", view, name=f"quality-{name}")


urlpatterns = [
    path("quality/", Assessments.as_view(), name="quality"),
    path("quality/<id:pk>/", OneAssessment.as_view(), name="quality-assessment"),
    *map(_rows_route, (tables.SAMPLES, tables.EXCURSIONS, tables.UNIT_FINDINGS, tables.STAGE_FINDINGS)),
    *map(_rows_route, dict.fromkeys(t for each in schemes.CRITERIA.values() for t in (each.record, each.findings))),
    path("quality/schemes/", Schemes.as_view(), name="quality-schemes"),
    *(step_route("quality", step, AssessmentSerializer) for step in STEPS),
]
