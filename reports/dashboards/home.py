"""The public home page: the latest day at a glance, and the ways in."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from portal.days.models import Run
from portal.web.access import ANYONE
from portal.web.pages import Page
from portal.web.schemas import records
from reports.dashboards.board import Panel
from reports.dashboards.boards import congestion, paths, prices, refunds, rent
from reports.dashboards.map_layout import drawn_map
from reports.dashboards.views import downloads, tabs
from reports.summaries import queries
from reports.summaries.models import Periods
from reports.widgets import columns
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Selection

RECENT_DAYS = 14


class Home(Page):
    roles = ANYONE
    template_name = "dashboards/home.html"
    title = _("Regional Electricity Market")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        run = Run.objects.current().order_by("-date").first()
        shown = _latest(run) if run else {"map": drawn_map({})}
        return super().get_context_data(run=run, tabs=tabs(), **shown)


def _half(panel: Panel) -> Panel:
    """With nothing but zeros it is shown as empty, as its dashboard is."""
    rows = panel.table.frame
    rows = rows if rows[list(panel.table.links)].any(axis=None) else rows.iloc[:0]
    return replace(panel, table=replace(panel.table, frame=rows), half=True)


def _latest(run: Run) -> dict[str, Any]:
    day, recent = Selection(Span.ending(run.date, 1)), Selection(Span.ending(run.date, RECENT_DAYS))
    amounts = queries.path_amounts(day).by("grain")
    means = {
        row["area"]: (row["price_cents"], day.address("explain:mean", row["area"]))
        for row in records(prices.country_means(day))
    }
    headlines = [
        paths.headline(day, amounts, columns.RENT, rent.RENT_PAID),
        paths.headline(day, amounts, columns.REFUND, refunds.REFUNDS_PAID),
        paths.headline(day, amounts, columns.REDUCED, refunds.ENERGY_CUT, "MWh"),
        congestion.congested_hours(day, Periods.objects.over(day.span).by("grain")),
    ]
    halves = (("rent", rent.over_time(recent)), ("refunds", refunds.over_time(recent)))
    panels = [(prices.hourly(day), "prices", day)]
    panels += [(_half(panel), slug, recent) for slug, panel in halves if panel]
    return {
        "map": drawn_map(means),
        "headlines": headlines,
        "panels": [
            (panel, downloads(slug, panel, chosen), chosen.address(f"dashboards:{slug}"))
            for panel, slug, chosen in panels
        ],
    }
