"""Draws a panel's chart for a PDF, from the very figure that the page gives to Plotly."""

import html
from collections.abc import Callable, Sequence
from typing import Any

from reportlab.graphics.shapes import Drawing, Line, Path, PolyLine, Rect, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib.colors import Color, HexColor, white
from reportlab.pdfbase.pdfmetrics import stringWidth

from portal.web.charts import INK
from portal.web.display import usd
from reports.dashboards.board import Panel
from reports.dashboards.calc.money import ACCOUNT, POOLS
from reports.dashboards.calc.ribbons import POOL_WIDTH

_INK, _GRID, _SIZE, _LEGEND = HexColor(INK), HexColor("#dfe4e4"), 7.5, 16
_MARKERS = {
    "circle": "FilledCircle",
    "square": "FilledSquare",
    "diamond": "FilledDiamond",
    "triangle-up": "FilledTriangle",
    "triangle-down": "FilledPentagon",
    "x": "FilledCross",
}


def printed(panel: Panel, width: float) -> Drawing:
    """The diagram of the money, a ranking, or bars or lines over time."""
    if "diagram" in panel.chart:
        return _flows(panel.chart, width)
    draw = _ranking if panel.chart["data"][0].get("orientation") == "h" else _over_time
    drawing, x = draw(panel.chart, width), 0.0
    for key in panel.legend():
        y = drawing.height + 4
        if "size" in key:
            drawing.add(_marker(key, x + 4, y + 3))
        else:
            _bar(drawing, key, x, y - 1, 8, 8)
        drawing.add(_text(x + 12, y, key["name"]))
        x += 26 + stringWidth(key["name"], "Helvetica", _SIZE)
    drawing.height += _LEGEND * bool(x)
    return drawing


def _text(x: float, y: float, words: str, anchor: str = "start", font: str = "Helvetica") -> String:
    plain = html.unescape(words).replace("−", "-")
    return String(x, y, plain, fontName=font, fontSize=_SIZE, fillColor=_INK, textAnchor=anchor)


def _bar(drawing: Drawing, marker: dict[str, Any], x: float, y: float, width: float, height: float) -> None:
    x, y, width, height = min(x, x + width), min(y, y + height), abs(width), abs(height)
    drawing.add(Rect(x, y, width, height, fillColor=HexColor(marker["color"]), strokeColor=None))
    for start in range(0, int(width - height) + 1, 4) if "pattern" in marker else ():
        drawing.add(Line(x + start, y, x + start + height, y + height, strokeColor=white, strokeWidth=0.7))


def _marker(marker: dict[str, Any], x: float, y: float) -> Any:
    shape = makeMarker(_MARKERS[marker["symbol"]], x=x, y=y, size=4, strokeColor=None)
    shape.fillColor = HexColor(marker["color"])
    return shape


def _axis(values: Sequence[float], start: float, end: float) -> tuple[list[float], Callable[[float], float]]:
    """Round ticks that cover the values, and the place of any value between `start` and `end`."""
    low, high = min(values), max(values)
    step = next(m * 10.0**e for e in range(-2, 16) for m in (1, 2, 5) if m * 10.0**e * 5 >= (high - low or 1))
    first, last = int(low // step), max(-int(-high // step), int(low // step) + 1)
    ticks = [step * count for count in range(first, last + 1)]
    return ticks, lambda value: start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0])


def _number(value: float) -> str:
    return f"{value:,.2f}".removesuffix(".00")


def _ranking(chart: dict[str, Any], width: float) -> Drawing:
    traces, names = chart["data"], chart["data"][0]["hovertext"]
    pitch, bottom = 7 * len(traces) + 7, 24
    drawing = Drawing(width, bottom + pitch * len(names))
    left = min(width / 2, 8 + max(stringWidth(html.unescape(name)[:48], "Helvetica", _SIZE) for name in names))
    ticks, place = _axis([0, *(value or 0 for trace in traces for value in trace["x"])], left, width - 24)
    for tick in ticks:
        drawing.add(Line(place(tick), bottom, place(tick), drawing.height, strokeColor=_GRID, strokeWidth=0.5))
        drawing.add(_text(place(tick), bottom - 9, _number(tick), "middle"))
    drawing.add(_text((left + width) / 2, 3, chart["layout"]["xaxis"]["title"]["text"], "middle"))
    for row, name in enumerate(names):
        top = drawing.height - pitch * row - 3
        drawing.add(_text(left - 6, top - pitch / 2 + 1, html.escape(html.unescape(name)[:48]), "end"))
        for count, trace in enumerate(traces, 1):
            _bar(drawing, trace["marker"], place(0), top - 7 * count, place(trace["x"][row] or 0) - place(0), 7)
    return drawing


