"""The network of annex H: nine substations and five borders in one chain, from north to south."""

from itertools import pairwise
from typing import NamedTuple

from portal.text import Text


class Station(NamedTuple):
    """A node of the chain: a substation, or a border."""

    name: Text
    area: str
    """Blank for a border."""


def _substation(name: str, area: str) -> Station:
    return Station(Text(name, name), area)


def _border(north: str, south: str) -> Station:
    return Station(Text(f"{north}–{south} border", f"Frontera {north}–{south}"), "")


STATIONS = {
    "GES": _substation("Guatemala Este", "GUA"),
    "FESGU": _border("GUA", "ELS"),
    "AHU": _substation("Ahuachapán", "ELS"),
    "15S": _substation("15 de Septiembre", "ELS"),
    "FHOES": _border("ELS", "HON"),
    "PAV": _substation("Pavana", "HON"),
    "FNIHO": _border("HON", "NIC"),
    "LNI": _substation("León", "NIC"),
    "MSY": _substation("Masaya", "NIC"),
    "FCRNI": _border("NIC", "CRI"),
    "LIB": _substation("Liberia", "CRI"),
    "RCL": _substation("Río Claro", "CRI"),
    "FPACR": _border("CRI", "PAN"),
    "PRO": _substation("Progreso", "PAN"),
}
NODES = tuple(STATIONS)
SUBSTATIONS = tuple(node for node, station in STATIONS.items() if station.area)
"""The only nodes at which bids are allowed (annex D)."""


class ChainLink(NamedTuple):
    """What joins two neighbouring nodes: a section of a tie, or a country's own network between its substations."""

    name: str
    """A tie's section is named as in annex F, substation first."""
    north: str
    south: str
    area: str
    is_national: bool


def _link(north: str, south: str) -> ChainLink:
    upper, lower = STATIONS[north].area, STATIONS[south].area
    return ChainLink(f"{north}-{south}" if upper else f"{south}-{north}", north, south, upper or lower, upper == lower)


LINKS = tuple(_link(north, south) for north, south in pairwise(NODES))
"""Link k joins nodes k and k + 1. Flow is positive north to south."""
SECTIONS = {link.name: link for link in LINKS if not link.is_national}
NATIONAL = {link.area: link for link in LINKS if link.is_national}
