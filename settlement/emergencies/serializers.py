"""What the API takes and gives for EOR's measures and the daily operation report."""

from typing import Any

from rest_framework import serializers

from portal.filings.serializers import FilingReasonSerializer, HoursSerializer, ProseField
from portal.market import AREAS
from portal.web.rest import MwField
from portal.web.schemas import serializer_for
from settlement.emergencies import daily_report
from settlement.emergencies.models import MeasureKind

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
