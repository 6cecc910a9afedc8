"""What the API takes and gives for force majeure dossiers."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.filings.serializers import DayField, HoursSerializer, ProseField
from portal.web.rest import UsdField
from settlement.force_majeure import amounts, dossiers
from settlement.force_majeure.models import Cause, Dossier, Recommendation, Ruling


def _hours(meaning: str) -> Any:
    return serializers.ListField(
        child=HoursSerializer(), max_length=dossiers.MAX_ROWS, required=False, help_text=meaning
    )


class DossierDraftSerializer(serializers.Serializer):
    title = serializers.CharField(max_length=200)
    cause = serializers.ChoiceField(Cause.choices)
    event_day = DayField()
    facts = ProseField(required=False, allow_blank=True)
    justification = ProseField(required=False, allow_blank=True)
    hours = _hours("The limits and periods claimed.")
    disturbances = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**31 - 1), max_length=100, required=False
    )


class DossierAdjustmentSerializer(serializers.Serializer):
    month = serializers.DateField()
    amount_usd = UsdField(source="amount_cents", help_text="Negative: the area owes less.")


class RulingSerializer(serializers.Serializer):
    granted = serializers.BooleanField()
    resolution = serializers.CharField(max_length=64)
    reasons = ProseField()
    hours = _hours("The limits and periods exempt. Required if it is granted.")
    notified_at = serializers.DateTimeField(read_only=True)
    adjustments = serializers.SerializerMethodField()

    @extend_schema_field(DossierAdjustmentSerializer(many=True))
    def get_adjustments(self, ruling: Ruling) -> Any:
        return DossierAdjustmentSerializer(amounts.adjustments_of(ruling), many=True).data


class DossierSerializer(serializers.ModelSerializer):
    hours = HoursSerializer(many=True)
    rulings = RulingSerializer(many=True)

    class Meta:
        model = Dossier
        fields = (
            *("id", "code", "area", "state", "title", "cause", "event_day", "facts", "justification", "hours"),
            *("disturbances", "recommendation", "opinion", "rulings", "docket"),
        )


class ShareAtStakeSerializer(serializers.Serializer):
    day = serializers.DateField()
    period = serializers.IntegerField()
    constraint = serializers.CharField()
    direction = serializers.CharField()
    share_usd = UsdField(source="share_cents")
    owed_usd = UsdField(source="amount_cents")


class StakeSerializer(serializers.Serializer):
    assigned_usd = UsdField(source="assigned_cents", help_text="Before any exemption.")
    owed_usd = UsdField(source="owed_cents", help_text="What a favourable ruling would still take off.")
    unsettled_days = serializers.ListField(child=serializers.DateField())
    shares = ShareAtStakeSerializer(many=True)


class DossierOpinionSerializer(serializers.Serializer):
    recommendation = serializers.ChoiceField(Recommendation.choices)
    opinion = ProseField()


class DossierWithdrawalSerializer(serializers.Serializer):
    reason = ProseField(required=False, allow_blank=True)
