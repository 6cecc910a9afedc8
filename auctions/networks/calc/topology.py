"""The network with some lines out of service: its islands, and DC flows from one sparse factorisation."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from auctions.networks.calc.network import Floats, Ints, Mask, Network
from portal.problems import BadInput, Problem
from portal.text import Text

_SINGULAR = Problem(
    Text(
        "The reactances round a loop add up to zero, so its flows are undetermined.",
        "Las reactancias de un lazo suman cero, por lo que sus flujos quedan indeterminados.",
    ),
    Text("Check the lines with a negative reactance.", "Revise las líneas con reactancia negativa."),
    "lines.csv",
    column="x_pu",
)


def reference_nodes(network: Network, island: Ints, *among_equals: Floats) -> Ints:
    """Each island's node with the most registered lines. Among equals, the least by each key in turn, then by code."""
    lines_at = network.at_ends(np.ones(len(network.lines)))
    order = np.lexsort((*reversed(among_equals), -lines_at, island))
    return order[np.unique(island[order], return_index=True)[1]]


class Topology:
    """The network with a given set of lines in service, ready to compute DC flows."""

    def __init__(self, network: Network, in_service: Mask | None = None) -> None:
        self.network = network
        self.in_service = np.ones(len(network.lines), dtype=bool) if in_service is None else in_service
        count = len(network.nodes)
        ends = network.from_node[self.in_service], network.to_node[self.in_service]
        links = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(count, count))
        self.island: Ints = connected_components(links, directed=False)[1].astype(np.int64)
        """Each node's island, numbered from 0."""
        self.references = reference_nodes(network, self.island, network.marks, network.outflows(network.x).round(9))
        """Where each island's angles are measured from, and its imbalance falls during a search. No code sets it."""
        self.published_references = reference_nodes(network, self.island)
        """The node of each island whose price is published as the energy part of the others'."""
        self.susceptance: Floats = self.in_service / network.x
        is_reference = np.zeros(count)
        is_reference[self.references] = 1
        grounded = network.incidence @ sparse.diags_array(1 - is_reference)
        self.angle_flows = sparse.csr_array(sparse.diags_array(self.susceptance) @ grounded)
        """Lines by nodes: flows from angles. A reference's angle is zero, so its column is empty."""
        matrix = sparse.csc_array(grounded.T @ self.angle_flows + sparse.diags_array(is_reference))
        try:
            self._factors = splu(matrix, "MMD_AT_PLUS_A", 0.01, relax=1, panel_size=1, options={"SymmetricMode": True})
        except RuntimeError:
            raise BadInput([_SINGULAR]) from None

    @property
    def elimination_order(self) -> Ints:
        """Each node's place in an order that keeps the factors of the network's matrices sparse."""
        return self._factors.perm_c.astype(np.int64)

    def connected(self, sources: Ints, sinks: Ints) -> Mask:
        return self.island[sources] == self.island[sinks]

    def flows(self, injections: Floats) -> Floats:
        """Lossless line flows of injections by node (one case, or a column for each).

        Whatever an island's injections leave over is withdrawn at its reference node.
        """
        return self.angle_flows @ self._factors.solve(np.asarray(injections, dtype=float))

    def shares(self, sources: Ints, sinks: Ints) -> Floats:
        """The flow on each limit (rows) of 1 MW from each source to its sink (columns), without losses.

        It is zero where the two are not connected.
        """
        flows = self.flows(self.network.transfers(sources, sinks).toarray() * self.connected(sources, sinks))
        shares = self.network.limit_flows(flows)
        whole = np.rint(shares)
        return np.where(np.abs(shares - whole) < 1e-9, whole, shares)

    def sensitivities(self, weights: Floats) -> Floats:
        """Nodes by columns: how each weighted sum of line flows grows with 1 MW from a node to its reference."""
        return self._factors.solve(self.angle_flows.T @ weights)
