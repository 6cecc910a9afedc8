"""The map: each country's price, and each border's flow against its limit, hour by hour."""

import pandas as pd

from auctions.predispatch.calc.tables import CONSTRAINTS
from portal.market import BORDERS
from portal.text import Text
from portal.web import display
from portal.web.charts import INK
from portal.web.language import say
from portal.web.sentences import sentence
from portal.web.templatetags.istmo import hour
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards import prices
from reports.dashboards.boards.hourly_map import map_panel
from reports.dashboards.boards.nodes import chosen_hour
from reports.explain.links import Links
from reports.summaries import queries
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Listing
from reports.widgets.names import limit_name
from reports.widgets.selection import Selection

_FLOW, _LEAST, _MOST = (CONSTRAINTS[name] for name in ("flow_mw", "min_mw", "max_mw"))


def build(selection: Selection) -> Board | None:
    day = PublishedDay.current(selection.span.last)
    if day is None or (period := chosen_hour(day, selection)) is None:
        return None
    to, limits, area = Links(day.pk), day.table(CONSTRAINTS), selection.chosen.get("area", "")
    charted = [_through_the_day(limits, name, to) for name, ends in BORDERS.items() if area in ("", *ends)]
    return Board([], [map_panel(day, period), prices.hourly(selection), *charted])


def _flows_in_words(name: str, rows: pd.DataFrame) -> str:
    full = sentence(
        "Full in {full} of {all} hours.",
        "Llena en {full} de {all} horas.",
        full=(rows["binding"] != "").sum(),
        all=len(rows),
    )
    if not rows["flow_kw"].any():
        return sentence("No energy crossed it. ", "No la cruzó energía. ") + full * bool(len(rows))
    most = rows.iloc[rows["flow_kw"].abs().argmax()]
    return sentence(
        "{full} The most was {mw} MW towards {to}, at {hour}.",
        "{full} El máximo fue de {mw} MW hacia {to}, a las {hour}.",
        full=full,
        mw=display.mw(abs(most["flow_kw"])),
        to=display.area(BORDERS[name][int(most["flow_kw"] > 0)]),
        hour=hour(most["period"]),
    )


def _through_the_day(limits: pd.DataFrame, name: str, to: Links) -> Panel:
    rows = limits[limits["constraint"] == name]
    table = Listing(name.lower(), limit_name(name), (columns.HOUR, _FLOW, _LEAST, _MOST), rows, {"flow_kw": to.limit})
    chart = figures.bars(table, lambda row: hour(row["period"]), figures.series_of(_FLOW))
    chart["data"] += [
        {
            "type": "scatter",
            "mode": "lines",
            "name": say(Text("Limits", "Límites")),
            "marker": {"color": INK, "symbol": "dash"},
            "x": chart["data"][0]["x"],
            "y": figures.scaled(rows[bound.field], bound),
            "line": {"color": INK, "width": 1.5, "dash": "dot", "shape": "hvh"},
            "hovertemplate": "%{x}<br>%{y:,.3f} MW<extra></extra>",
        }
        for bound in (_LEAST, _MOST)
    ]
    chart["layout"]["height"] = 200
    return Panel(table, chart, half=True, finding=_flows_in_words(name, rows))


DASHBOARD = Dashboard(
    "map",
    Text("Map", "Mapa"),
    Text("The isthmus, hour by hour", "El istmo, hora por hora"),
    Text(
        "Which way does energy flow, and which borders are full?",
        "¿Hacia dónde fluye la energía y qué fronteras están llenas?",
    ),
    Text(
        "Each country's price, and the flow over each border against its limit.",
        "El precio de cada país y el flujo por cada frontera frente a su límite.",
    ),
    Text(
        "On the map an arrow shows the direction. In charts and tables a border's flow is positive from north to "
        "south.",
        "En el mapa, la flecha indica el sentido. En gráficos y tablas, el flujo de una frontera es positivo de "
        "norte a sur.",
    ),
    ("day", "period", "area"),
    build,
    usual=lambda: queries.latest_days(1),
)
