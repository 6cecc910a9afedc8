"""What the API gives for a submission's receipt, and for the matching of two parties' declarations."""

from typing import Any

from rest_framework import serializers

from portal.submissions.calc.matching import Match
from portal.submissions.models import StandingOrder, Submission, SubmissionKind
from portal.tables.date_order import DATE_ORDER
from portal.web.rest import MwField, ProblemsField, TextField, UploadSerializer


class FlagFields(serializers.Serializer):
    flags = ProblemsField(help_text="The warnings that must be confirmed, unless the file is replaced.")
    confirmed_at = serializers.DateTimeField(read_only=True, allow_null=True)


class ReceiptSerializer(serializers.ModelSerializer):
    organisation = serializers.CharField(source="organisation.code")
    file = serializers.CharField(source="original.name")
    sha256 = serializers.CharField(source="original.sha256")
    size = serializers.IntegerField(source="original.size")
    standing_order = serializers.IntegerField(source="order_id", allow_null=True, help_text="The order that filed it.")
    entered_at = serializers.DateTimeField(allow_null=True, help_text="When EOR entered it, if it came by e-mail.")

    class Meta:
        model = Submission
        fields: tuple[str, ...] = (
            "id",
            "day",
            "kind",
            "organisation",
            "received_at",
            "state",
            "file",
            "sha256",
            "size",
            "standing_order",
            "entered_at",
            "entry_note",
        )


class ReceiptTotalSerializer(serializers.Serializer):
    label = TextField()
    value = serializers.CharField()
    before = serializers.CharField(allow_null=True, help_text="In what the file replaces, if it replaces anything.")


class FullReceiptSerializer(FlagFields, ReceiptSerializer):
    problems = ProblemsField()
    warnings = ProblemsField(source="remarks")
    totals = ReceiptTotalSerializer(many=True, source="summary.totals", default=list)
    changes = serializers.ListField(child=TextField(), source="summary.changes", default=list)
    withdraws = serializers.ListField(child=TextField(), source="summary.withdraws", default=list)

    class Meta(ReceiptSerializer.Meta):
        fields = (*ReceiptSerializer.Meta.fields, "rows", "problems", "warnings", "flags", "confirmed_at")
        fields += ("totals", "changes", "withdraws")

    def to_representation(self, receipt: Submission) -> dict[str, Any]:
        sealed: dict[str, Any] = {
            name: [] for name in ("problems", "warnings", "flags", "totals", "changes", "withdraws")
        }
        return super().to_representation(receipt) | ({} if receipt.may_open(self.context["request"].user) else sealed)


class SeveralDaysSerializer(UploadSerializer):
    kind = serializers.ChoiceField(SubmissionKind.choices)
    first_day = serializers.DateField(required=False, help_text="With `last_day`, if the file has no dates.")
    last_day = serializers.DateField(required=False)
    date_order = serializers.ChoiceField(list(DATE_ORDER.choices), required=False, help_text=DATE_ORDER.meaning)


class StandingOrderSerializer(serializers.ModelSerializer):
    copied_from = serializers.DateField(allow_null=True, help_text="The day that it repeats. Null in an order to stop.")

    class Meta:
        model = StandingOrder
        fields = ("id", "kind", "placed_at", "first_day", "copied_from")


class AdoptionSerializer(serializers.Serializer):
    contract = serializers.CharField(max_length=140)
    seen = serializers.CharField(required=False, help_text="The match's `version`: if it has changed, 409.")


class DifferenceSerializer(serializers.Serializer):
    first_period = serializers.IntegerField()
    last_period = serializers.IntegerField()
    seller_declared_mw = MwField(allow_null=True)
    seller_required_mw = MwField(allow_null=True)
    buyer_declared_mw = MwField(allow_null=True)
    buyer_required_mw = MwField(allow_null=True)


class MatchSerializer(serializers.Serializer):
    contract = serializers.CharField()
    seller = serializers.CharField()
    buyer = serializers.CharField()
    state = serializers.ChoiceField(["matched", "different", "no_seller", "no_buyer", "undeclared"])
    payer_differs = serializers.BooleanField()
    matched_periods = serializers.ListField(child=serializers.IntegerField())
    differences = DifferenceSerializer(many=True)
    version = serializers.CharField(help_text="Changes whenever either party's energies do.")

    def to_representation(self, pair: Match) -> dict[str, Any]:
        names, none = list(DifferenceSerializer().fields), (None, None)
        rows = [(d.first, d.last, *(d.seller or none), *(d.buyer or none)) for d in pair.differences]
        differences = [dict(zip(names, row, strict=True)) for row in rows]
        facts = {"state": pair.state, "payer_differs": pair.payer_differs, "matched_periods": list(pair.agreed)}
        return super().to_representation(pair.terms | facts | {"differences": differences, "version": pair.version})
