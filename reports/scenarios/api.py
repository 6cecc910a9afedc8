from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.response import Response

from portal.rulesets import RULE_SETS
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.access import SIGNED_IN
from portal.web.rest import DetailRoute, ListRoute, MwField, ProblemsField, Route, UsdField
from portal.web.schemas import records, serializer_for
from reports.scenarios import auction_api, jobs, lookups
from reports.scenarios.calc.variation import LIMIT_CHANGES, LINE_CHANGES
from reports.scenarios.forms import given
from reports.scenarios.models import Effect, Scenario, ScenarioDay
from reports.scenarios.outcome import ENERGY, MONEY, Outcome
from settlement.ledger.api import AccountField


def _changes(schema: Schema, name: str) -> Any:
    return serializer_for(schema, name)(many=True, required=False, max_length=jobs.MOST_CHANGES)


class ScenarioSerializer(serializers.ModelSerializer):
    rules = serializers.ChoiceField(list(RULE_SETS), required=False, allow_blank=True, help_text="Blank: as published.")
    limits = _changes(LIMIT_CHANGES, "ScenarioLimit")
    lines = _changes(LINE_CHANGES, "ScenarioLine")
    organisation = serializers.CharField(source="created_by.organisation.code", read_only=True)
    total = serializers.IntegerField(read_only=True, help_text="Its days. It has ended when all are done or failed.")
    done = serializers.IntegerField(read_only=True)
    failed = serializers.IntegerField(read_only=True)

    class Meta:
        model = Scenario
        read_only_fields = ("created_at",)
        fields = (
            *(
                "id",
                "name",
                "first",
                "last",
                "rules",
                "rights",
                "limits",
                "lines",
                "exempt_share_as_printed",
                "is_trial",
            ),
            *("organisation", "created_at", "total", "done", "failed"),
        )


class ScenarioDaySerializer(serializers.ModelSerializer):
    state = serializers.ChoiceField(ScenarioDay.State.values)
    version = serializers.IntegerField(source="run.version")
    problems = ProblemsField()

    class Meta:
        model = ScenarioDay
        fields = ("date", "run", "version", "state", "problems")


class ScenarioEffectSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="day.date")
    account = AccountField()
    before_usd = UsdField(source="before_cents", help_text="Official. Positive: a charge to the account's holder.")
    after_usd = UsdField(source="after_cents")
    gain_usd = UsdField(source="gain_cents")
    before_mw = MwField(source="before_kw", help_text="MWh withdrawn, less those injected.")
    after_mw = MwField(source="after_kw")

    class Meta:
        model = Effect
        fields = ("date", "account", "area", "concept", "before_usd", "after_usd", "gain_usd", "before_mw", "after_mw")


GainSerializer = serializer_for(Schema("gains", Text("", ""), (*MONEY, ENERGY)), "ScenarioGain", account=AccountField())


class ScenarioQuerySerializer(serializers.Serializer):
    day = serializers.DateField(required=False, help_text="Default: every finished day.")
    account = serializers.CharField(required=False, help_text="Such as `cgc`, `agent:CODE` or `carn:ELS`.")


class ScenarioList(ListRoute):
    """The scenarios of the caller's organisation, and EOR's trial periods. A POST starts one in the background."""

    roles = SIGNED_IN
    queryset = Scenario.objects.counted()
    serializer_class = ScenarioSerializer
    filterset_fields = ("is_trial",)

    @extend_schema(responses={202: ScenarioSerializer})
    def post(self, request: Any) -> Response:
        terms = self.validated(ScenarioSerializer)
        terms |= {name: [given(row) for row in terms.get(name, ())] for name in ("limits", "lines")}
        return Response(ScenarioSerializer(jobs.start(user=self.user, **terms)).data, status.HTTP_202_ACCEPTED)


class ScenarioDetail(DetailRoute):
    """A scenario and how far it has come. Its own organisation may delete it."""

    roles = SIGNED_IN
    queryset = Scenario.objects.counted()
    serializer_class = ScenarioSerializer

    def delete(self, request: Any, pk: int) -> Response:
        jobs.delete(get_object_or_404(Scenario.objects.owned_by(self.user), pk=pk), self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class OutcomeRoute(Route):
    roles = SIGNED_IN
    filter_backends = ()

    def outcome(self) -> Outcome:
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
