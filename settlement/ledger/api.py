from datetime import date
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.response import Response

from portal.web.access import CRIE, EOR, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route, TextField, UsdField
from settlement.ledger import verify
from settlement.ledger.calc.entries import Account
from settlement.ledger.corrections import order_correction
from settlement.ledger.forms import MONTH_FORMATS, LineFilter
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


class LineList(ListRoute):
    """The ledger's lines that the caller may see, in the order in which they were posted."""

    roles = SIGNED_IN
    queryset = Line.objects.select_related("posting").order_by("pk")
    serializer_class = LedgerLineSerializer
    filterset_class = LineFilter


class LineDetail(DetailRoute):
    """One line of the ledger."""

    roles = SIGNED_IN
    queryset = Line.objects.select_related("posting")
    serializer_class = LedgerLineSerializer


class Corrections(Route):
    """Posts a correction that a resolution orders. Sent again with another amount, it posts the difference."""

    roles = EOR
    serializer_class = LedgerCorrectionSerializer

    @extend_schema(responses={201: LedgerPostingSerializer})
    def post(self, request: Any) -> Response:
        posting = order_correction(**self.validated(LedgerCorrectionSerializer), user=self.user)
        return Response(LedgerPostingSerializer(posting).data, status.HTTP_201_CREATED)


class Check(Route):
    """Rechecks every posting and every statement. The list is empty when the books are sound."""

    roles = EOR | CRIE
    serializer_class = LedgerCheckSerializer

    def get(self, request: Any) -> Response:
        return Response(LedgerCheckSerializer({"problems": verify.problems()}).data)


urlpatterns = [
    path("ledger/lines/", LineList.as_view(), name="ledger-lines"),
    path("ledger/lines/<id:pk>/", LineDetail.as_view(), name="ledger-line"),
    path("ledger/corrections/", Corrections.as_view(), name="ledger-corrections"),
    path("ledger/check/", Check.as_view(), name="ledger-check"),
]