def _over_time(chart: dict[str, Any], width: float) -> Drawing:
    traces, layout = chart["data"], chart["layout"]
    are_bars = traces[0]["type"] == "bar"
    drawing, left, bottom = Drawing(width, 78 if are_bars else 170), 46, 14
    values = [value for trace in traces for value in trace["y"] if value is not None]
    ticks, place = _axis([*values, *[0] * are_bars], bottom, drawing.height - 16)
    for tick in ticks:
        drawing.add(Line(left, place(tick), width, place(tick), strokeColor=_GRID, strokeWidth=0.5))
        drawing.add(_text(left - 4, place(tick) - 2.5, _number(tick), "end"))
    drawing.add(_text(left - 4, drawing.height - 8, layout["yaxis"]["title"]["text"], "end"))
    steps = traces[0]["x"]
    pitch = (width - left) / len(steps)
    for count in range(0, len(steps), 1 + len(steps) // 12):
        label = layout["xaxis"].get("labelalias", {}).get(steps[count], steps[count])
        drawing.add(_text(left + pitch * (count + 0.5), 3, label, "middle"))
    for trace in traces:
        before = None
        for count, value in enumerate(trace["y"]):
            x, wide = left + pitch * (count + 0.5), min(pitch * 0.75, 40)
            point = None if value is None else (x, place(value))
            if point and are_bars:
                _bar(drawing, trace["marker"], x - wide / 2, place(0), wide, point[1] - place(0))
            elif point:
                drawing.add(_marker(trace["marker"], *point))
                if before:
                    drawing.add(PolyLine([*before, *point], strokeColor=HexColor(trace["marker"]["color"])))
            before = point
    return drawing


def _flows(chart: dict[str, Any], width: float) -> Drawing:
    diagram, across, down = chart["diagram"], width / 100, 0.56
    drawing = Drawing(width, diagram.height * down)

    def at(x: float, y: float) -> tuple[float, float]:
        return x * across, drawing.height - y * down

    def label(x: float, y: float, shown: dict[str, Any], anchor: str) -> None:
        x, y = at(x, y)
        drawing.add(_text(x, y + 12, shown["name"], anchor))
        drawing.add(_text(x, y + 3, usd(shown["cents"]), anchor, "Helvetica-Bold"))

    for ribbon, shown in zip(diagram.ribbons, chart["ribbons"], strict=True):
        path = Path(fillColor=Color(*HexColor(shown["colour"]).rgb(), alpha=0.55), strokeColor=None)
        for step, numbers in ribbon.outline:
            points = [n for x, y in zip(numbers[::2], numbers[1::2], strict=True) for n in at(x, y)]
            {"M": path.moveTo, "L": path.lineTo, "C": path.curveTo}[step](*points)
        path.closePath()
        drawing.add(path)
    for ribbon, shown in zip(diagram.ribbons, chart["ribbons"], strict=True):
        if ribbon.flow.source not in POOLS:
            label(0, ribbon.left_top, shown, "start")
        elif ribbon.flow.target not in POOLS:
            label(100, ribbon.right_top, shown, "end")
        else:
            middle = (ribbon.left_top + ribbon.right_top + ribbon.thickness) / 2 + 18
            x, y = at(50, middle)
            drawing.add(Rect(x - 29, y, 58, 21, rx=3, ry=3, fillColor=white, strokeColor=None))
            label(50, middle, shown, "middle")
    for pool, shown in zip(diagram.pools, chart["pools"], strict=True):
        corner = at(pool.left, pool.top + pool.height)
        drawing.add(Rect(*corner, POOL_WIDTH * across, pool.height * down, fillColor=_INK, strokeColor=None))
        label(pool.left + 1, pool.top + (pool.height + 40) * (pool.name == ACCOUNT), shown, "middle")
    return drawing
