"""What the API takes and gives for the auctions of transmission rights."""

import math
from typing import Any

from rest_framework import serializers

from auctions.rights.calc.inputs import BIDS, MAX_MW
from auctions.rights.models import Award, Bid, Call, ClearedMonth, Clearing
from auctions.rights.sealed_bids import MOST_BIDS
from auctions.rights.stages import stage_of
from portal.tables.schema import Schema
from portal.web.rest import MwField, ProblemsField, TextField, UsdField
from portal.web.schemas import serializer_for


class CallTermsSerializer(serializers.Serializer):
    closes_at = serializers.DateTimeField()
    loss_factor = serializers.FloatField(min_value=0, max_value=1)
    price_group_limits = serializers.BooleanField(default=False)
    allow_sales = serializers.BooleanField(default=False)
    allow_financial_rights = serializers.BooleanField(default=False)
    max_bids_per_agent = serializers.IntegerField(min_value=1, max_value=MOST_BIDS, allow_null=True, default=None)

    def validate_loss_factor(self, factor: float) -> float:
        if math.isnan(factor):
            self.fields["loss_factor"].fail("invalid")
        return factor


class CallSerializer(CallTermsSerializer):
    code = serializers.CharField(read_only=True)
    kind = serializers.ChoiceField(Call.Kind.values)
    first_month = serializers.DateField(
        format="%Y-%m", input_formats=["%Y-%m", "iso-8601"], help_text="Such as 2021-01."
    )
    months = serializers.IntegerField(read_only=True)
    stage = serializers.SerializerMethodField(help_text="draft, open, closed, published or cancelled.")
    called_on = serializers.DateField(read_only=True, allow_null=True)
    warnings = serializers.ListField(child=TextField(), read_only=True)
    cancellation = serializers.CharField(read_only=True)
    published_at = serializers.DateTimeField(read_only=True, allow_null=True)
    record = serializers.JSONField(source="result.record", read_only=True, allow_null=True, help_text="Its run.json.")

    def get_stage(self, call: Call) -> str:
        return stage_of(call)


class CallCloseSerializer(serializers.Serializer):
    closes_at = serializers.DateTimeField(default=None, allow_null=True, help_text="Leave it out to close now.")


class CallCancellationSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class CallJobSerializer(serializers.Serializer):
    job = serializers.IntegerField(allow_null=True, help_text="The job that goes on with it, if any.")


BidSerializer: Any = serializer_for(
    Schema("bid", BIDS.title, BIDS.columns[2:]),
    "Bid",
    number=serializers.IntegerField(read_only=True),
    bid=serializers.CharField(source="code", read_only=True),
    placed_at=serializers.DateTimeField(read_only=True),
    warnings=serializers.ListField(child=TextField(), read_only=True),
)


class BidPathSerializer(serializers.Serializer):
    injection_node = serializers.CharField(max_length=64)
    withdrawal_node = serializers.CharField(max_length=64)
    mw = MwField(source="kw", min_value=0, max_value=MAX_MW)
    minimum_usd = UsdField(read_only=True)


class MonthlyAwardSerializer(serializers.ModelSerializer):
    month = serializers.DateField(format="%Y-%m")
    mw = MwField(source="kw")
    payment_usd = UsdField(source="payment_cents")

    class Meta:
        model = Award
        fields = ("month", "mw", "payment_usd", "limited_by", "limited_test")


class BidOutcomeSerializer(serializers.ModelSerializer):
    bid = serializers.CharField(source="code")
    mw = MwField(source="kw")
    amount_usd = UsdField(source="amount_cents")
    rejection = TextField()
    months = MonthlyAwardSerializer(source="awards", many=True)

    class Meta:
        model = Bid
        fields = (
            *("serial", "bid", "agent", "kind", "injection_node", "withdrawal_node", "mw", "amount_usd"),
            *("rejection", "awarded_right", "months"),
        )


class ClearedMonthSerializer(serializers.ModelSerializer):
    month = serializers.DateField(format="%Y-%m")
    problems = ProblemsField(source="job.problems")

    class Meta:
        model = ClearedMonth
        fields = ("month", "is_done", "job", "problems")


class CallClearingSerializer(serializers.ModelSerializer):
    state = serializers.CharField(help_text="running, stopped, verified or violated.")
    months = ClearedMonthSerializer(source="parts", many=True)

    class Meta:
        model = Clearing
        fields = ("state", "created_at", "months", "record")
