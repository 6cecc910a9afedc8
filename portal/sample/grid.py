"""The sample network, its enlargement to the real market's size, and invented national schedules on it."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from portal.market import PERIODS
from portal.tables.day import LINES, NODES

_FOLDER = Path(__file__).parent / "network"
_RING = 9
_PEAK_KW = {"GUA": 640_000, "ELS": 400_000, "HON": 560_000, "NIC": 300_000, "CRI": 620_000, "PAN": 600_000}

LOAD_SHAPE = np.array([62, 59, 57, 57, 60, 68, 75, 82, 88, 92, 95, 96, 94, 95, 96, 94, 91, 93, 100, 99, 93, 84, 75, 67])
"""Each period's demand, as a percentage of the evening peak."""


@cache
def _rows(name: str) -> list[dict]:
    return pd.read_csv(_FOLDER / f"{name}.csv", dtype=str, keep_default_na=False).to_dict("records")


def sample_nodes() -> pd.DataFrame:
    return NODES.frame(row | {"kv": float(row["kv"])} for row in _rows("nodes"))


def sample_lines() -> pd.DataFrame:
    def numbers(row: dict) -> dict:
        limit = int(row["limit_mw"]) * 1000 if row["limit_mw"] else None
        return {"r_pu": float(row["r_pu"]), "x_pu": float(row["x_pu"]), "limit_kw": limit}

    return LINES.frame(row | numbers(row) for row in _rows("lines"))


def enlarged_network(rings: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sample network with that many invented 69 kV rings, of nine nodes each, fed from every node."""
    nodes, lines = sample_nodes(), sample_lines()
    if not rings:
        return nodes, lines
    feeders = nodes.loc[nodes.index.repeat(rings * _RING)].reset_index(drop=True)
    number = feeders.groupby("node").cumcount()
    suffix = (number + 1).astype("str")
    added = feeders.assign(node=feeders["node"] + "R" + suffix, name=feeders["name"] + " " + suffix, kv=69.0)
    position = number % _RING
    along = pd.DataFrame({"from_node": added["node"].shift().where(position > 0, feeders["node"])})
    along["to_node"] = added["node"]
    closing = pd.DataFrame({"from_node": added["node"], "to_node": feeders["node"]})[position == _RING - 1]
    ring_lines = pd.concat([along, closing], ignore_index=True).assign(circuit="1")
    reactance = np.random.default_rng(0).integers(200, 800, len(ring_lines)) / 10_000
    ring_lines = ring_lines.assign(r_pu=reactance / 4, x_pu=reactance, limit_kw=80_000)
    return pd.concat([nodes, added], ignore_index=True), pd.concat([lines, ring_lines], ignore_index=True)


def national_schedules(nodes: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Invented generation and demand for each node and period.

    Plants and towns stay where they are; their level moves with the day. Generation covers 2% of losses.
    """
    siting = np.random.default_rng(1)
    level = nodes["area"].map({area: peak * random.uniform(0.9, 1) for area, peak in _PEAK_KW.items()}).to_numpy()

    def hourly_kw(share_of_nodes: float, margin: float) -> np.ndarray:
        weight = pd.Series(siting.uniform(0.4, 1, len(nodes)) * (siting.random(len(nodes)) < share_of_nodes))
        peak = (weight / weight.groupby(nodes["area"]).transform("sum")).to_numpy() * level * margin
        return np.outer(LOAD_SHAPE / 100, peak).round().astype("int64").ravel()

    schedules = pd.DataFrame(
        {
            "period": np.repeat(PERIODS, len(nodes)),
            "node": np.tile(nodes["node"], len(PERIODS)),
            "generation_kw": hourly_kw(0.55, 1.02),
            "demand_kw": hourly_kw(0.7, 1),
        }
    )
    return schedules[schedules["generation_kw"] + schedules["demand_kw"] > 0]
