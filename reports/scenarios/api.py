"""The API of what-if scenarios, and of who gains in each."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.response import Response

from portal.steps.routes import takes
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import records
from reports.scenarios import auction_api, lookups, steps
from reports.scenarios.models import Scenario
from reports.scenarios.outcome import ScenarioResults
from reports.scenarios.serializers import (
    GainSerializer,
    ScenarioDaySerializer,
    ScenarioEffectSerializer,
    ScenarioQuerySerializer,
    ScenarioSerializer,
)


@takes(steps.START)
class ScenarioList(ListRoute):
    """The scenarios of the caller's organisation, and EOR's trial periods. A POST starts one in the background."""

    roles = SIGNED_IN
    queryset = Scenario.objects.counted()
    serializer_class = ScenarioSerializer
    filterset_fields = ("is_trial",)


@takes(steps.DELETE)
class ScenarioDetail(DetailRoute):
    """A scenario and how far it has come. Its own organisation may delete it."""

    roles = SIGNED_IN
    queryset = Scenario.objects.counted()
    serializer_class = ScenarioSerializer


class OutcomeRoute(Route):
    roles = SIGNED_IN
    filter_backends = ()

    def outcome(self) -> ScenarioResults:
        query = ScenarioQuerySerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return lookups.outcome_or_404(self.user, self.kwargs["pk"], **query.validated_data)

    def page_of(self, rows: Any) -> Response:
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class Days(OutcomeRoute):
    """A scenario's days, each with the published version that it reruns, and why it failed if it did."""

    serializer_class = ScenarioDaySerializer

    @extend_schema(responses=ScenarioDaySerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        return self.page_of(self.outcome().scenario.days.select_related("run", "job"))


class Gains(OutcomeRoute):
    """Each account that a scenario changes, from the greatest gain to the greatest loss. They add up to zero."""

    serializer_class = GainSerializer

    @extend_schema(parameters=[ScenarioQuerySerializer], responses=GainSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        return self.page_of(records(self.outcome().accounts.frame))


class Effects(OutcomeRoute):
    """Each account's official amount beside the scenario's, by day and concept."""

    serializer_class = ScenarioEffectSerializer

    @extend_schema(parameters=[ScenarioQuerySerializer], responses=ScenarioEffectSerializer(many=True))
    def get(self, request: Any, pk: int) -> Response:
        return self.page_of(self.outcome().effects.select_related("day").order_by("day__date", "pk"))


class DayFile(Route):
    """A finished day's results, its changed case, or its reports in EOR's layouts."""

    roles = SIGNED_IN

    @extend_schema(
        parameters=[OpenApiParameter("name", str, "path", enum=list(lookups.DAY_FILES))],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    def get(self, request: Any, pk: int, day: date, name: str) -> HttpResponse:
        return lookups.day_file(lookups.outcome_or_404(self.user, pk, day), name, self.user)


urlpatterns = [
    path("scenarios/", ScenarioList.as_view(), name="scenarios"),
    path("scenarios/<id:pk>/", ScenarioDetail.as_view(), name="scenario"),
    path("scenarios/<id:pk>/days/", Days.as_view(), name="scenario-days"),
    path("scenarios/<id:pk>/days/<day:day>/<str:name>", DayFile.as_view(), name="scenario-file"),
    path("scenarios/<id:pk>/gains/", Gains.as_view(), name="scenario-gains"),
    path("scenarios/<id:pk>/effects/", Effects.as_view(), name="scenario-effects"),
    *auction_api.urlpatterns,
]
