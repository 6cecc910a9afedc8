"""The charts of one period along the chain, from Guatemala to Panama, and of a country's CVT curves."""

from typing import Any

import pandas as pd

from auctions.dispatch_2002.calc.chain import STATIONS
from auctions.dispatch_2002.calc.costs import SIGNS
from auctions.dispatch_2002.calc.tables import FLOWS, PRICES
from portal.web.charts import ACCENT, AREA_COLOURS, MUTED
from portal.web.display import usd
from portal.web.language import say
from portal.web.sentences import listed, sentence

_AT_LIMIT = "#e4572e"
"""A red light enough to stand out from `ACCENT` for those who see no red."""


def prices_chart(prices: pd.DataFrame) -> dict[str, Any]:
    stations = [STATIONS[node] for node in prices["node"]]
    curve = {
        "x": prices["node"].tolist(),
        "y": [None if pd.isna(cents) else cents / 100 for cents in prices["price_cents"]],
        "text": [say(station.name) for station in stations],
        "mode": "lines+markers",
        "line": {"color": MUTED},
        "marker": {"size": 10, "color": [AREA_COLOURS.get(station.area, MUTED) for station in stations]},
        "hovertemplate": "%{text}: %{y:,.2f}<extra></extra>",
    }
    priced = prices["price_cents"].dropna()
    finding = sentence("No node had a price.", "Ningún nodo tuvo precio.")
    if len(priced):
        low, high = usd(priced.min()), usd(priced.max())
        en, es = "Prices ran from {low} to {high} USD/MWh.", "Los precios fueron de {low} a {high} USD/MWh."
        if low == high:
            en, es = "Every price was {low} USD/MWh.", "Todos los precios fueron de {low} USD/MWh."
        finding = sentence(en, es, low=low, high=high)
    return {"data": [curve], "layout": _axes(say(PRICES["price"].label)), "finding": finding}


def flows_chart(flows: pd.DataFrame) -> dict[str, Any]:
    bars = {
        "type": "bar",
        "x": flows["link"].tolist(),
        "y": (flows["flow_kw"] / 1000).tolist(),
        "marker": {"color": [_AT_LIMIT if full else ACCENT for full in flows["at_limit"]]},
        "hovertemplate": "%{x}: %{y:,.3f}<extra></extra>",
    }
    finding = sentence("No link was at its limit.", "Ningún enlace llegó a su límite.")
    if full := [str(link) for link in flows.loc[flows["at_limit"].astype(bool), "link"]]:
        finding = sentence("At the limit: {links}.", "En su límite: {links}.", links=listed(full))
    return {"data": [bars], "layout": _axes(say(FLOWS["flow_mw"].label)), "finding": finding}


def curves_chart(curves: pd.DataFrame) -> dict[str, Any]:
    """One country's curves: a line for each hour block, with northward flow to the left."""
    traces = []
    for (first, last), block in curves.groupby(["first_period", "last_period"]):
        corners = []
        for direction, sign in SIGNS.items():
            own = block[block["direction"] == direction]
            steps = zip([0, *own["up_to_kw"]], own["up_to_kw"], own["price_cents"], strict=False)
            corners.append([(sign * kw / 1000, cents / 100) for *ends, cents in steps for kw in ends])
        x, y = zip(*corners[1][::-1], *corners[0], strict=True)
        traces.append({"x": list(x), "y": list(y), "mode": "lines", "name": f"{first:02d}:00–{last:02d}:59"})
    axes = {"xaxis": {"title": {"text": say(FLOWS["flow_mw"].label)}}, "yaxis": {"title": {"text": "CVT (USD/MWh)"}}}
    finding = sentence("The country can wheel nothing.", "El país no puede portear nada.")
    if len(curves):
        finding = sentence(
            "The country wheels up to {mw:,.1f} MW, at no more than {price} USD/MWh.",
            "El país portea hasta {mw:,.1f} MW, a no más de {price} USD/MWh.",
            mw=curves["up_to_kw"].max() / 1000,
            price=usd(curves["price_cents"].max()),
        )
    return {"data": traces, "layout": axes | {"showlegend": True}, "finding": finding}


def _axes(title: str) -> dict[str, Any]:
    return {"xaxis": {"type": "category", "dtick": 1, "tickangle": -60}, "yaxis": {"title": {"text": title}}}
