"""Lays out the map of the isthmus: outlines coloured by price, a label on each country and a dial on each border."""

import json
import math
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from portal.market import AREAS

WIDTH, HEIGHT = 810, 580
SHADES = ("#fff3c4", "#fdd27c", "#f39c3f", "#cf6420", "#8c3512")
"""From cheapest to dearest. Each is darker than the last, so their order survives any colour blindness."""
NO_PRICE = "#d9dedf"

_WEST, _NORTH, _UNITS_IN_A_DEGREE = -93.0, 18.3, 50
_DIAL_RADIUS = 18

# Where each country's label stands, and the point inside the country to which a line leads from it.
_LABELS = {
    "GUA": ((-91.3, 17.3), (-90.9, 15.5)),
    "ELS": ((-89.9, 12.1), (-89.0, 13.55)),
    "HON": ((-85.6, 17.1), (-86.2, 15.1)),
    "NIC": ((-81.9, 13.0), (-84.5, 12.8)),
    "CRI": ((-85.9, 8.3), (-84.3, 10.0)),
    "PAN": ((-80.0, 10.5), (-80.5, 8.6)),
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


def drawn_map(borders: Iterable[str] = ()) -> dict[str, Any]:
    """What is the same in every hour: the outlines, and the places of the labels and of these borders' dials.

    Coordinates are text, which no locale reformats.
    """
    labels = []
    for area, (place, anchor) in _LABELS.items():
        x, y = _projected(*place)
        line = "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(x, y, *_projected(*anchor))
        labels.append({"area": area, "line": line, "style": f"left:{100 * x / WIDTH:.1f}%;top:{100 * y / HEIGHT:.1f}%"})
    dials = {name: "{:.0f}px,{:.0f}px".format(*_projected(*_CROSSINGS[name][0])) for name in borders}
    return {"box": f"0 0 {WIDTH} {HEIGHT}", "shapes": _shapes(), "labels": labels, "dials": dials}


def shade(cents: int | None, lowest: int, highest: int) -> str:
    """A price's colour on the scale from `lowest` to `highest`. Where those are equal, it is the middle one."""
    if cents is None:
        return NO_PRICE
    place = (len(SHADES) - 1) * ((cents - lowest) / (highest - lowest) if highest > lowest else 0.5)
    step = min(int(place), len(SHADES) - 2)
    ends = zip(*(bytes.fromhex(colour[1:]) for colour in SHADES[step : step + 2]), strict=True)
    return "#" + bytes(round(light + (dark - light) * (place - step)) for light, dark in ends).hex()


def dial(border: str, flow_kw: int, percent: int | None) -> dict[str, str]:
    """A border's arrow, turned the way of its flow, and the arc that shows how much of its limit is used."""
    round_trip = 2 * math.pi * _DIAL_RADIUS
    return {
        "arrow": "M-9 0H9M2 -7L9 0L2 7" if flow_kw else "M0 -7V7",
        "turn": f"rotate({_CROSSINGS[border][1] + 180 * (flow_kw < 0)})",
        "arc": f"{round_trip * (percent or 0) / 100:.1f} {round_trip:.1f}",
    }


@cache
def _shapes() -> list[dict[str, str]]:
    outlines = json.loads((Path(__file__).parent / "outlines" / "countries.json").read_bytes())
    return [{"area": code * (code in AREAS), "path": "".join(map(_ring, rings))} for code, rings in outlines.items()]


def _ring(points: list[list[float]]) -> str:
    return "M" + " ".join("{:.1f} {:.1f}".format(*_projected(*point)) for point in points) + "Z"


def _projected(longitude: float, latitude: float) -> tuple[float, float]:
    return (longitude - _WEST) * _UNITS_IN_A_DEGREE, (_NORTH - latitude) * _UNITS_IN_A_DEGREE
