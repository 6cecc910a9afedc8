"""The pages and files of an agent's schedule and of an area's interconnections."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.days.models import Run
from portal.market import AREAS
from portal.registry.models import agents_of
from portal.submissions.calc.assembly import ranges
from portal.web import display
from portal.web.access import CRIE, EOR, OSOM, SIGNED_IN
from portal.web.dates import chosen_day
from portal.web.downloads import table_attachment
from portal.web.pages import Download, Link, Page
from reports.schedules.agent_grid import agent_chart, agent_grid, price_chart
from reports.schedules.area_grid import area_chart, area_grid
from reports.schedules.published import AgentSchedule, AreaSchedule, month_so_far, next_run


class OfSubject:
    """Whose schedule it is: the one in the query, if the user may see it, or else the first that it may."""

    request: Any
    kwargs: dict[str, Any]
    user: Any
    parameter: str
    schedule_class: Any

    def offered(self) -> dict[str, str]:
        raise NotImplementedError

    @cached_property
    def choices(self) -> dict[str, str]:
        return self.offered()

    @cached_property
    def subject(self) -> str:
        if (wanted := self.request.GET.get(self.parameter)) and wanted not in self.choices:
            raise Http404
        return wanted or next(iter(self.choices), "")

    @cached_property
    def run(self) -> Run | None:
        return get_object_or_404(Run.objects.published(), pk=self.kwargs["pk"])

    @cached_property
    def schedule(self) -> Any:
        return self.schedule_class(self.run, self.subject)


class OfAgent(OfSubject):
    roles, parameter, schedule_class = SIGNED_IN, "agent", AgentSchedule

    def offered(self) -> dict[str, str]:
        return {code: code for code in agents_of(self.user)}


class OfArea(OfSubject):
    roles, parameter, schedule_class = OSOM | EOR | CRIE, "area", AreaSchedule

    def offered(self) -> dict[str, str]:
        return {area: display.area(area) for area in ([self.user.area] if self.user.area else AREAS)}


class SchedulePage(OfSubject, Page):
    """The current version of the day in `?date=`, or the one in `?version=`."""

    file_route: str

    @cached_property
    def latest(self) -> Run | None:
        return next_run()

    @cached_property
    def day(self) -> date:
        return chosen_day(self.request) or (self.latest.date if self.latest else clock.today() + timedelta(days=1))

    @cached_property
    def versions(self) -> dict[str, Run]:
        return {str(run.version): run for run in Run.objects.published().filter(date=self.day).order_by("version")}

    @cached_property
    def run(self) -> Run | None:
        if not (wanted := self.request.GET.get("version")):
            return next(reversed(self.versions.values()), None)
        if wanted not in self.versions:
            raise Http404
        return self.versions[wanted]

    @property
    def query(self) -> str:
        return f"?{urlencode({self.parameter: self.subject})}"

    @property
    def date_address(self) -> str:
        return self.request.path + (self.query if len(self.choices) > 1 else "")

    def actions(self) -> list[Link]:
        if not self.run:
            return []
        forms = {"Excel": "xlsx", "CSV": "csv"}
        return [
            Link(name, reverse(self.file_route, args=[self.run.pk, end]) + self.query) for name, end in forms.items()
        ]

    def drawn(self) -> dict[str, Any]:
        raise NotImplementedError

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context: dict[str, Any] = {"run": self.run, "subject": self.subject}
        if self.run:
            context |= {"schedule": self.schedule, "changed": ranges(self.schedule.changed_periods), **self.drawn()}
        return super().get_context_data(**context)


class AgentPage(OfAgent, SchedulePage):
    template_name = "schedules/agent.html"
    file_route = "schedules:agent-file"

    @property
    def title(self) -> str:
        return _("Schedule of %(agent)s for %(day)s") % {"agent": self.subject, "day": f"{self.day:%d/%m/%Y}"}

    def drawn(self) -> dict[str, Any]:
        if self.schedule.table.empty and not self.schedule.cents_by_hour(self.run):
            return {}
        return {
            "grid": agent_grid(self.schedule),
            "energy": agent_chart(self.schedule),
            "prices": price_chart(self.schedule),
        }

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        month = self.day.replace(day=1)
        concepts = month_so_far(self.subject, month, self.user)
        return super().get_context_data() | {"month": month, "concepts": concepts, "net": sum(c[2] for c in concepts)}


class AreaPage(OfArea, SchedulePage):
    template_name = "schedules/area.html"
    file_route = "schedules:interconnections-file"

    @property
    def title(self) -> str:
        return _("Interconnections of %(area)s on %(day)s") % {
            "area": self.choices[self.subject],
            "day": f"{self.day:%d/%m/%Y}",
        }

    def drawn(self) -> dict[str, Any]:
        return (
            {} if self.schedule.table.empty else {"grid": area_grid(self.schedule), "flows": area_chart(self.schedule)}
        )


class ScheduleFile(OfSubject, Download):
    def get(self, request: HttpRequest, extension: str, **kwargs: Any) -> HttpResponse:
        schedule = self.schedule
        name = f"{schedule.schema.name}-{self.subject}-{schedule.run.date}-v{schedule.run.version}"
        return table_attachment(schedule.sheets(), name, extension)


class AgentFile(OfAgent, ScheduleFile):
    pass


class AreaFile(OfArea, ScheduleFile):
    pass
