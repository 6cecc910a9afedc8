"""What the API takes and gives for a day's gate and its runs."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal import clock
from portal.days.gate import exposure
from portal.days.models import MarketDay, Run
from portal.submissions.models import SubmissionKind
from portal.web.language import say
from portal.web.rest import ProblemsField, TextField, UsdField
from portal.web.schemas import serializer_for
from settlement.daily.calc import differences
from settlement.daily.flags import flags_of
from settlement.daily.publication import LONGEST_REASON


class MarketDaySerializer(serializers.ModelSerializer):
    is_open = serializers.BooleanField()
    offers_may_change = serializers.BooleanField()
    warning = serializers.SerializerMethodField(help_text="Not blank if the day's offers have been public.")

    class Meta:
        model = MarketDay
        fields = ("date", "closes_at", "is_open", "offers_may_change", "warning")

    def get_warning(self, row: MarketDay) -> str:
        return say(exposure(row.date, max(row.closes_at, clock.now())))


class ReopenSerializer(serializers.Serializer):
    until = serializers.DateTimeField()
    reason = serializers.CharField(max_length=1000)
    offers_may_change = serializers.BooleanField(default=True, help_text="False keeps every offer as it is.")


class SenderSerializer(serializers.Serializer):
    organisation = serializers.CharField(source="organisation.code")
    receipts = serializers.SerializerMethodField(help_text="For each kind, the receipt of the file that counts.")
    missing = serializers.ListField(child=serializers.ChoiceField(SubmissionKind.choices))

    def get_receipts(self, sender: Any) -> dict[str, int]:
        return {kind: file.pk for kind, file in sender.files.items() if file}


class RunSerializer(serializers.ModelSerializer):
    state = serializers.SerializerMethodField(help_text="solving, failed, solved or published.")
    periods = serializers.ListField(child=serializers.IntegerField(), help_text="Empty: the whole day.")
    problems = ProblemsField(source="job.problems", default=list)
    warnings = serializers.ListField(child=TextField())
    net_cvt_usd = UsdField(source="summary.net_cvt_cents", default=None, allow_null=True)

    class Meta:
        model = Run
        fields = (
            *("id", "date", "state", "version", "is_current", "previous", "reason", "periods", "rules", "job"),
            *("problems", "warnings", "net_cvt_usd", "created_at", "published_at", "publication_reason"),
        )

    def get_state(self, run: Run) -> str:
        return "failed" if run.has_failed else run.state


class DayFlagSerializer(serializers.Serializer):
    cause = TextField(source="problem.cause")
    remedy = TextField(source="problem.remedy")
    receipt = serializers.IntegerField(source="receipt.pk", default=None, allow_null=True)


class ReviewedRunSerializer(RunSerializer):
    flags = serializers.SerializerMethodField(help_text="Those open now, or those that were open on publication.")

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "flags")  # type: ignore[assignment]

    @extend_schema_field(DayFlagSerializer(many=True))
    def get_flags(self, run: Run) -> Any:
        return DayFlagSerializer(flags_of(run), many=True).data


class PublishRunSerializer(serializers.Serializer):
    reason = serializers.CharField(
        max_length=LONGEST_REASON, default="", allow_blank=True, help_text="Needed if a flag is open. It is public."
    )


class StartRunSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000, default="", allow_blank=True, help_text="Needed for a redispatch.")
    periods = serializers.ListField(child=serializers.IntegerField(min_value=0, max_value=23), default=list)


class RunRangeSerializer(serializers.Serializer):
    first = serializers.DateField(write_only=True)
    last = serializers.DateField(write_only=True)
    runs = RunSerializer(many=True, read_only=True)


class RunDifferencesSerializer(serializers.Serializer):
    price_moves = serializer_for(differences.PRICE_MOVES, "PriceMove")(many=True, default=list)
    energy = serializer_for(differences.ENERGY, "EnergyChange")(many=True, default=list)
    money = serializer_for(differences.MONEY, "MoneyChange")(many=True, default=list)
