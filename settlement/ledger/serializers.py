"""What the API takes and gives for the ledger, and the fields for a month and an account."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.web.rest import TextField, UsdField
from settlement.ledger.calc.entries import Account
from settlement.ledger.forms import MONTH_FORMATS
from settlement.ledger.models import Line, Posting


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d\d$", "example": "2021-01"})
class MonthField(serializers.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(format="%Y-%m", input_formats=MONTH_FORMATS, **options)

    def to_internal_value(self, value: Any) -> date:
        month = super().to_internal_value(value)
        if not 1990 <= month.year < 2200:
            self.fail("invalid", format="YYYY-MM")
        return month


class AccountField(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(help_text="Such as `cgc`, `agent:CODE`, `osom:ELS` or `country:ELS`.", **options)

    def run_validation(self, *args: Any) -> Account:
        return Account.parse(super().run_validation(*args))


class LedgerPostingSerializer(serializers.ModelSerializer):
    month = MonthField()
    description = TextField()

    class Meta:
        model = Posting
        fields = ("id", "source", "sequence", "month", "description", "run", "posted_at")


class LedgerLineSerializer(serializers.ModelSerializer):
    month = MonthField()
    account = AccountField()
    amount_usd = UsdField(source="amount_cents", max_digits=20, help_text="Positive: a charge to the account's holder.")
    explanation = TextField(allow_null=True)
    posting = LedgerPostingSerializer()

    class Meta:
        model = Line
        fields = (
            *("id", "month", "account", "area", "concept", "day", "period", "reference"),
            *("amount_usd", "is_adjustment", "explanation", "posting"),
        )


class LedgerCorrectionSerializer(serializers.Serializer):
    resolution = serializers.CharField(max_length=64)
    month = MonthField()
    charged = AccountField()
    credited = AccountField()
    amount_usd = UsdField(source="amount_cents", min_value=0)
    reason = serializers.CharField(max_length=2000)


class LedgerCheckSerializer(serializers.Serializer):
    problems = serializers.ListField(child=TextField())
    reminders = serializers.ListField(child=TextField(), help_text="Figures that closed months lack, with no reason.")


class MissedEntrySerializer(serializers.Serializer):
    account = AccountField()
    concept = serializers.CharField()
    day = serializers.DateField(allow_null=True)
    period = serializers.IntegerField(allow_null=True)
    reference = serializers.CharField()
    amount_usd = UsdField(source="cents", max_digits=20)


class MissedSerializer(serializers.Serializer):
    source = serializers.CharField(source="due.source")
    month = MonthField(source="due.month")
    description = TextField(source="due.description")
    amount_usd = UsdField(source="cents", max_digits=20, help_text="The sum of its charges, and of its credits.")
    changes = MissedEntrySerializer(many=True)


class RereadSerializer(serializers.Serializer):
    month = MonthField(required=False, help_text="A month whose posted days are also compared with their result files.")


class PostMissedSerializer(RereadSerializer):
    sources = serializers.ListField(
        child=serializers.CharField(max_length=240), required=False, max_length=5000, help_text="Default: all."
    )
