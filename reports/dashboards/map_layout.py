"""Lays out the map of the isthmus: outlines, a price on each country and a dial on each border."""

import json
import math
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from portal.web.charts import AREA_COLOURS
from reports.widgets.listings import Row

WIDTH, HEIGHT = 810, 580
_WEST, _NORTH, _UNITS_IN_A_DEGREE = -93.0, 18.3, 50
_DIAL_RADIUS = 18

# Where each country's label stands, and the point inside the country to which a line leads from it.
_LABELS = {
    "GUA": ((-90.9, 16.0), (-90.9, 16.0)),
    "ELS": ((-89.7, 12.1), (-89.0, 13.55)),
    "HON": ((-86.2, 15.1), (-86.2, 15.1)),
    "NIC": ((-84.5, 12.8), (-84.5, 12.8)),
    "CRI": ((-86.1, 8.5), (-84.3, 10.0)),
    "PAN": ((-80.0, 10.3), (-80.5, 8.6)),
}
# A point on each border, and the direction of its positive flow in degrees clockwise from east.
_CROSSINGS = {
    "GUAELS": ((-89.95, 13.95), 25),
    "GUAHON": ((-89.0, 15.0), 15),
    "ELSHON": ((-88.15, 13.9), -35),
    "HONNIC": ((-86.7, 13.5), 45),
    "NICCRI": ((-84.95, 10.95), 70),
    "CRIPAN": ((-82.8, 8.85), 20),
}


def drawn_map(prices: Mapping[str, tuple[int, str]], borders: Iterable[Row] = ()) -> dict[str, Any]:
    """All that the map's template draws: outlines, price labels and border dials.

    `prices` has each priced country's cents and address. Coordinates are text, which no locale reformats.
    """
    labels = []
    for area, (place, anchor) in _LABELS.items():
        (x, y), (cents, url) = _projected(*place), prices.get(area, (None, ""))
        line = "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(x, y, *_projected(*anchor))
        style = f"left:{100 * x / WIDTH:.1f}%;top:{100 * y / HEIGHT:.1f}%;--country:{AREA_COLOURS[area]}"
        labels.append({"area": area, "cents": cents, "url": url, "line": line, "style": style})
    return {"box": f"0 0 {WIDTH} {HEIGHT}", "shapes": _shapes(), "labels": labels, "dials": [*map(_dial, borders)]}


def _dial(border: Row) -> dict[str, Any]:
    place, angle = _CROSSINGS[border["constraint"]]
    round_trip = 2 * math.pi * _DIAL_RADIUS
    return {
        **border,
        "at": "{:.0f}px,{:.0f}px".format(*_projected(*place)),
        "angle": angle + 180 * (border["flow_kw"] < 0),
        "arc": f"{round_trip * (border['percent'] or 0) / 100:.1f} {round_trip:.1f}",
    }


@cache
def _shapes() -> list[dict[str, str]]:
    outlines = json.loads((Path(__file__).parent / "outlines" / "countries.json").read_text())
    return [
        {"colour": AREA_COLOURS.get(code, ""), "path": "".join(map(_ring, rings))} for code, rings in outlines.items()
    ]


def _ring(points: list[list[float]]) -> str:
    return "M" + " ".join("{:.1f} {:.1f}".format(*_projected(*point)) for point in points) + "Z"


def _projected(longitude: float, latitude: float) -> tuple[float, float]:
    return (longitude - _WEST) * _UNITS_IN_A_DEGREE, (_NORTH - latitude) * _UNITS_IN_A_DEGREE
