"""What every Plotly chart shares. `{% chart figure label %}` draws one."""

import html
import json
from typing import Any

AREA_COLOURS = {
    "GUA": "#0072B2",
    "ELS": "#E69F00",
    "HON": "#009E73",
    "NIC": "#CC79A7",
    "CRI": "#D55E00",
    "PAN": "#56B4E9",
}
"""Okabe and Ito's palette, which colour-blind readers can tell apart."""

INK, ACCENT, MUTED = "#1c2b33", "#0f5c6e", "#9aa9b0"

_AXIS = {"gridcolor": "#e9ecec", "zerolinecolor": "#c3cccf", "automargin": True, "fixedrange": True}
_LAYOUT = {
    "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
    "colorway": [ACCENT, "#b9812b", MUTED, "#6b5b95", INK],
    "paper_bgcolor": "rgba(0,0,0,0)",
    "plot_bgcolor": "rgba(0,0,0,0)",
    "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
    "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
    "separators": ".,",
    "xaxis": _AXIS | {"showgrid": False},
    "yaxis": _AXIS,
}


def plain(text: str) -> str:
    """A user's text for a chart's label, where Plotly would otherwise render tags and `%{...}`."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def specification(figure: Any) -> dict[str, Any]:
    """A `plotly.graph_objects.Figure`, or its dictionary, as plain JSON in the portal's look."""
    from plotly.io.json import to_json_plotly

    data = json.loads(to_json_plotly(figure))
    return {"data": data["data"], "layout": data.get("layout", {}) | {"template": {"layout": _LAYOUT}}}
