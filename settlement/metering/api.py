"""The API of commercial metering (SIMEC)."""

from dataclasses import replace
from datetime import date, datetime
from typing import Any

import pandas as pd
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.response import Response

from portal.filings.views import PARTIES
from portal.jobs.api import JobSerializer
from portal.steps.frames import FrameRoute
from portal.steps.routes import Api, step_route, step_routes
from portal.submissions.serializers import FlagFields
from portal.web.rest import DetailRoute, ListRoute, ProblemsField, Route, TextField, UsdField
from portal.web.schemas import serializer_for
from settlement.ledger.serializers import MonthField
from settlement.metering import corrections, months, steps
from settlement.metering.calc import tables
from settlement.metering.forms import SpanForm
from settlement.metering.hours import hours_of
from settlement.metering.models import (
    Audit,
    CalculationReport,
    Correction,
    Equipment,
    Failure,
    Intervention,
    Point,
    Upload,
)


class OfPoint(serializers.ModelSerializer):
    point = serializers.CharField(source="point.code")


class SimecEquipmentSerializer(OfPoint):
    class Meta:
        model = Equipment
        fields = ("id", *tables.EQUIPMENT.fields, "recorded_at", "removed_at")


class SimecFindingSerializer(serializers.Serializer):
    section = serializers.CharField(help_text="Of annex E.")
    text = TextField()


class SimecAuditSerializer(OfPoint):
    passed = serializers.BooleanField()
    is_adjustable = serializers.BooleanField(help_text="The error exceeds the point's theoretical class error.")

    class Meta:
        model = Audit
        fields = (
            *("id", "point", "meter", "day", "auditor", "error_percent", "clock_offset_s", "passed"),
            *("class_error_percent", "is_adjustable"),
        )


class SimecCalculationReportSerializer(serializers.ModelSerializer):
    class Meta:
        model = CalculationReport
        fields = ("since", "class_error_percent", "reference")


class SimecPointSerializer(serializers.ModelSerializer):
    is_enabled = serializers.BooleanField()
    review_due = serializers.DateField(allow_null=True)
    findings = SimecFindingSerializer(many=True)
    equipment = SimecEquipmentSerializer(many=True, help_text="Also what has been replaced or removed.")
    audits = SimecAuditSerializer(many=True)
    class_error_percent = serializers.FloatField(help_text="Today's threshold for an adjustment.")
    reports = SimecCalculationReportSerializer(many=True)

    class Meta:
        model = Point
        fields = (
            *("id", "code", "name", "area", "node", "since", "is_enabled", "review_due"),
            *("findings", "equipment", "audits", "docket", "class_error_percent", "reports"),
        )


class SimecInterventionSerializer(OfPoint):
    class Meta:
        model = Intervention
        fields = (
            *("id", "point", "purpose", "description", "planned_on", "auditor"),
            *("state", "decided_on", "done_on", "docket"),
        )


class SimecCorrectionSerializer(serializers.ModelSerializer):
    amount_usd = UsdField(source="amount_cents")
    explanation = TextField()

    class Meta:
        model = Correction
        fields = ("id", "failure", "counterpart", "amount_usd", "explanation", "booked_in", "at")


class SimecFailureSerializer(OfPoint):
    corrections = SimecCorrectionSerializer(many=True, help_text="The first is the latest, which replaces the rest.")
    adjustable_from = serializers.SerializerMethodField(help_text="Null unless an audit calls for an adjustment.")

    class Meta:
        model = Failure
        fields = (
            *("id", "point", "meter", "cause", "started_at", "repaired_at", "is_error", "corrections", "docket"),
            "adjustable_from",
        )

    def get_adjustable_from(self, failure: Failure) -> datetime | None:
        audit = failure.audit
        return corrections.look_back(audit).start if audit and audit.is_adjustable else None


class SimecUploadSerializer(FlagFields, serializers.ModelSerializer):
    file = serializers.CharField(source="file.name")
    sha256 = serializers.CharField(source="file.sha256")
    job = JobSerializer()
    warnings = ProblemsField(source="flags")

    class Meta:
        model = Upload
        fields = ("id", "file", "sha256", "at", "job", "summary", "warnings", "flags", "confirmed_at")


class SimecStandingSerializer(serializers.Serializer):
    point = serializers.CharField(source="point.code")
    main = serializers.IntegerField(help_text="Hours whose official value is the main meter's.")
    backup = serializers.IntegerField()
    estimate = serializers.IntegerField()
    none = serializers.IntegerField()
    disagreements = serializers.IntegerField()
    owed = serializers.IntegerField(help_text="Hours with no reading, and no failure on record to explain it.")


