"""The map: each country's price, and each border's flow against its limit, hour by hour."""

from typing import Any

import pandas as pd

from auctions.predispatch.calc.tables import CONSTRAINTS
from portal.market import BORDERS
from portal.text import Text
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from portal.web.templatetags.istmo import hour
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards import prices
from reports.dashboards.boards.nodes import chosen_hour
from reports.dashboards.map_layout import drawn_map
from reports.explain.links import Links
from reports.summaries import queries
from reports.summaries.models import CountryHour
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Listing, Row
from reports.widgets.names import limit_name
from reports.widgets.selection import Selection, address

_BOUND = "#a12a1f"
_FLOW, _LEAST, _MOST = (CONSTRAINTS[name] for name in ("flow_mw", "min_mw", "max_mw"))


def build(selection: Selection) -> Board | None:
    day = PublishedDay.current(selection.span.last)
    if day is None or (period := chosen_hour(day, selection)) is None:
        return None
    to, limits = Links(day.pk), day.table(CONSTRAINTS)
    now = {row["constraint"]: row for row in records(limits[limits["period"] == period])}
    borders = [_border(now[name], to) for name in BORDERS if name in now]
    means = CountryHour.objects.filter(date=day.date, period=period).values_list("area", "price_cents")
    labels = {
        area: (cents, Selection(selection.span, {"period": period}).address("explain:mean", area))
        for area, cents in means
    }
    congested = day.congestion[day.congestion["period"] == period]
    others = [{**row, "name": limit_name(row["constraint"]), "url": to.limit(row)} for row in records(congested)]
    full = set(day.congestion["period"])
    extra = {
        "map": drawn_map(labels, borders),
        "period": period,
        "others": [row for row in others if row["constraint"] not in BORDERS],
        "explanation": to.hour({"period": period}),
        "hours": [
            (p, p in full, address("dashboards:map", day=day.date, **selection.query | {"period": p}))
            for p in day.periods
        ],
    }
    area = selection.chosen.get("area", "")
    charted = [_through_the_day(limits, name, to) for name, ends in BORDERS.items() if area in ("", *ends)]
    return Board([], [prices.hourly(selection), *charted], extra)


def _border(row: Row, to: Links) -> dict[str, Any]:
    """A border's flow against its limit, for its dial on the map.

    The limit that counts is the one in the direction of the flow.
    """
    flow, ends = row["flow_kw"], BORDERS[row["constraint"]]
    bound = row["min_kw"] if flow < 0 or (not flow and row["binding"] == "min") else row["max_kw"]
    sender, receiver = ends[::-1] if flow < 0 else ends
    return {
        **row,
        "name": f"{display.area(sender)} → {display.area(receiver)}",
        "carried": _roughly(flow),
        "limit": "" if bound is None else _roughly(bound),
        "percent": None if bound is None else min(100, 100 * abs(flow) // abs(bound)) if bound else 100,
        "url": to.limit(row),
    }


def _roughly(kw: int) -> str:
    return f"{abs(kw) / 1000:,.1f}"


def _through_the_day(limits: pd.DataFrame, name: str, to: Links) -> Panel:
    rows = limits[limits["constraint"] == name]
    table = Listing(name.lower(), limit_name(name), (columns.HOUR, _FLOW, _LEAST, _MOST), rows, {"flow_kw": to.limit})
    chart = figures.bars(table, lambda row: hour(row["period"]), figures.series_of(_FLOW))
    chart["data"] += [
        {
            "type": "scatter",
            "mode": "lines",
            "name": say(Text("Limits", "Límites")),
            "marker": {"color": _BOUND, "symbol": "dash"},
            "x": chart["data"][0]["x"],
            "y": figures.scaled(rows[bound.field], bound),
            "line": {"color": _BOUND, "width": 1.5, "dash": "dot", "shape": "hvh"},
            "hovertemplate": "%{x}<br>%{y:,.3f} MW<extra></extra>",
        }
        for bound in (_LEAST, _MOST)
    ]
    chart["layout"]["height"] = 200
    return Panel(table, chart, half=True)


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
    template="dashboards/isthmus.html",
)
