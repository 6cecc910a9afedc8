from datetime import date
from typing import Any

from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from portal.problems import BadInput, Problem, Refused
from portal.registry.models import agents_of
from portal.submissions import current_files
from portal.submissions.blanks import FORMS
from portal.submissions.calc.matching import Match
from portal.submissions.confirmations import ConfirmRoute, FlagFields
from portal.submissions.form_declarations import copy_day_before
from portal.submissions.intake import LATE, submit
from portal.submissions.models import Kind, Submission
from portal.submissions.receipts import ReceiptFilter, original_for
from portal.submissions.views import SENDERS, InDay
from portal.web.access import AGENT, EOR, OSOM, SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, MwField, ProblemsField, Route, TextField, UploadSerializer

RETRY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Any text. Sending the same file again with the same key gives the first answer and stores nothing.",
)
KIND = OpenApiParameter("kind", location="path", enum=Kind.values)
FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class ReceiptSerializer(serializers.ModelSerializer):
    organisation = serializers.CharField(source="organisation.code")
    file = serializers.CharField(source="original.name")
    sha256 = serializers.CharField(source="original.sha256")
    size = serializers.IntegerField(source="original.size")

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


class ReceiptList(ListRoute):
    """Receipts, newest first: an agent's own, an OS/OM's area's, or all for EOR and CRIE."""

    roles = SIGNED_IN
    queryset = Submission.objects.select_related("organisation", "original").defer("problems", "warnings")
    serializer_class = ReceiptSerializer
    filterset_class = ReceiptFilter


class ReceiptDetail(DetailRoute):
    """A receipt, with its errors by cell."""

    roles = SIGNED_IN
    queryset = Submission.objects.all()
    serializer_class = FullReceiptSerializer


@extend_schema(request=None)
class Confirm(ConfirmRoute):
    """Confirm that a receipt's flagged figures are meant. Only its sender's organisation can."""

    roles = SENDERS
    queryset = Submission.objects.all()
    serializer_class = FullReceiptSerializer


class Original(Route):
    """The file as it was received."""

    roles = SIGNED_IN

    @extend_schema(responses=FILE)
    def get(self, request: Any, pk: int) -> Any:
        return original_for(self.user, pk)


class Sending(InDay, Route):
    serializer_class = FullReceiptSerializer

    def answer(self, receipt: Submission) -> Response:
        """201 if the file counts, 400 if it has errors and 409 if it was late. `Location` names its receipt."""
        self.headers["Location"] = reverse("api:submission", args=[receipt.pk])
        if receipt.state == Submission.State.REJECTED:
            raise BadInput(map(Problem.from_json, receipt.problems))
        if receipt.state == Submission.State.LATE:
            raise Refused(LATE.format(day=receipt.day, number=receipt.pk))
        return Response(self.get_serializer(receipt).data, 201)

    @property
    def retry_key(self) -> str:
        return self.request.headers.get("Idempotency-Key", "")


class Upload(Sending):
    """Send a file for a day: 201 if it counts, 400 if it has errors, 409 if late. `Location` names its receipt."""

    roles = SENDERS

    @extend_schema(request=UploadSerializer, responses={201: FullReceiptSerializer}, parameters=[RETRY_KEY, KIND])
    def post(self, request: Any, **kwargs: Any) -> Response:
        kind, file = self.kind, self.validated(UploadSerializer)["file"]
        return self.answer(submit(self.user, self.day, kind, file.read(), file.name, self.retry_key))


class Copy(Sending):
    """Declare what was declared for the day before."""

    roles = AGENT | OSOM

    @extend_schema(request=None, responses={201: FullReceiptSerializer}, parameters=[RETRY_KEY])
    def post(self, request: Any, day: date) -> Response:
        return self.answer(copy_day_before(self.user, day, self.retry_key))


class Blank(InDay, Route):
    """A template to fill in. Only declarations have an XML one."""

    roles = SENDERS

    @extend_schema(
        responses=FILE, parameters=[KIND, OpenApiParameter("form", location="path", enum=FORMS["declarations"])]
    )
    def get(self, request: Any, form: str, **kwargs: Any) -> Any:
        return self.blank(form)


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

    def to_representation(self, pair: Match) -> dict[str, Any]:
        names, none = list(DifferenceSerializer().fields), (None, None)
        rows = [(d.first, d.last, *(d.seller or none), *(d.buyer or none)) for d in pair.differences]
        differences = [dict(zip(names, row, strict=True)) for row in rows]
        facts = {"state": pair.state, "payer_differs": pair.payer_differs, "matched_periods": list(pair.agreed)}
        return super().to_representation(pair.terms | facts | {"differences": differences})


class Matches(ListRoute):
    """For each of the caller's contracts, whether the two parties' declarations match, and what differs."""

    roles = AGENT | OSOM | EOR
    serializer_class = MatchSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return []
        return current_files.matches(self.kwargs["day"], None if self.user.is_regional else agents_of(self.user))


urlpatterns = [
    path("submissions/", ReceiptList.as_view(), name="submissions"),
    path("submissions/<id:pk>/", ReceiptDetail.as_view(), name="submission"),
    path("submissions/<id:pk>/confirm/", Confirm.as_view(), name="submission-confirm"),
    path("submissions/<id:pk>/original/", Original.as_view(), name="submission-original"),
    path("days/<day:day>/matches/", Matches.as_view(), name="day-matches"),
    path("days/<day:day>/submissions/declarations/copy/", Copy.as_view(), name="day-copy"),
    path("days/<day:day>/submissions/<slug:kind>/", Upload.as_view(), name="day-submit"),
    path("days/<day:day>/submissions/<slug:kind>/template.<slug:form>", Blank.as_view(), name="day-template"),
]
