"""The API of a published run's hourly schedules."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema

from portal.problems import BadInput, Problem
from portal.text import Text
from portal.web.rest import ListRoute
from portal.web.schemas import TableRows, serializer_for
from reports.schedules.calc.tables import AGENT_SCHEDULE, INTERCONNECTIONS
from reports.schedules.views import OfAgent, OfArea, OfSubject

_WHOSE = Text(
    "A schedule is of one agent or area, and you may see several.",
    "Un programa es de un solo agente o área, y usted puede ver varios.",
)
_NAME_IT = Text("Name one in `?{name}=`.", "Indique uno en `?{name}=`.")


class ScheduleRoute(OfSubject, ListRoute):
    filter_backends = ()

    def get_queryset(self) -> Any:
        if "pk" not in self.kwargs:
            return []
        table = self.schedule.table
        if len(self.choices) > 1 and not self.request.GET.get(self.parameter):
            raise BadInput([Problem(_WHOSE, _NAME_IT.format(name=self.parameter), column=self.parameter)])
        return TableRows(table)


@extend_schema(parameters=[OpenApiParameter("agent", description="Needed unless the caller is that agent.")])
class AgentHours(OfAgent, ScheduleRoute):
    """One agent's contracts and offers in a published run, hour by hour, with what changed since the version before."""

    serializer_class = serializer_for(AGENT_SCHEDULE, "AgentScheduleRow")


@extend_schema(parameters=[OpenApiParameter("area", description="Needed unless the caller is that area's OS/OM.")])
class AreaHours(OfArea, ScheduleRoute):
    """One area's export in a published run, hour by hour: on each line, on each border, and net."""

    serializer_class = serializer_for(INTERCONNECTIONS, "InterconnectionRow")


urlpatterns = [
    path("runs/<id:pk>/schedule/", AgentHours.as_view(), name="run-schedule"),
    path("runs/<id:pk>/interconnections/", AreaHours.as_view(), name="run-interconnections"),
]
