"""The sample network cut down to 42 nodes, on which a year of days clears quickly.

It keeps the nodes of every sample contract and the ties between them. Inside each area, an invented ring stands for the
rest.
"""

import pandas as pd

from portal.sample.grid import sample_lines, sample_nodes
from portal.tables.day import LINES

_RINGS = {
    "GUA": ("1106", "1109", "1108", "1710", "1107", "1126", "1124"),
    "ELS": ("28161", "28311", "27371", "27211", "28181", "28371"),
    "HON": ("3183", "3300", "3429", "3034", "3310", "3301", "3211"),
    "NIC": ("4403", "4401", "4404", "4750", "4800", "4406", "4402"),
    "CRI": ("50000", "50250", "50200", "53050", "56050", "50900", "50100", "50050"),
    "PAN": ("6014", "6011", "6001", "6005", "6182", "6096", "6179"),
}
TRADING_NODES = {
    "GUA": ("1124", "1106", "1109", "1710", "1108", "1107"),
    "ELS": ("28311", "28181", "28161", "27211", "28371", "27371"),
    "HON": ("3211", "3034", "3301", "3300", "3429", "3183"),
    "NIC": ("4402", "4403", "4406", "4750", "4401", "4404"),
    "CRI": ("50200", "50900", "50100", "50250", "50050", "53050"),
    "PAN": ("6096", "6179", "6182", "6011", "6001", "6005"),
}
"""Where each area's six opportunity offers are made."""


def backbone_nodes() -> pd.DataFrame:
    nodes = sample_nodes()
    return nodes[nodes["node"].isin([node for ring in _RINGS.values() for node in ring])].reset_index(drop=True)


def backbone_lines() -> pd.DataFrame:
    areas, lines = backbone_nodes().set_index("node")["area"], sample_lines()
    start, end = lines["from_node"].map(areas), lines["to_node"].map(areas)
    rings = LINES.frame(
        (node, ring[(k + 1) % len(ring)], "1", 0.003, 0.025, 700_000)
        for ring in _RINGS.values()
        for k, node in enumerate(ring)
    )
    return pd.concat([lines[start.notna() & end.notna() & (start != end)], rings], ignore_index=True)
