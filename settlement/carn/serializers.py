"""What the API takes and gives for the CARN accounts and the complementary charge."""

from typing import Any

from rest_framework import serializers

from portal.market import AREAS
from portal.web.rest import MwField, UploadSerializer, UsdField
from portal.web.schemas import serializer_for
from settlement.carn.calc.correction import WORKSHEET
from settlement.carn.calc.monthly import COMPLEMENTARY, INSTALMENTS, TOTALS
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS
from settlement.carn.forms import BACKWARDS
from settlement.ledger.serializers import MonthField

HourSerializer = serializer_for(CARN_PERIODS, "CarnAccountHour", day=serializers.DateField())
ShareSerializer = serializer_for(
    CARN_LIMITS,
    "CarnAccountShare",
    day=serializers.DateField(),
    ground=serializers.CharField(allow_blank=True),
    direction=serializers.CharField(allow_blank=True, help_text="`max` or `min`: the bound that was exceeded, if any."),
)
ChargeSerializer = serializer_for(COMPLEMENTARY, "ComplementaryCharge")


class CarnHalfYearSerializer(serializers.Serializer):
    half_year = serializers.CharField()
    months = serializer_for(TOTALS, "CarnMonthTotal", month=MonthField())(many=True)
    instalments = serializer_for(INSTALMENTS, "CarnInstalment", month=MonthField())(many=True)


class CarnWorksheetQuerySerializer(serializers.Serializer):
    area = serializers.ChoiceField(AREAS)
    first = serializers.DateField()
    last = serializers.DateField()
    capacity_mw = MwField(source="capacity_kw", min_value=0, max_value=10**6)
    allocated_mw = MwField(
        source="allocated_kw", min_value=0, max_value=10**6, required=False, help_text="Default: each day's rights."
    )

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if values["last"] < values["first"]:
            raise serializers.ValidationError({"last": BACKWARDS})
        return values


class CarnWorksheetSerializer(serializers.Serializer):
    correction_usd = UsdField()
    hours = serializer_for(WORKSHEET, "CarnWorksheetHour")(many=True)


class CarnImportSerializer(UploadSerializer):
    billed_elsewhere = serializers.BooleanField(default=False, help_text="Record the figures without billing them.")


class CarnImportedSerializer(serializers.Serializer):
    days = serializers.ListField(child=serializers.DateField())
    billed_elsewhere_days = serializers.ListField(
        child=serializers.DateField(), help_text="Those billed outside Istmo: only a difference is billed here."
    )


class MonthsUploadedSerializer(serializers.Serializer):
    months = serializers.ListField(child=MonthField())


class MonthlySerializer(serializers.Serializer):
    month = MonthField()
    area = serializers.ChoiceField(AREAS)


class NationalDemandSerializer(MonthlySerializer):
    demand_mwh = MwField(source="demand_kwh")


class BaseChargeSerializer(MonthlySerializer):
    interconnector_usd = UsdField(source="interconnector_cents")
    non_interconnector_usd = UsdField(source="non_interconnector_cents")


class CarnCorrectionSerializer(MonthlySerializer):
    resolution = serializers.CharField(max_length=64)
    amount_usd = UsdField(source="amount_cents", min_value=0, help_text="Credited to the area.")
