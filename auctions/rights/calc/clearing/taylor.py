"""Flows as a linear function of injections, with losses expanded round a known flow (RMER book III, D4.1.1)."""

from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from auctions.networks.calc.network import BASE_MVA, Floats, Ints
from auctions.networks.calc.topology import Topology
from portal.problems import RunFailed
from portal.text import Text

SETTLED_MW = 1e-9
MAX_ROUNDS = 300

_NO_FLOW = Text(
    "No power flow carries the existing rights together with their losses. Check their MW and the resistances.",
    "Ningún flujo de potencia transporta los derechos existentes con sus pérdidas. Revise sus MW y las resistencias.",
)


@lru_cache(maxsize=4)
def hubs(topology: Topology) -> sparse.csr_array:
    """The nodes from which each island's prices are measured, as weights: islands by nodes.

    They are its nodes with the most lines, weighted equally. Where several have as many, choosing one would make prices
    depend on their codes.
    """
    network, island = topology.network, topology.island
    lines_at = network.at_ends(np.ones(len(network.lines)))
    nodes = np.flatnonzero(lines_at == lines_at[topology.references][island])
    weights = 1 / np.bincount(island[nodes])[island[nodes]]
    return sparse.csr_array((weights, (island[nodes], nodes)), shape=(len(topology.references), len(island)))


class Expansion:
    """The power flow with its losses linearised `around` some flows F₀.

    Each line loses r·F₀² + 2·r·F₀·(F − F₀), half at each end. Where injections do not cover the losses, `flows` leaves
    the rest to each island's reference node, and the sensitivities to its `hubs`. Wherever they do, the two agree.
    """

    def __init__(self, topology: Topology, around: Floats) -> None:
        self.topology, self.network, self.around = topology, topology.network, around
        self.slope = 2 * self.network.r * around / BASE_MVA
        self.offset = -self.network.losses(around)
        self._offset_at_nodes = self.network.at_ends(self.offset)
        self._order = np.argsort(topology.elimination_order)
        self._factors = splu(self._jacobian(), "NATURAL", 0.01, relax=1, panel_size=1)
        self._uncovered = self._balances()

    def _jacobian(self) -> sparse.csc_array:
        network, count = self.network, len(self.network.nodes)
        start, end, susceptance = network.from_node, network.to_node, self.topology.susceptance
        sent, received = susceptance * (1 + self.slope / 2), susceptance * (1 - self.slope / 2)
        references, place = self.topology.references, self.topology.elimination_order
        rows, columns = np.concatenate([start, start, end, end]), np.concatenate([start, end, start, end])
        free = np.ones(count, dtype=bool)
        free[references] = False
        values = np.concatenate([sent, -sent, -received, received]) * free[rows] * free[columns]
        at = place[np.concatenate([rows, references])], place[np.concatenate([columns, references])]
        return sparse.csc_array((np.concatenate([values, np.ones(len(references))]), at), shape=(count, count))

    def _solve(self, right_side: Floats, transposed: bool = False) -> Floats:
        solved = self._factors.solve(right_side[self._order], "T" if transposed else "N")
        return solved[self.topology.elimination_order]

    def losses(self, flows: Floats) -> Floats:
        return self.offset + self.slope * flows

    def flows(self, injections: Floats) -> Floats:
        return self.topology.angle_flows @ self._solve(injections - self._offset_at_nodes)

    def flow_changes(self, injections: Floats) -> Floats:
        """What each column of further injections adds to the flows."""
        return self.topology.angle_flows @ self._solve(injections)

    def weighted_flows(self, weights: Floats) -> tuple[Floats, Floats]:
        """Each column's weighted sum of flows, as `injections @ by_node + constant`."""
        by_node = self._solve(self.topology.angle_flows.T @ weights, transposed=True)
        at_hubs, (uncovered, constants) = hubs(self.topology) @ by_node, self._uncovered
        from_hubs = by_node + (at_hubs[self.topology.island].T * uncovered).T
        return from_hubs, constants @ at_hubs - self._offset_at_nodes @ by_node

    def uncovered_losses(self, islands: Ints) -> tuple[Floats, Floats]:
        """Each island's losses less its net injection, in the same form."""
        by_node, constants = self._uncovered
        return by_node[:, None] * (self.topology.island[:, None] == islands), constants[islands]

    def _balances(self) -> tuple[Floats, Floats]:
        """`uncovered_losses` of all islands at once, in MW at their hubs."""
        island, count = self.topology.island, len(self.topology.references)
        marginal = self._solve(self.topology.angle_flows.T @ self.slope, transposed=True)
        constants = np.bincount(island, self._offset_at_nodes * (1 - marginal), count)
        delivered = 1 - hubs(self.topology) @ marginal
        return (marginal - 1) / delivered[island], constants / delivered


def self_supplied(
    topology: Topology, sources: Ints, sinks: Ints, mw: Floats, most: float = np.inf
) -> tuple[Floats, Floats]:
    """Line flows, and the injection for losses at each node, when some rights cover their own losses pro rata.

    `most` caps that injection, as a fraction of the rights' MW; the losses counted shrink to match.
    """
    network, island = topology.network, topology.island
    count, islands = len(network.nodes), len(topology.references)
    mw = mw * topology.connected(sources, sinks)
    sent = np.bincount(sources, mw, count).astype(float)
    injections, total_sent = sent - np.bincount(sinks, mw, count), np.bincount(island, sent, islands)
    flows = topology.flows(injections)
    for _ in range(MAX_ROUNDS):
        lost = network.at_ends(network.losses(flows))
        total_lost = np.bincount(island, lost, islands)
        wanted = np.divide(total_lost, total_sent, out=np.zeros(islands), where=total_sent > 0)
        counted = np.divide(most, wanted, out=np.ones(islands), where=wanted > most)
        supply = sent * np.minimum(wanted, most)[island]
        before, flows = flows, topology.flows(injections + supply - lost * counted[island])
        change = np.abs(flows - before).max(initial=0)
        if change < SETTLED_MW or change > 1e9:
            break
    if change > 1e-5 and np.isinf(most):
        raise RunFailed([_NO_FLOW])
    return flows, supply
