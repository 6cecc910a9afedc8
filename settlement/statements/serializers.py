"""What the API takes and gives for monthly statements (DTER) and objections."""

from rest_framework import serializers

from portal.exact import usd
from portal.market import AREAS
from portal.web.rest import TextField, UsdField
from portal.web.schemas import serializer_for
from settlement.carn.calc.monthly import COMPLEMENTARY
from settlement.ledger.calc.checks import CheckEffect
from settlement.ledger.serializers import AccountField, MonthField
from settlement.statements import layouts
from settlement.statements.forms import LONGEST_REASON, LONGEST_TEXT
from settlement.statements.models import Objection, Statement
from settlement.statements.objections import taken_back_cents

TABLES = (
    *(layouts.SUMMARY, layouts.COUNTRIES, layouts.OPERATORS, layouts.AGENTS, COMPLEMENTARY),
    *(layouts.ACCRUED_CARN, layouts.ADJUSTMENTS, layouts.COMPENSATION, layouts.IDLE_DAYS, layouts.GAPS),
)


class StatementSerializer(serializers.ModelSerializer):
    month = MonthField()

    class Meta:
        model = Statement
        fields = ("month", "stage", "issued_at")


class StatementPartSerializer(serializers.Serializer):
    stage = serializers.ChoiceField(Statement.Stage.values, required=False, help_text="Default: the latest.")
    area = serializers.ChoiceField(AREAS, required=False)
    agent = serializers.CharField(required=False)


StatementContentSerializer = type(
    "StatementContentSerializer",
    (serializers.Serializer,),
    {
        "statement": StatementSerializer(),
        "net_usd": UsdField(help_text="What the participants of this part pay in all. Negative: they are paid."),
        "cgc_opening_usd": UsdField(help_text="Positive: in the compensation account's favour."),
        "cgc_closing_usd": UsdField(),
        **{s.name: serializer_for(s, f"Statement{s.name.title().replace('_', '')}Row")(many=True) for s in TABLES},
    },
)


class MonthGapSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Its name in the `reasons` of a closing.")
    effect = serializers.CharField(help_text=f"One of: {', '.join(CheckEffect)}.")
    text = TextField()
    remedy = TextField(allow_null=True)


class MonthCheckSerializer(serializers.Serializer):
    source = serializers.CharField()
    title = TextField()
    expected = serializers.IntegerField()
    found = serializers.IntegerField()
    state = serializers.CharField(help_text="`complete`, or the effect of its gravest gap.")
    gaps = MonthGapSerializer(many=True)


class MonthTotalSerializer(serializers.Serializer):
    concept = serializers.CharField()
    amount_usd = UsdField(source="cents", max_digits=20, help_text="Net, with what closing will post.")
    last_usd = UsdField(source="last_cents", max_digits=20, allow_null=True, help_text="In the last statement.")


class ClosingSerializer(serializers.Serializer):
    reasons = serializers.DictField(
        child=serializers.CharField(max_length=LONGEST_REASON, allow_blank=True),
        required=False,
        help_text="For each gap that needs one, by its `key`. The statement prints them.",
    )


class MonthObstaclesSerializer(serializers.Serializer):
    obstacles = serializers.ListField(child=TextField(), help_text="Empty when the month can close.")
    unsettled_days = serializers.ListField(child=serializers.DateField())
    checklist = MonthCheckSerializer(many=True, help_text="Empty once the month is closed.")
    totals = MonthTotalSerializer(many=True)


class IdleDaysSerializer(serializers.Serializer):
    first = serializers.DateField()
    last = serializers.DateField()
    reason = serializers.CharField(max_length=200)
    days = serializers.ListField(child=serializers.DateField(), read_only=True)
    days_with_a_market = serializers.ListField(
        child=serializers.DateField(), read_only=True, help_text="Those of the range that stay unsettled."
    )


class ObjectionSerializer(serializers.ModelSerializer):
    line = serializers.IntegerField(source="line_id", min_value=1, max_value=10**9)
    month = MonthField(source="line.month", read_only=True)
    grounds = serializers.CharField(max_length=LONGEST_TEXT)
    claimed_usd = UsdField(source="claimed_cents", required=False, allow_null=True)
    correction_usd = UsdField(source="correction_cents", read_only=True)
    taken_back_usd = serializers.SerializerMethodField(help_text="Of the correction, as its line's source changed too.")

    def get_taken_back_usd(self, objection: Objection) -> str:
        return str(usd(abs(taken_back_cents(objection))))

    class Meta:
        model = Objection
        read_only_fields = ("raised_at", "state", "answer", "answered_at")
        fields = (
            "id",
            "line",
            "month",
            "grounds",
            "claimed_usd",
            *read_only_fields,
            "correction_usd",
            "taken_back_usd",
        )


class ObjectionAnswerSerializer(serializers.Serializer):
    upheld = serializers.BooleanField()
    answer = serializers.CharField(max_length=LONGEST_TEXT)
    correction_usd = UsdField(source="correction_cents", required=False, help_text="Added to the line's account.")
    against = AccountField(required=False)
