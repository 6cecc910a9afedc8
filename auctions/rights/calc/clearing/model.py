"""One month's linear programme. A limit becomes a row only once some solution has broken it.

The variables are the MW of each lot and, with losses, what each lot injects for losses and what the existing rights
of each island inject for them.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from auctions.networks.calc.network import Floats, Ints
from auctions.networks.calc.topology import Topology
from auctions.rights.calc.clearing.limits import Existing, Limits
from auctions.rights.calc.clearing.lots import BidLots
from auctions.rights.calc.clearing.taylor import Expansion, hubs
from auctions.solver import LinearProgram, Solution

VIOLATION_MW = 1e-6
ROWS_AT_ONCE = 20
LEAST_PRICE = 0.01
"""USD per MW. With losses, a bid of nothing counts as this much, so that it still takes room that nobody wants."""


@dataclass(frozen=True)
class Constraints:
    """Some constraints of the programme, as rows `lower ≤ matrix @ variables ≤ upper`."""

    matrix: Floats | sparse.csr_array
    lower: Floats
    upper: Floats


def at_most(matrix: Floats | sparse.csr_array, upper: Floats) -> Constraints:
    return Constraints(matrix, np.full(len(upper), -np.inf), upper)


class Model:
    """One month's auction: award the lots so that the bids accepted are worth the most, within every limit."""

    def __init__(
        self, topology: Topology, lots: BidLots, limits: Limits, existing: Existing, loss_factor: float
    ) -> None:
        self.topology, self.lots, self.limits, self.existing = topology, lots, limits, existing
        self.lossy = loss_factor > 0
        self.active = np.zeros(0, dtype=np.int64)
        """The limits that have become rows."""
        paths = lots.paths
        self.value, self.upper = lots.sign * lots.price, lots.mw
        self.injections = topology.network.transfers(paths.source, paths.sink) @ sparse.diags_array(lots.sign)
        """Nodes by variables."""
        self.fixed = existing.injections
        self.islands = np.unique(topology.island[paths.source]) if self.lossy else np.zeros(0, dtype=np.int64)
        if self.lossy:
            self._add_loss_supply(loss_factor)
        self.takes = self.injections.T
        self.own = self._own_rows(loss_factor)

    def _add_loss_supply(self, loss_factor: float) -> None:
        lots, island, supply = self.lots, self.topology.island, self.existing.loss_supply
        at_source = sparse.csc_array(
            (np.ones(lots.count), (lots.paths.source, np.arange(lots.count))), shape=self.injections.shape
        )
        by_island = supply.clip(min=0)[:, None] * (island[:, None] == self.islands)
        totals = by_island.sum(axis=0)
        self.fixed = self.fixed + supply - by_island.sum(axis=1)
        spread = sparse.csc_array(by_island / np.where(totals > 0, totals, 1))
        self.injections = sparse.hstack([self.injections, at_source, spread], format="csc")
        worth = np.where(lots.sign > 0, lots.price.clip(min=LEAST_PRICE), -lots.price)
        self.value = np.concatenate([worth, -lots.loss_cost.clip(min=LEAST_PRICE), 0 * totals])
        self.upper = np.concatenate([lots.mw, loss_factor * lots.mw * (lots.sign > 0), totals])

    def _own_rows(self, loss_factor: float) -> Constraints:
        """No more of a right is sold than exists, and no lot injects for losses beyond its share of its award."""
        lots, count = self.lots, len(self.value)
        sold = sorted({right for right, sign in zip(lots.rights, lots.sign, strict=True) if sign < 0})
        sales = np.zeros((len(sold), count))
        for lot in np.flatnonzero(lots.sign < 0):
            sales[sold.index(lots.rights[lot]), lot] = 1
        supplying = lots.count * self.lossy
        shares = sparse.eye_array(supplying, count, k=supplying) - loss_factor * sparse.eye_array(supplying, count)
        room = np.concatenate([[self.existing.mw_of.get(right, 0.0) for right in sold], np.zeros(supplying)])
        return at_most(sparse.vstack([sparse.csr_array(sales), shares], format="csr"), room)

    def flows(self, point: Floats, expansion: Expansion | None) -> Floats:
        injections = self.fixed + self.injections @ point
        return expansion.flows(injections) if expansion else self.topology.flows(injections)

    def slack(self, point: Floats, flows: Floats) -> Floats:
        """The room left on every limit, whether it is a row yet or not."""
        won = np.flatnonzero(point[: self.lots.count])
        gross = self.lots.paths.gross[:, won] @ (self.lots.sign * point[: self.lots.count])[won]
        return self.limits.room - np.concatenate([gross, self.limits.net_use(flows)])

    def by_node(self, rows: Ints, expansion: Expansion | None) -> tuple[Floats, Floats]:
        """The signed flow on each row's line or transfer limit, as `injections @ by_node + constant`."""
        limit, sign = self.limits.locate(rows)
        weights = self.topology.network.limit_weights(limit) * sign
        if expansion:
            return expansion.weighted_flows(weights)
        by_node = self.topology.sensitivities(weights)
        return by_node - (hubs(self.topology) @ by_node)[self.topology.island], np.zeros(len(rows))

    def limit_rows(self, rows: Ints, expansion: Expansion | None) -> Constraints:
        lots, net = self.lots, rows >= self.limits.first_net
        matrix, room = np.zeros((len(rows), len(self.value))), self.limits.room[rows]
        matrix[~net, : lots.count] = lots.paths.gross[rows[~net]] * lots.sign
        if net.any():
            by_node, constant = self.by_node(rows[net], expansion)
            room[net] -= self.fixed @ by_node + constant
            if expansion:
                matrix[net] = (self.takes @ by_node).T
            else:
                limit, sign = self.limits.locate(rows[net])
                matrix[net], room[net] = sign[:, None] * lots.paths.shares[limit] * lots.sign, room[net].clip(min=0)
        return at_most(matrix, room)

    def balance_rows(self, expansion: Expansion | None) -> Constraints:
        """The rows by which, in each island, what is injected for losses equals the losses."""
        if not expansion:
            return at_most(np.zeros((0, len(self.value))), np.zeros(0))
        by_node, constant = expansion.uncovered_losses(self.islands)
        room = -(self.fixed @ by_node + constant)
        return Constraints((self.takes @ by_node).T, room, room)

    def broken(self, point: Floats, expansion: Expansion | None) -> Ints:
        """Add to `active`, and return, the worst of the limits that a solution breaks and that are not rows yet."""
        slack = self.slack(point, self.flows(point, expansion))
        slack[self.active] = np.inf
        rows = np.flatnonzero(slack < -VIOLATION_MW)
        rows = rows[np.argsort(slack[rows].round(6), kind="stable")[:ROWS_AT_ONCE]]
        self.active = np.concatenate([self.active, rows])
        return rows

    def programme(self, expansion: Expansion | None) -> LinearProgram:
        """The linear programme as it stands. Its rows are the lots' own, the balances, and then the `active` limits."""
        blocks = self.own, self.balance_rows(expansion), self.limit_rows(self.active, expansion)
        return programme(self.value, 0 * self.upper, self.upper, *blocks)

    def add_broken(self, program: LinearProgram, point: Floats, expansion: Expansion | None) -> bool:
        if len(rows := self.broken(point, expansion)):
            block = self.limit_rows(rows, expansion)
            program.add_rows(block.matrix, block.lower, block.upper)
        return len(rows) > 0

    def solve(self, program: LinearProgram, expansion: Expansion | None) -> Solution:
        """The optimum that breaks no limit."""
        solution = program.solve()
        while self.add_broken(program, solution.values, expansion):
            solution = program.solve()
        return solution

    def nodal_prices(self, rows: Ints, of_rows: Floats, of_islands: Floats, expansion: Expansion | None) -> Floats:
        """Implied nodal prices: the worth of what 1 MW more, from an island's hubs to each node, takes of some limits.

        The areas' own limits have no nodal price, and a counterflow earns nothing on a limit without netting: there a
        payment is more than the difference between its two prices.
        """
        net, total = rows >= self.limits.first_net, np.zeros(len(self.fixed))
        for chosen, losses in ((net, expansion), (~net & ~self.limits.is_area(rows), None)):
            if (chosen := chosen & (of_rows != 0)).any():
                total -= self.by_node(rows[chosen], losses)[0] @ of_rows[chosen]
        return total - expansion.uncovered_losses(self.islands)[0] @ of_islands if expansion else total


def programme(value: Floats, lower: Floats, upper: Floats, *blocks: Constraints) -> LinearProgram:
    program = LinearProgram(value, lower, upper, maximise=True)
    for block in blocks:
        if len(block.upper):
            program.add_rows(block.matrix, block.lower, block.upper)
    return program
