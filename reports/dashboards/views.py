"""The pages of the dashboards."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from portal.market import PERIODS
from portal.tables.write import to_csv, to_xlsx
from portal.text import Text
from portal.web.access import ANYONE
from portal.web.downloads import attachment
from portal.web.errors import error_response
from portal.web.language import language, say
from portal.web.pages import Download, Guarded, Page
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.catalogue import DASHBOARDS
from reports.widgets.selection import Filters, Selection


def tabs() -> list[tuple[Dashboard, str]]:
    return [(dashboard, reverse(f"dashboards:{slug}")) for slug, dashboard in DASHBOARDS.items()]


def downloads(slug: str, panel: Panel, selection: Selection) -> dict[str, str]:
    """The panel's table, in each form."""
    one_day = selection.narrowed(day=selection.span.last) if "day" in DASHBOARDS[slug].filters else selection
    return {form: one_day.address("dashboards:table", slug, panel.table.name, form) for form in ("csv", "xlsx")}


class Index(Page):
    roles = ANYONE
    template_name = "dashboards/index.html"
    title = gettext_lazy("Dashboards")
    lede = gettext_lazy("Each has filters that stay in its address, and the tables behind its charts to download.")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(tabs=tabs())


class OfADashboard(Guarded):
    roles = ANYONE

    @cached_property
    def dashboard(self) -> Dashboard:
        if self.kwargs["slug"] not in DASHBOARDS:
            raise Http404
        return DASHBOARDS[self.kwargs["slug"]]

    @cached_property
    def form(self) -> Filters:
        return Filters(self.request.GET, self.dashboard.filters, self.dashboard.usual())

    @cached_property
    def board(self) -> Board | None:
        return self.dashboard.build(self.form.selection) if self.form.selection else None


class DashboardPage(OfADashboard, Page):
    def get_template_names(self) -> list[str]:
        return [self.dashboard.template]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        dashboard, selection = self.dashboard, self.form.selection
        self.title, self.lede = say(dashboard.title), say(dashboard.shows)
        for name, values in dashboard.options(selection.span if selection else self.form.usual).items():
            self.form.offer(name, values)
        if "period" in dashboard.filters:
            self.form.offer("period", PERIODS, Text("Most congested", "Más congestionada"))
        panels = []
        if selection and self.board:
            panels = [(panel, downloads(dashboard.slug, panel, selection)) for panel in self.board.panels]
        return super().get_context_data(dashboard=dashboard, board=self.board, panels=panels, tabs=tabs())


class Table(OfADashboard, Download):
    """All the rows behind one chart, under the same filters."""

    def get(self, request: HttpRequest, slug: str, name: str, extension: str) -> HttpResponse:
        if (selection := self.form.selection) is None:
            return error_response(request, 400, _("The request could not be understood."))
        tables = {panel.table.name: panel.table for panel in self.board.panels} if self.board else {}
        if (table := tables.get(name)) is None:
            raise Http404
        if extension == "csv":
            content = to_csv(table.schema, table.frame, language())
        else:
            letterhead: list[Text | str] = [self.dashboard.title, str(selection), self.dashboard.signs]
            content = to_xlsx([(table.schema, table.frame)], language(), letterhead)
        return attachment(content, f"istmo-{slug}-{name}-{selection.span.first}-{selection.span.last}.{extension}")
