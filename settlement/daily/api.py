"""The API of a day's gate, its runs, and each participant's own results."""

from datetime import date
from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.response import Response

from portal.days.models import MarketDay, Run, RunFile
from portal.steps.routes import step_routes
from portal.submissions.api import FILE
from portal.submissions.arrivals import arrivals
from portal.submissions.day_flags import open_flags
from portal.tables.schema import Schema
from portal.text import Text
from portal.web.access import EOR, SIGNED_IN
from portal.web.filter_backend import one_of
from portal.web.rest import DetailRoute, ListRoute, Route
from portal.web.schemas import TableRows, records, serializer_for
from settlement.daily import steps
from settlement.daily.results import TABLES
from settlement.daily.review import OnRun, RunFilter, changes, files_of
from settlement.daily.serializers import (
    DayFlagSerializer,
    MarketDaySerializer,
    ReviewedRunSerializer,
    RunDifferencesSerializer,
    RunSerializer,
    SenderSerializer,
)
from settlement.daily.views import OnPosition


class Day(Route):
    """When an operating day stops taking declarations and offers."""

    roles = SIGNED_IN
    serializer_class = MarketDaySerializer

    def get(self, request: Any, day: date) -> Response:
        return Response(MarketDaySerializer(MarketDay.of(day)).data)


class Arrivals(ListRoute):
    """Which of a day's files have arrived from each participant, and which are missing."""

    roles = EOR
    serializer_class = SenderSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return arrivals(self.kwargs["day"]).senders if "day" in self.kwargs else []


class DayFlags(ListRoute):
    """A day's open flags: doubtful files, rows lost to a change in a registry, and missing inputs."""

    roles = EOR
    serializer_class = DayFlagSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return open_flags(self.kwargs["day"]) if "day" in self.kwargs else []


class RunList(ListRoute):
    """The published runs of the predispatch. EOR also gets those that are not published."""

    roles = SIGNED_IN
    queryset = Run.objects.select_related("job")
    serializer_class = RunSerializer
    filterset_class = RunFilter


class RunDetail(DetailRoute):
    """A run, with its flags and warnings, or the reasons why it failed."""

    roles = SIGNED_IN
    queryset = Run.objects.select_related("job")
    serializer_class = ReviewedRunSerializer


class Differences(OnRun, Route):
    """How a redispatch differs from the version that it replaces."""

    roles = SIGNED_IN
    serializer_class = RunDifferencesSerializer

    def get(self, request: Any, pk: int) -> Response:
        return Response(RunDifferencesSerializer({s.name: records(rows) for s, rows in changes(self.run)}).data)


class Files(OnRun, Route):
    """A run's files. The `case` part has the guarantee balances, and is for EOR and CRIE only.

    A run that failed in some periods has the results of the others as `partial`.
    """

    roles = SIGNED_IN

    @extend_schema(responses=FILE, parameters=[OpenApiParameter("part", location="path", enum=RunFile.Part.values)])
    def get(self, request: Any, pk: int, part: str) -> Any:
        return files_of(self.run, part, self.user)


_OWN_AGENT = Text(
    "Give the code of an agent whose results you may see, or leave it out.",
    "Indique el código de un agente cuyos resultados pueda ver, u omítalo.",
)


def own_rows(table: Schema) -> Any:
    @extend_schema(parameters=[OpenApiParameter("agent", description="One of the agents that the caller may see.")])
    class OwnRows(OnPosition, ListRoute):
        """The caller's own rows: an agent's, an OS/OM's area's, or all for EOR and CRIE."""

        roles = SIGNED_IN
        serializer_class = serializer_for(table, f"Own{table.name.title()}")
        filter_backends = ()

        def get_queryset(self) -> Any:
            if "pk" not in self.kwargs:
                return []
            one_of(self.request.GET, "agent", self.choices, _OWN_AGENT)
            return TableRows(self.position.table(table))

    return OwnRows.as_view()


urlpatterns = [
    path("days/<day:day>/", Day.as_view(), name="day"),
    path("days/<day:day>/arrivals/", Arrivals.as_view(), name="day-arrivals"),
    path("days/<day:day>/flags/", DayFlags.as_view(), name="day-flags"),
    path("runs/", RunList.as_view(), name="runs"),
    path("runs/<id:pk>/", RunDetail.as_view(), name="run"),
    path("runs/<id:pk>/differences/", Differences.as_view(), name="run-differences"),
    path("runs/<id:pk>/<slug:part>.zip", Files.as_view(), name="run-files"),
    *(path(f"runs/<id:pk>/{name}/", own_rows(table), name=f"run-{name}") for name, table in TABLES.items()),
    *step_routes(steps.STEPS),
]
