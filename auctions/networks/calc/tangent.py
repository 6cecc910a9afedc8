"""The nodal balance with losses, linearised at some flows: the Taylor expansion of RMER, book III, D4.1.1."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from auctions.networks.calc.network import BASE_MVA, Floats, Ints
from auctions.networks.calc.topology import Topology

_AT_ONCE = 16
"""Cases solved together. More would spill out of the processor's cache."""


class _Pattern:
    """Where each line's four terms fall in the Jacobian, whose nodes stand in elimination order."""

    def __init__(self, topology: Topology) -> None:
        network, references = topology.network, topology.references
        count, place = len(network.nodes), topology.elimination_order
        self.place, self.node = place, np.argsort(place)
        start, end, lines = network.from_node, network.to_node, np.arange(len(network.lines))
        rows, columns = np.concatenate([start, start, end, end]), np.concatenate([start, end, start, end])
        line = np.tile(lines, 4)
        kept = topology.in_service[line] & ~np.isin(columns, references)
        slope = (np.repeat([1.0, -1.0, 1.0, -1.0], len(lines)) * topology.susceptance[line])[kept]
        leaving = np.repeat([1.0, 1.0, -1.0, -1.0], len(lines))[kept]
        cells = np.concatenate([(place[columns] * count + place[rows])[kept], place[references] * (count + 1)])
        cells, entry = np.unique(cells, return_inverse=True)
        self.lossless = np.bincount(entry, np.concatenate([slope * leaving, np.ones(len(references))]))
        by_flow = slope * network.r[line[kept]] / BASE_MVA
        self.by_flow = sparse.csr_array((by_flow, (entry[: len(slope)], line[kept])), (len(cells), len(lines)))
        self.rows = (cells % count).astype(np.int32)
        self.starts = np.searchsorted(cells, np.arange(count + 1) * count).astype(np.int32)
        self.angle_flows = sparse.csr_array(topology.angle_flows[:, self.node])
        self.flow_angles = sparse.csr_array(self.angle_flows.T)
        self.angle_limits = sparse.vstack([self.angle_flows, network.transfer_signs @ self.angle_flows], format="csr")
        self.references = place[references]


_patterns: WeakKeyDictionary[Topology, _Pattern] = WeakKeyDictionary()


class Tangent:
    """How flows, losses and prices respond to small changes of injection, near some given flows.

    Raises `RuntimeError` at flows so large that more injection delivers nothing.
    """

    def __init__(self, topology: Topology, flows: Floats) -> None:
        if (pattern := _patterns.get(topology)) is None:
            pattern = _patterns[topology] = _Pattern(topology)
        self._pattern = pattern
        matrix = sparse.csc_array(
            (pattern.lossless + pattern.by_flow @ flows, pattern.rows, pattern.starts), shape=(len(pattern.node),) * 2
        )
        matrix.has_canonical_format = True
        self._factors = splu(matrix, "NATURAL", 0.01, relax=1, panel_size=1, options={"SymmetricMode": True})

    def response(self, injections: Floats) -> tuple[Floats, Floats]:
        """The change in line flows that added injections cause, and the surplus at each island's reference node."""
        pattern = self._pattern
        solved = self._factors.solve(injections[pattern.node])
        return pattern.angle_flows @ solved, solved[pattern.references]

    def responses(self, cases: Ints, nodes: Ints, mw: Floats, count: int) -> tuple[Floats, Floats]:
        """As `response`, but on every limit, with a column for each of `count` cases.

        Injections come sorted by case.
        """
        pattern, size = self._pattern, len(self._pattern.node)
        flows, surplus = np.empty((pattern.angle_limits.shape[0], count)), np.empty((len(pattern.references), count))
        cells = cases % _AT_ONCE * size + pattern.place[nodes]
        for first in range(0, count, _AT_ONCE):
            last = min(first + _AT_ONCE, count)
            own = slice(*np.searchsorted(cases, [first, last]))
            solved = self._factors.solve(np.bincount(cells[own], mw[own], (last - first) * size).reshape(-1, size).T)
            flows[:, first:last], surplus[:, first:last] = pattern.angle_limits @ solved, solved[pattern.references]
        return flows, surplus

    def prices(self, at_references: Floats, on_lines: Floats) -> Floats:
        """Nodal prices, from each island's reference price and the shadow price on each line's forward flow."""
        pattern = self._pattern
        known = -(pattern.flow_angles @ on_lines)
        known[pattern.references] = at_references
        return self._factors.solve(known, "T")[pattern.place]
