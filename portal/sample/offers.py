"""Invented declarations and offers. Energy is cheap at both ends of the isthmus and dear in the middle."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import pandas as pd

from portal.market import AREAS, PERIODS
from portal.sample.grid import LOAD_SHAPE
from portal.sample.participants import AGENTS
from portal.sample.seasons import cost_factors
from portal.tables.day import DECLARATIONS, OFFERS

_PEAK_COST_CENTS = {"GUA": 6600, "ELS": 9400, "HON": 10200, "NIC": 9800, "CRI": 5600, "PAN": 6100}
_TRADING_NODES = {
    "GUA": ("1101", "1106", "1109", "1141", "1108", "1107"),
    "ELS": ("28311", "28181", "28161", "27131", "28371", "27361"),
    "HON": ("3032", "3034", "3301", "3300", "3429", "3257"),
    "NIC": ("4402", "4403", "4419", "4750", "4401", "4404"),
    "CRI": ("50200", "50900", "58500", "50250", "53000", "53050"),
    "PAN": ("6096", "6179", "6182", "6011", "6001", "6005"),
}
# For each of an area's trading nodes: which of its agents trades there, on which side, and its first block's price.
_DESKS = (
    (0, "injection", 0.80),
    (1, "injection", 0.92),
    (0, "injection", 1.04),
    (3, "injection", 1.16),
    (2, "withdrawal", 1.08),
    (3, "withdrawal", 0.90),
)
_BLOCKS = 3

Costs = dict[str, np.ndarray]
"""Each area's marginal cost in each period, in cents per MWh."""


def marginal_costs(random: np.random.Generator) -> Costs:
    hourly = 0.35 + 0.65 * LOAD_SHAPE / 100
    return {area: cost * random.uniform(0.92, 1.08) * hourly for area, cost in _PEAK_COST_CENTS.items()}


def in_season(costs: Costs, day: date) -> Costs:
    """The costs as that day's weather leaves them."""
    return {area: costs[area] * factors for area, factors in cost_factors(day).items()}


def opportunity_offers(
    costs: Costs, random: np.random.Generator, nodes: Mapping[str, Sequence[str]] = _TRADING_NODES
) -> pd.DataFrame:
    """Each area's offers to inject and to withdraw, at six of its `nodes`."""
    rows = []
    for area in AREAS:
        agents = [agent.code for agent in AGENTS if agent.area == area]
        for node, (who, side, opening) in zip(nodes[area], _DESKS, strict=True):
            step = 0.17 if side == "injection" else -0.15
            for block in range(_BLOCKS):
                prices = costs[area] * (opening + step * block + random.uniform(-0.05, 0.05, len(PERIODS)))
                sizes = random.integers(12_000, 42_000, len(PERIODS))
                rows += [
                    (period, f"OP-{node}", block + 1, agents[who], node, side, sizes[period], round(prices[period]))
                    for period in PERIODS
                ]
    return OFFERS.frame(rows)


def contract_business(
    contracts: pd.DataFrame, rights: pd.DataFrame, areas: dict[str, str], costs: Costs, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What the contracts declare, and their sellers' flexibility offers and transmission bids."""
    right_kw = dict(zip(rights["right"], rights["kw"], strict=True))
    declarations, offers = [], []
    for contract in contracts.itertuples():
        code, seller = contract.contract, (contract.seller, contract.injection_node)
        for period in PERIODS:
            if contract.type == "CNFFF":
                sizes, bid = random.integers(2_000, 7_000, 2), int(random.integers(900, 3200))
                declarations.append((period, code, sizes.sum(), 0))
                offers.append((period, f"{code}-T", 1, *seller, "transmission", sizes[0], bid, code))
                offers.append((period, f"{code}-T", 2, *seller, "transmission", sizes[1], bid // 3, code))
            elif (draw := random.random()) > 0.04:
                declared = right_kw[contract.right]
                required = declared if draw > 0.14 else declared * 3 // 5
                price = round(costs[areas[contract.injection_node]][period] * random.uniform(0.35, 1.1))
                declarations.append((period, code, declared, required))
                offers.append((period, f"{code}-F", 1, *seller, "injection", required, price, code))
    return DECLARATIONS.frame(declarations), OFFERS.frame(offers)


def small_offers(count: int, nodes: pd.DataFrame, costs: Costs, random: np.random.Generator) -> pd.DataFrame:
    """`count` one-block offers in each period, all in Guatemala, whose small agents make most of a real day's rows."""
    periods = np.repeat(PERIODS, count)
    sells = np.tile(np.arange(count) % 2 == 0, len(PERIODS))
    markup = np.where(sells, random.uniform(0.8, 2.4, len(sells)), random.uniform(0.1, 0.9, len(sells)))
    guatemalan = [agent.code for agent in AGENTS if agent.area == "GUA"]
    return pd.DataFrame(
        {
            "period": periods,
            "offer": np.tile([f"GT-{number:05d}" for number in range(count)], len(PERIODS)),
            "block": 1,
            "agent": np.tile(random.choice(guatemalan, count), len(PERIODS)),
            "node": np.tile(random.choice(nodes.loc[nodes["area"] == "GUA", "node"], count), len(PERIODS)),
            "side": np.where(sells, "injection", "withdrawal"),
            "kw": random.integers(1, 1_200_000 // count, len(sells)),
            "price_cents": (costs["GUA"][periods] * markup).round().astype("int64"),
            "contract": "",
        }
    )
