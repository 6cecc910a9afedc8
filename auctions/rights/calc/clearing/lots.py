"""The admitted bids as the optimiser's columns. Bids that differ only in size form one lot, and share it pro rata."""

from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.networks.calc.topology import Topology
from auctions.rights.calc.case import rows_of
from auctions.rights.calc.clearing.printed import tie_by_tie
from auctions.rights.calc.inputs import DIRECTIONS, FINANCIAL, SALE, USES
from portal.market import AREAS

AREA_LIMIT_NAMES = [f"{use.upper()}_{way}_{area}" for area in AREAS for way in DIRECTIONS for use in USES]


def loss_cost(bid: Any) -> Fraction:
    """What a bid asks for covering losses, in cents for each kW injected: what it states, or else its own price."""
    if pd.notna(bid.loss_cost_cents):
        return Fraction(int(bid.loss_cost_cents), 1000)
    return Fraction(int(bid.amount_cents), int(bid.kw))


class RightPaths:
    """What one MW of each of some rights asks of the network, without losses."""

    def __init__(
        self, topology: Topology, injection_nodes: Any, withdrawal_nodes: Any, firm: Mask, printed: Mask | None = None
    ) -> None:
        network = topology.network
        self.source, self.sink = network.positions(injection_nodes), network.positions(withdrawal_nodes)
        self.connected = topology.connected(self.source, self.sink)
        self.shares = topology.shares(self.source, self.sink)
        """Lines and transfer limits, by rights."""
        own = area_uses(topology, self.source, self.sink, self.shares[: len(network.lines)]) * self.connected
        self.gross = np.asfortranarray(np.vstack([self.shares.clip(min=0), (-self.shares).clip(min=0), own]) * firm)
        """The limits without netting, by rights: each maximum, each minimum, then the areas' own limits.

        A transfer limit takes the positive part of a right's flow over the whole group, not tie by tie, unless
        `printed` gives the limits to which (4.1) applies as printed.
        """
        if printed is not None:
            lines, limits = len(network.lines), len(network.limits)
            maximums, minimums = tie_by_tie(network, self.shares[:lines], printed) * firm
            self.gross[lines:limits], self.gross[limits + lines : 2 * limits] = maximums, minimums


def area_uses(topology: Topology, source: Ints, sink: Ints, flows: Floats) -> Floats:
    """What 1 MW of each right (columns) takes of each of `AREA_LIMIT_NAMES` (rows).

    A right imports into the area where it withdraws, exports from that where it injects, and wheels through the others.
    """
    network = topology.network
    origin, destination = network.area[source], network.area[sink]
    start, end = network.area[network.from_node], network.area[network.to_node]
    exchange = np.zeros((len(AREAS), len(AREAS), len(source)))
    for tie in np.flatnonzero(start != end):
        exchange[start[tie], end[tie]] += flows[tie]
        exchange[end[tie], start[tie]] -= flows[tie]
    rows = []
    for area in range(len(AREAS)):
        wheeled = np.abs(exchange[area]).sum(axis=0) / 2 * (origin != area) * (destination != area)
        wheeled_south = np.arange(len(AREAS)) @ exchange[area] > 0
        for south in (True, False):
            trades = destination > origin if south else destination < origin
            rows += [trades & (destination == area), trades & (origin == area), wheeled * (wheeled_south == south)]
    return np.array(rows, dtype=float).round(12)


class BidLots:
    """The lots of a call: the MW, the price and the path of each, and in `of_bid` the lot of each bid."""

    def __init__(
        self, topology: Topology, bids: pd.DataFrame, existing_rights: pd.DataFrame, printed: Mask | None = None
    ) -> None:
        financial = {right.right for right in rows_of(existing_rights) if right.kind == FINANCIAL}
        keys = [
            (
                b.kind,
                b.right,
                b.injection_node,
                b.withdrawal_node,
                Fraction(int(b.amount_cents), int(b.kw)),
                loss_cost(b),
            )
            for b in rows_of(bids)
        ]
        # The order can choose between local optima, so it comes from what is bid and where, and not from any code.
        mark = dict(zip(topology.network.nodes, topology.network.marks.tolist(), strict=True))
        ordered = sorted(dict.fromkeys(keys), key=lambda key: (key[0], key[4], key[5], mark[key[2]], mark[key[3]]))
        numbers = {key: number for number, key in enumerate(ordered)}
        self.of_bid = np.array([numbers[key] for key in keys], dtype=np.int64)
        kinds, self.rights, sources, sinks, prices, loss_costs = ([key[k] for key in numbers] for k in range(6))
        self.count = len(numbers)
        self.mw = np.bincount(self.of_bid, bids["kw"].to_numpy(), self.count) / 1000
        self.sign = np.array([-1.0 if kind == SALE else 1.0 for kind in kinds])
        """A sale hands capacity back."""
        self.price, self.loss_cost = (np.array([float(10 * cents) for cents in row]) for row in (prices, loss_costs))
        """USD per MW, over all the call's months. It is the same in every month, as amounts are spread by hours."""
        pairs = zip(kinds, self.rights, strict=True)
        firm = [right not in financial if kind == SALE else kind != FINANCIAL for kind, right in pairs]
        self.paths = RightPaths(topology, sources, sinks, np.array(firm, dtype=bool), printed)