class MonthQuerySerializer(serializers.Serializer):
    month = MonthField()

    @classmethod
    def month_in(cls, request: Any) -> date:
        query = cls(data=request.query_params)
        query.is_valid(raise_exception=True)
        return query.validated_data["month"]


class Points(Route):
    roles = PARTIES
    queryset = Point.objects.prefetch_related("equipment", "audits", "failures", "reports")
    serializer_class: Any = SimecPointSerializer


class PointList(Points, ListRoute):
    """SIMEC's points with their equipment, audits and non-compliance. An OS/OM gets its own."""

    filterset_fields = ("area", "code")


class PointDetail(Points, DetailRoute):
    """One point of SIMEC."""


@extend_schema_view(get=extend_schema(parameters=[OpenApiParameter("first", date), OpenApiParameter("last", date)]))
class OfficialValues(Points, FrameRoute):
    """A point's official hourly values, and the source of each: by default the last week's, and a year's at most."""

    serializer_class = serializer_for(tables.HOURS, "SimecHour")

    def frame(self) -> pd.DataFrame:
        point, span = self.get_object(), SpanForm(self.request.GET)
        if not span.is_valid():
            raise serializers.ValidationError({name: list(map(str, errors)) for name, errors in span.errors.items()})
        return hours_of(point, **span.cleaned_data)


class Standing(Points):
    """For each point, how many of a month's hours come from each source."""

    serializer_class = SimecStandingSerializer

    @extend_schema(parameters=[MonthQuerySerializer], responses=SimecStandingSerializer(many=True))
    def get(self, request: Any) -> Response:
        month = MonthQuerySerializer.month_in(request)
        rows = months.standing(self.paginate_queryset(self.get_queryset()) or (), month)
        return self.get_paginated_response(SimecStandingSerializer(rows, many=True).data)


class Uploads(Route):
    roles = PARTIES
    queryset = Upload.objects.select_related("file", "job")
    serializer_class = SimecUploadSerializer


class UploadList(Uploads, ListRoute):
    """The uploaded files of meter readings."""


class UploadDetail(Uploads, DetailRoute):
    """A file of readings: its job's progress and problems, and then what was stored."""


class Interventions(Route):
    roles = PARTIES
    queryset = Intervention.objects.select_related("point")
    serializer_class = SimecInterventionSerializer


class InterventionList(Interventions, ListRoute):
    """Interventions on metering chains."""

    filterset_fields = ("state",)


class InterventionDetail(Interventions, DetailRoute):
    """One intervention. Its docket has the certificate."""


class Failures(Route):
    roles = PARTIES
    queryset = Failure.objects.select_related("point").prefetch_related("corrections")
    serializer_class = SimecFailureSerializer


class FailureList(Failures, ListRoute):
    """The meters' failures: spans of time in which a meter's readings were not official."""

    filterset_fields = ("is_error",)


class FailureDetail(Failures, DetailRoute):
    """One failure, with its corrections. Its docket has the deadline for the repair."""


_ANSWERS = {
    SimecPointSerializer: (*steps.REGISTERING, steps.CLASS_ERROR),
    SimecUploadSerializer: (steps.UPLOAD,),
    SimecInterventionSerializer: (steps.REQUEST, steps.DECIDE, steps.CONCLUDE),
    SimecAuditSerializer: (steps.AUDIT,),
    SimecFailureSerializer: (steps.FAIL, steps.REPAIR),
    SimecCorrectionSerializer: (steps.CORRECT, steps.VALUE),
}
_CONFIRMED = Api(
    "metering-upload-confirm",
    "Confirm that a file's flagged readings are meant. Only its sender's organisation can.",
    answer=SimecUploadSerializer,
    of_target=True,
)

urlpatterns = [
    path("metering/points/", PointList.as_view(), name="metering-points"),
    path("metering/points/<id:pk>/", PointDetail.as_view(), name="metering-point"),
    path("metering/points/<id:pk>/hours/", OfficialValues.as_view(), name="metering-hours"),
    path("metering/month/", Standing.as_view(), name="metering-month"),
    path("metering/uploads/", UploadList.as_view(), name="metering-uploads"),
    path("metering/uploads/<id:pk>/", UploadDetail.as_view(), name="metering-upload"),
    path("metering/interventions/", InterventionList.as_view(), name="metering-interventions"),
    path("metering/interventions/<id:pk>/", InterventionDetail.as_view(), name="metering-intervention"),
    path("metering/failures/", FailureList.as_view(), name="metering-failures"),
    path("metering/failures/<id:pk>/", FailureDetail.as_view(), name="metering-failure"),
    *(step_route("metering", step, answer) for answer, group in _ANSWERS.items() for step in group),
    *step_routes([replace(steps.CONFIRM, api=_CONFIRMED)]),
]
