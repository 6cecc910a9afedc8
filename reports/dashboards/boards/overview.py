"""What the home page shows: the three leads, and the map and prices of the period's last published day."""

from dataclasses import replace

from portal.text import Text
from reports.dashboards.board import Board, Dashboard
from reports.dashboards.boards import prices
from reports.dashboards.boards.hourly_map import map_panel
from reports.dashboards.boards.leads import Leads
from reports.dashboards.boards.nodes import chosen_hour
from reports.summaries import queries
from reports.summaries.published import PublishedDay
from reports.widgets.calc.spans import Span
from reports.widgets.selection import Selection, address

RECENT_DAYS = 30


def build(selection: Selection) -> Board | None:
    span, days = selection.span, queries.published_days(selection.span)
    if not days or (day := PublishedDay.current(days[-1])) is None:
        return None
    leads = Leads(Selection(span))
    panels = leads.panels()
    if (period := chosen_hour(day, selection.narrowed(Span(day.date, day.date)))) is not None:
        panels.append(replace(map_panel(day, period), more=address("dashboards:map", day=day.date)))
    timeline = prices.over_time(Selection(span if len(days) > 1 else Span(day.date, day.date)))
    panels.append(replace(timeline, more=Selection(span).address("dashboards:prices")))
    return Board([], panels, {"before": span.before}, leads.caveats)


DASHBOARD = Dashboard(
    "home",
    Text("Home", "Inicio"),
    Text("Regional Electricity Market", "Mercado Eléctrico Regional"),
    Text("How is the market doing?", "¿Cómo va el mercado?"),
    Text("Restriction costs, rent, refunds and prices.", "Costos de restricción, renta, reintegros y precios."),
    Text(
        "Costs are positive when a country caused them, and rent and refunds when holders receive them.",
        "Un costo es positivo cuando lo causa un país; la renta y los reintegros, cuando los reciben los titulares.",
    ),
    ("first", "last", "period"),
    build,
    usual=lambda: queries.latest_days(RECENT_DAYS),
    template="dashboards/home.html",
    counts_days=True,
)
