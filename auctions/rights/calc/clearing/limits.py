"""One month's limits, numbered as rows of the form `use ≤ room`.

In order: every line and transfer limit without netting, towards its maximum and then its minimum, which are (4) and
(4.1); the areas' own limits; and the net flows, again towards each maximum and then each minimum.
"""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Ints, Mask, megawatts
from auctions.networks.calc.topology import Topology
from auctions.rights.calc.case import AuctionCase, rows_of
from auctions.rights.calc.clearing.lots import AREA_LIMIT_NAMES, RightPaths
from auctions.rights.calc.clearing.taylor import self_supplied
from auctions.rights.calc.inputs import FIRM, USES

NET, POSITIVE, NEGATIVE = "net", "positive", "negative"

LEAST_ROOM_MW = 1e-4
"""With losses, a full net limit keeps this much room. With none, r·F² ≤ 0 would have no finite price."""


class Existing:
    """The rights already held in a month. They cover the losses that they would cause alone."""

    def __init__(
        self, topology: Topology, rights: pd.DataFrame, with_losses: bool, printed: Mask | None = None
    ) -> None:
        rights, self.with_losses = rights.sort_values("right"), with_losses
        self.mw_of = dict(zip(rights["right"], megawatts(rights["kw"]), strict=True))
        paths = RightPaths(
            topology, rights["injection_node"], rights["withdrawal_node"], (rights["kind"] == FIRM).to_numpy(), printed
        )
        mw = megawatts(rights["kw"]) * paths.connected
        self.gross = paths.gross @ mw
        self.injections = topology.network.transfers(paths.source, paths.sink) @ mw
        self.flows, self.loss_supply = topology.flows(self.injections), np.zeros(len(self.injections))
        if with_losses:
            self.flows, self.loss_supply = self_supplied(topology, paths.source, paths.sink, mw)


class Limits:
    """How much room each limit leaves for a month's awards. The module's header gives the order of the rows."""

    def __init__(self, topology: Topology, case: AuctionCase, month: date, existing: Existing) -> None:
        self.network = network = topology.network
        least, most = np.abs(case.capacity_mw(month))
        both_ways = np.concatenate([network.rating, most, network.rating, least])
        gross = np.concatenate([both_ways, _area_limits(rows_of(case.area_limits, month))])
        self.first_area, self.first_net = len(both_ways), len(gross)
        # A limit that the existing rights already break leaves no room, and is not an infeasible auction.
        net = np.maximum(both_ways, self.net_use(existing.flows) + LEAST_ROOM_MW * existing.with_losses)
        self.room = np.concatenate([(gross - existing.gross).clip(min=0), net])
        is_transfer = np.tile(np.arange(len(network.limits)) >= len(network.lines), 2)
        self.is_group = np.concatenate([is_transfer, np.zeros(len(self.room) - len(is_transfer), dtype=bool)])
        """The rows of (4.1): the transfer limits without netting. The code calls them group limits."""

    def net_use(self, flows: Floats) -> Floats:
        on_limits = self.network.limit_flows(flows)
        return np.concatenate([on_limits, -on_limits])

    def locate(self, rows: Ints) -> tuple[Ints, Floats]:
        """The line or transfer limit of rows that are not an area's own, and the sign with which its flow counts."""
        towards_minimum, limit = np.divmod(
            np.where(rows >= self.first_net, rows - self.first_net, rows), self.first_area // 2
        )
        return limit, 1.0 - 2 * towards_minimum

    def is_area(self, rows: Ints) -> Mask:
        return (rows >= self.first_area) & (rows < self.first_net)

    def describe(self, row: int) -> tuple[str, str, str]:
        """A row's limit, test and side."""
        if self.first_area <= row < self.first_net:
            return AREA_LIMIT_NAMES[row - self.first_area], POSITIVE, "max"
        (limit,), (sign,) = self.locate(np.array([row]))
        test = NET if row >= self.first_net else POSITIVE if sign > 0 else NEGATIVE
        return self.network.limits[limit], test, "max" if sign > 0 else "min"


def _area_limits(rows: list[Any]) -> Floats:
    given = {
        f"{use.upper()}_{row.direction}_{row.area}": kw / 1000
        for row in rows
        for use in USES
        if pd.notna(kw := getattr(row, f"{use}_kw"))
    }
    return np.array([given.get(name, np.inf) for name in AREA_LIMIT_NAMES])
