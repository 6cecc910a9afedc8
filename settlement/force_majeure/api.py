"""The API of force majeure dossiers, and of the CARN at stake in each."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.response import Response

from portal.filings.views import PARTIES
from portal.steps.routes import step_routes, takes
from portal.web.rest import DetailRoute, ListRoute, Route
from settlement.force_majeure import amounts, steps
from settlement.force_majeure.models import Dossier
from settlement.force_majeure.serializers import DossierSerializer, StakeSerializer
from settlement.force_majeure.views import DossierFilter


class OfDossier(Route):
    roles = PARTIES
    queryset = Dossier.objects.prefetch_related("rulings", "disturbances")
    serializer_class = DossierSerializer


@takes(steps.OPEN)
class DossierList(OfDossier, ListRoute):
    """The dossiers that have reached the caller. A POST opens a draft, whose files are attached to its docket."""

    filterset_class = DossierFilter


@takes(steps.EDIT)
class DossierDetail(OfDossier, DetailRoute):
    """A dossier, with EOR's opinion and CRIE's rulings. A PUT saves its draft."""


class DossierStake(OfDossier):
    """The area's CARN in the dossier's limits and periods."""

    @extend_schema(responses=StakeSerializer)
    def get(self, request: Any, pk: int) -> Response:
        return Response(StakeSerializer(amounts.stake_of(self.get_object())).data)


urlpatterns = [
    path("dossiers/", DossierList.as_view(), name="dossiers"),
    path("dossiers/<id:pk>/", DossierDetail.as_view(), name="dossier"),
    path("dossiers/<id:pk>/stake/", DossierStake.as_view(), name="dossier-stake"),
    *step_routes(steps.STEPS),
]
