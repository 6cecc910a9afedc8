"""Every node's price in one hour, and one node's through the day."""

import pandas as pd

from auctions.predispatch.calc.tables import PRICES
from portal.tables.day import NODE, NODES
from portal.text import Text
from portal.web import display
from portal.web.charts import AREA_COLOURS, plain
from portal.web.sentences import sentence
from portal.web.templatetags.istmo import hour
from reports.dashboards import figures
from reports.dashboards.board import Board, Dashboard, Panel
from reports.dashboards.boards.paths import north_to_south
from reports.dashboards.boards.prices import PARTS, PRICE, part_series, parts_in_words
from reports.explain.links import Links
from reports.explain.pieces import at_hour, the_row
from reports.summaries import queries
from reports.summaries.calc.digest import PRICED
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Headline, Listing, Row
from reports.widgets.selection import Selection, address, code_meant


def chosen_hour(day: PublishedDay, selection: Selection) -> int | None:
    """The period to show: the one asked for, or else the one whose shadow prices add up to most.

    None if the day did not clear it.
    """
    worth = queries.congestion(Selection(selection.span)).by("period").set_index("period")["shadow_price_cents"]
    period = selection.chosen.get("period", int(worth.idxmax()) if len(worth) else min(day.periods, default=None))
    return period if period in day.periods else None


def build(selection: Selection) -> Board | None:
    day = PublishedDay.current(selection.span.last)
    if day is None or (period := chosen_hour(day, selection)) is None:
        return None
    nodes = day.table(NODES, **selection.only("area"))
    prices = day.table(PRICES, period=period).astype(dict.fromkeys(PRICED, "Int64"))
    rows = nodes.merge(prices, on="node", how="left").assign(period=period)
    rows = north_to_south(rows.sort_values("node")).reset_index(drop=True)
    priced = rows.dropna(subset="price_cents").sort_values("price_cents", kind="stable")
    if priced.empty:
        return None
    to, cheapest, dearest = Links(day.pk), the_row(priced), the_row(priced[::-1])
    headlines = [
        Headline(
            label.format(node=row["name"] or row["node"]), display.usd(row["price_cents"]), "USD/MWh", to.price(row)
        )
        for label, row in (
            (Text("Lowest: {node}", "Mínimo: {node}"), cheapest),
            (Text("Highest: {node}", "Máximo: {node}"), dearest),
        )
    ]
    counted = Text("of {count}", "de {count}").format(count=f"{len(rows):,}")
    headlines.append(Headline(Text("Nodes with a price", "Nodos con precio"), f"{len(priced):,}", counted))
    shown = (NODE, NODES["name"], columns.COUNTRY, PRICE, *PARTS)
    title = at_hour(Text("Every node", "Todos los nodos"), period)

    def of_node(row: Row) -> str:
        return address("dashboards:nodes", day=day.date, **selection.query | {"node": row["node"]}) + "#node"

    links = {**dict.fromkeys(PRICED, to.price), "node": of_node}
    table = Listing("nodes", title, shown, rows, links, minor=("area", *(part.name for part in PARTS)))
    note = Text(
        "One dot for each node, cheapest first within each country.",
        "Un punto por nodo, del más barato al más caro en cada país.",
    )
    finding = sentence(
        "{gap} USD/MWh lie between the cheapest node, at {low}, and the dearest, at {high}.",
        "Hay {gap} USD/MWh entre el nodo más barato, a {low}, y el más caro, a {high}.",
        gap=display.usd(dearest["price_cents"] - cheapest["price_cents"]),
        low=display.usd(cheapest["price_cents"]),
        high=display.usd(dearest["price_cents"]),
    )
    every = Panel(table, _dots(priced, address("explain:price", day.pk, period)), note, finding=finding)
    return Board(headlines, [every, _through_the_day(day, selection.chosen.get("node") or dearest["node"])])


def _through_the_day(day: PublishedDay, typed: str) -> Panel:
    node = code_meant(typed, day.table(NODES)["node"], day.table(NODES)["name"])
    name = " ".join([node, *day.table(NODES, node=node)["name"]]).strip()
    title = Text("Node {name}, hour by hour", "Nodo {name}, hora por hora").format(name=name)
    links = dict.fromkeys(PRICED, Links(day.pk).price)
    table = Listing("node", title, (columns.HOUR, PRICE, *PARTS), day.table(PRICES, node=node), links)
    note = Text(
        "Its three parts add up to its price. For another node, give its code or name, or pick it in the table above.",
        "Sus tres componentes suman su precio. Para ver otro nodo, escriba su código o nombre, o elíjalo en la tabla.",
    )
    finding = sentence("No node of that code or name had a price.", "Ningún nodo con ese código o nombre tuvo precio.")
    if len(rows := table.frame):
        peak = rows.iloc[rows["price_cents"].argmax()]
        finding = parts_in_words(sentence("Highest at {at}", "Máximo a las {at}", at=hour(peak["period"])), peak)
    chart = figures.bars(table, lambda row: hour(row["period"]), part_series(), stacked=True)
    return Panel(table, chart, note, finding=finding)


def _dots(priced: pd.DataFrame, link: str) -> figures.Figure:
    data, parts = [], dict(iter(north_to_south(priced).groupby("area", sort=False)))
    for place, (area, rows) in enumerate(parts.items()):
        rows = rows.sort_values("price_cents")
        data.append(
            {
                "type": "scatter",
                "mode": "markers",
                "name": display.area(area),
                "x": [round(place + 0.8 * ((k + 0.5) / len(rows) - 0.5), 4) for k in range(len(rows))],
                "y": figures.scaled(rows["price_cents"], PRICE),
                "marker": {"color": AREA_COLOURS[area], "size": 7},
                "hovertext": [plain(name) for name in rows["node"] + " " + rows["name"]],
                "hovertemplate": "%{hovertext}<br>%{y:,.2f} USD/MWh<extra></extra>",
                "meta": {"link": link + "?node={code}", "codes": rows["node"].tolist()},
            }
        )
    countries = {"tickvals": list(range(len(data))), "ticktext": list(parts), "zeroline": False}
    return figures.figure(data, {"xaxis": countries, "yaxis": figures.value_axis(PRICE)})


DASHBOARD = Dashboard(
    "nodes",
    Text("Nodes", "Nodos"),
    Text("Nodal prices", "Precios nodales"),
    Text("Why is one substation dearer than the next?", "¿Por qué una subestación es más cara que la vecina?"),
    Text(
        "The price of every node in one hour, in its three parts. With no hour chosen, the day's most congested.",
        "El precio de cada nodo en una hora, con sus tres componentes. Si no elige hora, la más congestionada del día.",
    ),
    Text(
        "Price = energy + losses + congestion, in USD/MWh. A node with no price shows a dash.",
        "Precio = energía + pérdidas + congestión, en USD/MWh. Un nodo sin precio muestra un guion.",
    ),
    ("day", "period", "area", "node"),
    build,
    usual=lambda: queries.latest_days(1),
)
