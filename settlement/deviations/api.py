"""The API of the deviations from the scheduled interchanges."""

from typing import Any

import pandas as pd
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from portal.filings.views import PARTIES
from portal.steps.frames import FrameRoute, table_route
from portal.steps.routes import step_route
from portal.web.rest import DetailRoute, ListRoute, Route, UsdField
from portal.web.schemas import serializer_for
from settlement.deviations import steps
from settlement.deviations.calc import tables
from settlement.deviations.models import DeviationDay, Tie
from settlement.deviations.totals import month_net
from settlement.metering.api import MonthQuerySerializer


class TieSerializer(serializers.ModelSerializer):
    tie = serializers.CharField(source="code")
    north_point = serializers.CharField(source="north.code")
    south_point = serializers.CharField(source="south.code")

    class Meta:
        model = Tie
        fields = ("id", *(column.name for column in steps.ADD_TIE.fields))


class DeviationDaySerializer(serializers.ModelSerializer):
    fee = UsdField(source="fee_cents", help_text="USD/MWh.")

    class Meta:
        model = DeviationDay
        fields = ("id", "day", "version", "is_current", "is_stale", "published_at", "fee", "dispatch", "run")


class TieList(ListRoute):
    """The lines between countries on which deviations are measured. An OS/OM gets those of its own borders."""

    roles = PARTIES
    queryset = Tie.objects.select_related("north", "south")
    serializer_class = TieSerializer


class Days(Route):
    roles = PARTIES
    queryset = DeviationDay.objects.all()
    serializer_class = DeviationDaySerializer


class DayList(Days, ListRoute):
    """The posted versions of each day's deviations. EOR also gets its drafts."""

    filterset_fields = ("day", "is_current", "is_stale")


class DayDetail(Days, DetailRoute):
    """One version of a day's deviations."""


@extend_schema_view(get=extend_schema(parameters=[MonthQuerySerializer]))
class MonthNet(FrameRoute):
    """A month's posted days, netted for each operator. An OS/OM gets its own row."""

    roles = PARTIES
    serializer_class: Any = serializer_for(tables.NET, "DeviationsMonth")

    def frame(self) -> pd.DataFrame:
        return month_net(MonthQuerySerializer.month_in(self.request), self.user)


urlpatterns = [
    path("deviations/", DayList.as_view(), name="deviations"),
    path("deviations/month/", MonthNet.as_view(), name="deviations-month"),
    path("deviations/ties/", TieList.as_view(), name="deviations-ties"),
    path("deviations/<id:pk>/", DayDetail.as_view(), name="deviations-day"),
    *(table_route("deviations", "deviations", Days, schema, DeviationDay.seen_by) for schema in tables.RESULTS),
    *(step_route("deviations", step, TieSerializer) for step in (steps.ADD_TIE, steps.AMEND_TIE)),
    *(
        step_route("deviations", step, DeviationDaySerializer)
        for step in (steps.SETTLE, steps.SETTLE_AGAIN, steps.POST)
    ),
]
