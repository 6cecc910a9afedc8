"""The API of the available guarantee."""

from datetime import date
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.response import Response

from portal.days.models import next_open_day
from portal.web.access import SIGNED_IN
from portal.web.rest import ListRoute, Route, TextField, UsdField
from settlement.daily.review import OnRun
from settlement.guarantees.positions import GuaranteePosition, position_in, position_of, positions


class GuaranteeDaySerializer(serializers.Serializer):
    day = serializers.DateField(required=False, help_text="By default, the next day whose gate is open.")

    def validate_day(self, day: date) -> date:
        if not 1990 <= day.year < 2200:
            self.fields["day"].fail("invalid", format="YYYY-MM-DD")
        return day


class GuaranteeSerializer(serializers.Serializer):
    agent = serializers.CharField()
    day = serializers.DateField()
    is_applied = serializers.BooleanField(help_text="False: the day is screened with all that is lodged.")
    shows_bids = serializers.BooleanField(help_text="False for all but the agent: its sealed bids are left out.")
    lodged_usd = UsdField(source="sum.lodged")
    unpaid_usd = UsdField(source="sum.unpaid")
    unbilled_usd = UsdField(source="sum.unbilled")
    awards_usd = UsdField(source="sum.awards")
    bids_usd = UsdField(source="sum.bids")
    available_usd = UsdField(source="sum.available")
    warnings = serializers.ListField(child=TextField())


class GuaranteeItemSerializer(serializers.Serializer):
    label = TextField()
    amount_usd = UsdField(source="cents")
    url = serializers.CharField()


class GuaranteeHourSerializer(serializers.Serializer):
    period = serializers.IntegerField()
    used_usd = UsdField(source="used_cents")
    accumulated_usd = UsdField(source="accumulated_cents")
    left_usd = UsdField(source="left_cents")


class GuaranteeUseSerializer(serializers.Serializer):
    available_usd = UsdField(source="available_cents")
    runs_out_in = serializers.IntegerField(allow_null=True, help_text="The first period that does not fit.")
    hours = GuaranteeHourSerializer(many=True)


class GuaranteeDetailSerializer(GuaranteeSerializer):
    items = serializers.SerializerMethodField(help_text="The amounts within each term.")
    use = GuaranteeUseSerializer(allow_null=True, help_text="Null while the agent's files are sealed from the caller.")

    @extend_schema_field(serializers.DictField(child=GuaranteeItemSerializer(many=True)))
    def get_items(self, position: GuaranteePosition) -> dict[str, Any]:
        return {name: GuaranteeItemSerializer(found, many=True).data for name, found in position.items.items()}


class OfGuarantees(Route):
    roles = SIGNED_IN
    serializer_class: Any = GuaranteeDetailSerializer
    filter_backends = ()

    @property
    def day(self) -> date:
        query = GuaranteeDaySerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return query.validated_data.get("day") or next_open_day()


@extend_schema_view(get=extend_schema(operation_id="guarantees_list", parameters=[GuaranteeDaySerializer]))
class AllAgents(OfGuarantees, ListRoute):
    """The available guarantee of each agent that the caller may see, the least first."""

    serializer_class = GuaranteeSerializer

    def get_queryset(self) -> Any:
        return [] if getattr(self, "swagger_fake_view", False) else positions(self.user, self.day)


class OneAgent(OfGuarantees):
    """An agent's available guarantee as it now stands, and what its files for a day use of it, hour by hour."""

    @extend_schema(operation_id="guarantees_agent", parameters=[GuaranteeDaySerializer])
    def get(self, request: Any, agent: str) -> Response:
        return Response(self.get_serializer(position_of(agent, self.user, self.day)).data)


class InARun(OnRun, OfGuarantees):
    """The guarantee with which a run screened an agent, and the hour in which it ran out, if it did."""

    @extend_schema(operation_id="guarantees_run")
    def get(self, request: Any, pk: int, agent: str) -> Response:
        return Response(self.get_serializer(position_in(self.run, agent, self.user)).data)


urlpatterns = [
    path("guarantees/", AllAgents.as_view(), name="guarantees"),
    path("guarantees/agents/<path:agent>/", OneAgent.as_view(), name="guarantee"),
    path("guarantees/runs/<id:pk>/<path:agent>/", InARun.as_view(), name="guarantee-in-run"),
]
