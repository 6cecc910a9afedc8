"""One period along the chain, from Guatemala to Panama."""

from typing import Any

import pandas as pd

from auctions.rtmer.chain import STATIONS
from auctions.rtmer.tables import FLOWS, PRICES
from portal.web.charts import ACCENT, AREA_COLOURS, MUTED
from portal.web.language import say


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
    return {"data": [curve], "layout": _axes(say(PRICES["price"].label))}


def flows_chart(flows: pd.DataFrame) -> dict[str, Any]:
    bars = {
        "type": "bar",
        "x": flows["link"].tolist(),
        "y": (flows["flow_kw"] / 1000).tolist(),
        "marker": {"color": ["#b3382c" if full else ACCENT for full in flows["at_limit"]]},
        "hovertemplate": "%{x}: %{y:,.3f}<extra></extra>",
    }
    return {"data": [bars], "layout": _axes(say(FLOWS["flow_mw"].label))}


def _axes(title: str) -> dict[str, Any]:
    return {"xaxis": {"type": "category", "dtick": 1, "tickangle": -60}, "yaxis": {"title": {"text": title}}}
