"""The pages of the dashboards."""

from functools import cached_property
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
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
from reports.dashboards import findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.catalogue import DASHBOARDS, GROUPS, WITH_HOME
from reports.widgets.selection import Filters, Selection, address


def tabs(selection: Selection | None = None) -> list[tuple[Dashboard, str]]:
    """Each dashboard with its address. Those that take a span of days are given the selection's."""
    span = {"first": selection.span.first, "last": selection.span.last} if selection else {}
    return [
        (d, address(f"dashboards:{slug}", **span if "first" in d.filters else {})) for slug, d in DASHBOARDS.items()
    ]


def groups(selection: Selection | None = None, current: Dashboard | None = None) -> list[dict[str, Any]]:
    """The tabs, in their groups."""
    every = tabs(selection)
    return [
        {"label": label, "tabs": [tab for tab in every if tab[0] in group], "is_current": current in group}
        for label, group in GROUPS.items()
    ]


def downloads(slug: str, panel: Panel, selection: Selection) -> dict[str, str]:
    """The panel's table in each form, and its own place in the page, all with the filters spelt out."""
    dashboard, name = WITH_HOME[slug], panel.table.name
    files = {form: dashboard.address(selection, "dashboards:table", slug, name, form) for form in ("csv", "xlsx")}
    return files | {"page": f"{dashboard.address(selection)}#{name}"}


class Index(Page):
    roles = ANYONE
    template_name = "dashboards/index.html"
    title = gettext_lazy("Dashboards")
    lede = gettext_lazy("Each has filters that stay in its address, and the tables behind its charts to download.")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(groups=groups())


class OfADashboard(Guarded):
    roles = ANYONE

    @cached_property
    def dashboard(self) -> Dashboard:
        if self.kwargs["slug"] not in WITH_HOME:
            raise Http404
        return WITH_HOME[self.kwargs["slug"]]

    @cached_property
    def form(self) -> Filters:
        return Filters(self.request.GET, self.dashboard.filters, self.dashboard.usual())

    @cached_property
    def board(self) -> Board | None:
        return self.dashboard.build(self.form.selection) if self.form.selection else None

    @cached_property
    def caveats(self) -> list[str]:
        if not (self.board and self.form.selection):
            return []
        missing = findings.coverage(self.form.selection.span) if self.dashboard.counts_days else []
        return [*missing, *self.board.caveats]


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
        chose_days = "first" in dashboard.filters and self.request.GET.get("first")
        return super().get_context_data(
            dashboard=dashboard,
            board=self.board,
            panels=panels,
            caveats=self.caveats,
            groups=groups(selection if chose_days else None, dashboard),
        )


class Table(OfADashboard, Download):
    """All the rows behind one chart, under the same filters."""

    def get(self, request: HttpRequest, slug: str, name: str, extension: str) -> HttpResponse:
        if (selection := self.form.selection) is None:
            return error_response(request, 400, _("The request could not be understood."))
        tables = {panel.table.name: panel.table for panel in self.board.panels} if self.board else {}
        if self.board and name not in tables and name in self.dashboard.long_tables:
            tables[name] = self.dashboard.long_tables[name](selection)
        if (table := tables.get(name)) is None:
            raise Http404
        if extension == "csv":
            content = to_csv(table.schema, table.frame, language())
        else:
            letterhead: list[Text | str] = [self.dashboard.title, str(selection), self.dashboard.signs]
            letterhead += self.caveats
            content = to_xlsx([(table.schema, table.frame)], language(), letterhead)
        return attachment(content, f"istmo-{slug}-{name}-{selection.span.first}-{selection.span.last}.{extension}")


class Report(OfADashboard, Download):
    """The monthly market report, as a PDF."""

    def get(self, request: HttpRequest, slug: str) -> HttpResponse:
        from reports.dashboards.report_pdf import report_pdf

        if (selection := self.form.selection) is None:
            return error_response(request, 400, _("The request could not be understood."))
        if self.board is None:
            raise Http404
        month = selection.span.first
        content = report_pdf(month, self.board, self.caveats, is_demo=settings.DEMO)
        return attachment(content, f"istmo-report-{month:%Y-%m}.pdf")
