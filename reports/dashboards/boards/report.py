"""The monthly market report: the other dashboards' own panels, for one month. `report_pdf.py` prints them."""

from dataclasses import replace

from portal.text import Text
from reports.dashboards.board import Board, Dashboard
from reports.dashboards.boards import congestion, money, prices, rights, trade
from reports.dashboards.boards.leads import Leads
from reports.summaries import queries
from reports.widgets.selection import Selection

TITLE = Text("Monthly market report", "Informe mensual del mercado")


def build(selection: Selection) -> Board | None:
    leads = Leads(selection)
    if not leads.days[0]:
        return None
    panels = [
        *leads.panels(),
        money.flow_panel(selection, money.month_flows(selection)),
        prices.over_time(selection),
        trade.by_country(selection),
        replace(congestion.by_limit(selection), half=True),
        rights.against_cost(selection, rights.balances(selection)),
    ]
    return Board([], panels, caveats=[*money.open_month(selection), *leads.caveats, *trade.unfilled(selection)])


DASHBOARD = Dashboard(
    "report",
    TITLE,
    TITLE,
    Text("What happened in the month? Also as a PDF.", "¿Qué pasó en el mes? También en PDF."),
    Text(
        "One month of the market, against the month before: costs, money, prices, trade, congestion and rights.",
        "Un mes del mercado, frente al mes anterior: costos, dinero, precios, intercambio, congestión y derechos.",
    ),
    Text(
        "Each day counts in its latest version. The diagram of the money follows the month's statement (DTER), which "
        "also carries adjustments of earlier months.",
        "Cada día cuenta en su última versión. El diagrama del dinero sigue el DTER del mes, que también lleva ajustes "
        "de meses anteriores.",
    ),
    ("month",),
    build,
    usual=queries.latest_month,
    options=lambda span: {"month": queries.published_months()},
    template="dashboards/report.html",
    counts_days=True,
)
