"""Reductions of firm contracts, and the refunds that they earn."""

from portal.text import Text
from reports.dashboards import figures, findings
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards import paths
from reports.summaries import queries
from reports.widgets import columns
from reports.widgets.listings import Headline
from reports.widgets.selection import Selection

_AMOUNTS = (columns.REDUCED, columns.REFUND)
REFUNDS_PAID = Text("Refunds paid", "Reintegros pagados")
ENERGY_CUT = Text("Firm energy cut", "Energía firme reducida")


def over_time(selection: Selection) -> Panel | None:
    table = paths.by_step(selection, "refunds", Text("Refunds", "Reintegros"), _AMOUNTS[::-1])
    note = Text(
        "What holders of newer rights got back when their firm contracts were cut.",
        "Lo que recuperaron los titulares de derechos nuevos al reducirse sus contratos firmes.",
    )
    if table is None:
        return None
    chart = figures.bars_by_step(table, selection.span, figures.series_of(columns.REFUND))
    return Panel(table, chart, note, finding=findings.peak(table, selection.span, columns.REFUND))


def build(selection: Selection) -> Board | None:
    rows = queries.path_amounts(selection).exclude(constraint="").by("right", "holder", "area", "constraint")
    if rows.empty or (timeline := over_time(selection)) is None:
        return None
    countries = paths.grouped(selection, rows, "countries", Text("By country", "Por país"), [columns.COUNTRY], _AMOUNTS)
    limits = paths.grouped(
        selection,
        rows,
        "limits",
        Text("By limiting constraint", "Por restricción limitante"),
        [columns.LIMIT],
        _AMOUNTS,
    )
    rights = paths.grouped(
        selection, rows, "rights", Text("By right", "Por derecho"), [columns.RIGHT, columns.HOLDER], _AMOUNTS[::-1]
    )
    headlines = [
        paths.headline(selection, rows, columns.REFUND, REFUNDS_PAID),
        paths.headline(selection, rows, columns.REDUCED, ENERGY_CUT, "MWh"),
        Headline(
            Text("Cuts, by contract and hour", "Reducciones, por contrato y hora"),
            f"{rows['cuts'].sum():,}",
            url=selection.address("explain:total", "reduced"),
        ),
    ]
    in_colours = figures.in_country_colours(countries, columns.REDUCED)
    panels = [
        timeline,
        paths.ranked(
            countries,
            paths.country_name,
            in_colours,
            Text("Energy cut, where it was to be withdrawn.", "Energía reducida, según dónde iba a retirarse."),
            half=True,
        ),
        paths.ranked(
            limits,
            paths.limit_in_words,
            figures.series_of(columns.REDUCED),
            Text(
                "Energy cut, under the limit that cut most.", "Energía reducida, según la restricción que más redujo."
            ),
            half=True,
        ),
        paths.ranked(
            rights,
            lambda row: f"{row['right']} · {row['holder']}",
            figures.series_of(columns.REFUND),
            Text(
                "Refunds. A right called before 1 November 2020 can be cut, but gets none here.",
                "Reintegros. Un derecho convocado antes del 1 de noviembre de 2020 puede reducirse, pero aquí no "
                "los recibe.",
            ),
        ),
    ]
    return Board(headlines, panels)


DASHBOARD = Dashboard(
    "refunds",
    Text("Refunds", "Reintegros"),
    Text("Refunds and reductions", "Reintegros y reducciones"),
    Text(
        "Which firm contracts were cut, and what came back?", "¿Qué contratos firmes se redujeron y cuánto se devolvió?"
    ),
    Text(
        "When firm contracts need more than the network can carry they are cut, and the holder gets back what it paid "
        "for that part of its right.",
        "Cuando los contratos firmes piden más de lo que la red puede llevar se reducen, y el titular recupera lo que "
        "pagó por esa parte de su derecho.",
    ),
    Text(
        "Refunds are positive when the holder receives them. Energy cut is the required energy less what was "
        "left of it.",
        "Los reintegros son positivos cuando los recibe el titular. La energía reducida es la requerida menos la "
        "que quedó.",
    ),
    ("first", "last", "area", "constraint", "holder", "right"),
    build,
    counts_days=True,
    options=lambda span: paths.options(span, "constraint", "holder", "right"),
    empty=Text(
        "No published firm contract was cut in this selection.",
        "Ningún contrato firme publicado se redujo en esta selección.",
    ),
)
