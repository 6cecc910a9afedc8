from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.response import Response

from portal.filings.api import DayField, HoursSerializer, ProseField
from portal.filings.pages import StepRoute
from portal.filings.views import PARTIES
from portal.web.access import CRIE, EOR, OSOM
from portal.web.rest import DetailRoute, ListRoute, Route, UsdField
from settlement.force_majeure import amounts, decisions, dossiers
from settlement.force_majeure.models import Cause, Dossier, Recommendation, Ruling
from settlement.force_majeure.views import DossierFilter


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


class OfDossier(Route):
    roles = PARTIES
    queryset = Dossier.objects.prefetch_related("rulings", "disturbances")
    serializer_class = DossierSerializer


class DossierList(OfDossier, ListRoute):
    """The dossiers that have reached the caller. A POST opens a draft, whose files are attached to its docket."""

    write_roles = OSOM
    filterset_class = DossierFilter

    @extend_schema(request=DossierDraftSerializer, responses={201: DossierSerializer})
    def post(self, request: Any) -> Response:
        dossier = dossiers.open_dossier(user=self.user, **self.validated(DossierDraftSerializer))
        return Response(DossierSerializer(dossier).data, 201)


class DossierDetail(OfDossier, DetailRoute):
    """A dossier, with EOR's opinion and CRIE's rulings. A PUT saves its draft."""

    write_roles = OSOM

    @extend_schema(request=DossierDraftSerializer)
    def put(self, request: Any, pk: int) -> Response:
        dossiers.save_draft(self.get_object(), user=self.user, **self.validated(DossierDraftSerializer))
        return self.retrieve(request)


class DossierStake(OfDossier):
    """The area's CARN in the dossier's limits and periods."""

    @extend_schema(responses=StakeSerializer)
    def get(self, request: Any, pk: int) -> Response:
        return Response(StakeSerializer(amounts.stake_of(self.get_object())).data)


class File(OfDossier, StepRoute):
    """File the draft with EOR."""

    roles, service = OSOM, dossiers.file


class Withdraw(OfDossier, StepRoute):
    """Withdraw a dossier on which CRIE has not ruled."""

    roles, body, service = OSOM, DossierWithdrawalSerializer, dossiers.withdraw


class Forward(OfDossier, StepRoute):
    """Forward the dossier to CRIE with EOR's opinion."""

    roles, body, service = EOR, DossierOpinionSerializer, decisions.forward


class Rule(OfDossier, StepRoute):
    """Notify a ruling, which replaces any earlier one and posts its adjustment."""

    roles, body, service = CRIE, RulingSerializer, decisions.rule


urlpatterns = [
    path("dossiers/", DossierList.as_view(), name="dossiers"),
    path("dossiers/<id:pk>/", DossierDetail.as_view(), name="dossier"),
    path("dossiers/<id:pk>/stake/", DossierStake.as_view(), name="dossier-stake"),
    path("dossiers/<id:pk>/file/", File.as_view(), name="dossier-file"),
    path("dossiers/<id:pk>/withdraw/", Withdraw.as_view(), name="dossier-withdraw"),
    path("dossiers/<id:pk>/forward/", Forward.as_view(), name="dossier-forward"),
    path("dossiers/<id:pk>/rulings/", Rule.as_view(), name="dossier-rule"),
]
