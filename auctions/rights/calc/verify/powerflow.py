"""The verifier's own DC power flow, solved for line flows and angles together."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from auctions.rights.calc.case import rows_of

Floats = NDArray[np.float64]
SETTLED_MW = 1e-7
MAX_ROUNDS = 200


class Unsettled(Exception):
    """No flow carries these injections together with their own losses."""


class PowerFlow:
    def __init__(self, nodes: pd.DataFrame, lines: pd.DataFrame) -> None:
        areas = sorted((row.node, row.area) for row in rows_of(nodes))
        rows = sorted(rows_of(lines), key=lambda row: (row.from_node, row.to_node, row.circuit))
        self.names = [f"{row.from_node}-{row.to_node}-{row.circuit}" for row in rows]
        self.position = {node: k for k, (node, _) in enumerate(areas)}
        self.area = np.array([area for _, area in areas], dtype=str)
        self.start, self.end = self.locate(row.from_node for row in rows), self.locate(row.to_node for row in rows)
        self.resistance = np.array([row.r_pu / 100 for row in rows])
        self.limit = np.array([np.nan if pd.isna(row.limit_kw) else row.limit_kw / 1000 for row in rows])
        size, count = len(nodes), len(lines)
        every = np.arange(count)
        leaves = sparse.csr_array((np.ones(count), (self.start, every)), shape=(size, count))
        arrives = sparse.csr_array((np.ones(count), (self.end, every)), shape=(size, count))
        self.halves = (leaves + arrives) / 2
        self.islands, self.island = connected_components(leaves @ arrives.T, directed=False)
        self.balanced = np.setdiff1d(np.arange(size), np.unique(self.island, return_index=True)[1])
        outflow = (leaves - arrives)[self.balanced]
        # Kirchhoff's two laws: x·F equals the drop in angle, and what leaves a node equals what is injected there.
        laws = [[sparse.diags_array(np.array([row.x_pu for row in rows])), -outflow.T], [outflow, None]]
        self.laws = splu(sparse.block_array(laws, format="csc")) if count else None
        self._from_node: dict[int, Floats] = {}

    def locate(self, nodes: Iterable[str]) -> NDArray[np.intp]:
        return np.array([self.position[node] for node in nodes], dtype=np.intp)

    def lossless(self, injections: Floats) -> Floats:
        count = len(self.names)
        if self.laws is None:
            return np.zeros(0)
        return self.laws.solve(np.concatenate([np.zeros(count), injections[self.balanced]]))[:count]

    def per_mw(self, sources: NDArray[np.intp], sinks: NDArray[np.intp]) -> Floats:
        """A row for each transfer of one MW, with its flow on each line."""
        for node in {*sources.tolist(), *sinks.tolist()} - self._from_node.keys():
            self._from_node[node] = self.lossless((np.arange(len(self.area)) == node).astype(float))
        rows = [self._from_node[a] - self._from_node[b] for a, b in zip(sources.tolist(), sinks.tolist(), strict=True)]
        return np.array(rows).reshape(len(rows), len(self.names))

    def at_nodes(self, nodes: NDArray[np.intp], mw: Floats) -> Floats:
        return np.bincount(nodes, mw, len(self.area)).astype(float)

    def by_island(self, at_nodes: Floats) -> Floats:
        return np.bincount(self.island, at_nodes, self.islands).astype(float)

    def with_losses(self, injections: Floats, suppliers: Floats) -> tuple[Floats, Floats, Floats]:
        """Flows; each island's losses; and the part of them that `injections` leave for `suppliers`, pro rata.

        An island with no supplier spreads that part over all its nodes.
        """
        suppliers = np.where(self.by_island(suppliers)[self.island] > 0, suppliers, 1)
        shares = suppliers / self.by_island(suppliers)[self.island]
        flows = np.zeros(len(self.names))
        for _ in range(MAX_ROUNDS):
            lost = self.halves @ (self.resistance * flows**2)
            uncovered = self.by_island(lost - injections)
            before, flows = flows, self.lossless(injections - lost + shares * uncovered[self.island])
            change = np.abs(flows - before).max(initial=0)
            if change < SETTLED_MW:
                return flows, self.by_island(lost), uncovered
            if change > 1e9:
                break
        raise Unsettled
