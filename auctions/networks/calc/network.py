"""The registered network as arrays, for the DC power flow.

Nodes and lines are sorted by code, so the order of a file's rows never matters. Power is in MW, as floats. An array
over lines covers every registered line, with zero where one is out of service. An array over *limits* has the lines
first and then the twelve transfer limits. A matrix of "lines by nodes" has a row for each line and a column for each
node, and so for the others.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from portal.market import AREAS, BORDERS, TOTALS, TRANSFER_LIMITS

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

BASE_MVA = 100.0
EXPORT_TOTAL = "EXP_TOT_GUA_NS"


def line_names(table: pd.DataFrame, reverse: bool = False) -> pd.Series:
    """`from-to-circuit` for each row of a table of lines or outages."""
    first, second = ("to_node", "from_node") if reverse else ("from_node", "to_node")
    return table[first] + "-" + table[second] + "-" + table["circuit"]


def megawatts(kw: pd.Series, blank: float = np.inf) -> Floats:
    return kw.to_numpy(dtype=float, na_value=blank) / 1000


def nearest_whole(values: Any) -> Ints:
    """Rounded half away from zero, without letting a float's last digits decide an exact half."""
    return np.trunc(values + np.copysign(0.5 + 1e-7, values)).astype(np.int64)


def kilowatts(mw: Any) -> Ints:
    return nearest_whole(np.asarray(mw) * 1000)


def totals(groups: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values in each of `count` groups."""
    return np.asarray(np.bincount(groups, values, count), dtype=float)


class Network:
    """The nodes and lines of the regional network, and which lines make up each transfer limit."""

    def __init__(self, nodes: pd.DataFrame, lines: pd.DataFrame) -> None:
        nodes = nodes.sort_values("node")
        lines = lines.assign(line=line_names(lines)).sort_values(["line", "from_node", "to_node"])
        self.nodes = pd.Index(nodes["node"])
        self.lines = pd.Index(lines["line"])
        self.limits = self.lines.append(pd.Index(TRANSFER_LIMITS, dtype="str"))
        self.area: Ints = pd.Index(AREAS).get_indexer(nodes["area"])
        """Each node's position in `AREAS`."""
        self.from_node = self.positions(lines["from_node"])
        self.to_node = self.positions(lines["to_node"])
        self.r: Floats = lines["r_pu"].to_numpy(dtype=float)
        self.x: Floats = lines["x_pu"].to_numpy(dtype=float)
        self.rating = megawatts(lines["limit_kw"])
        """Infinite where a line has no limit."""
        self.incidence = self.transfers(self.from_node, self.to_node).T.tocsr()
        """Lines by nodes: +1 where a line starts and −1 where it ends."""
        self.transfer_signs = sparse.csr_array(self._transfer_signs())
        """The twelve transfer limits by lines: the sign with which each line's flow counts."""
        self._signs_by_line = self.transfer_signs.T

    def positions(self, nodes: Iterable[str]) -> Ints:
        """Where each node code stands in `nodes`."""
        codes, distinct = pd.factorize(nodes if isinstance(nodes, pd.Series) else pd.Series(list(nodes), dtype="str"))
        found = self.nodes.get_indexer(distinct)
        if (found < 0).any():
            raise KeyError(distinct[found < 0][0])
        return found[codes]

    def transfers(self, sources: Ints, sinks: Ints) -> sparse.csc_array:
        """Nodes by transfers: the injections of 1 MW from each source to its sink."""
        count = len(sources)
        entries = np.repeat([1.0, -1.0], count), (np.concatenate([sources, sinks]), np.tile(np.arange(count), 2))
        return sparse.csc_array(entries, shape=(len(self.nodes), count))

    def transfer_flows(self, flows: Floats) -> Floats:
        """The flows on the twelve transfer limits, in the order of `TRANSFER_LIMITS`."""
        return self.transfer_signs @ flows

    def limit_flows(self, flows: Floats) -> Floats:
        """The flows on every limit: the lines, then the twelve."""
        return np.concatenate([flows, self.transfer_flows(flows)])

    def limit_weights(self, limits: Ints) -> Floats:
        """Lines by the given limits: the weight of each line's flow in each of them."""
        weights = np.zeros((len(self.lines), len(limits)))
        signs = self.transfer_signs
        for column, limit in enumerate(limits):
            if (group := limit - len(self.lines)) < 0:
                weights[limit, column] = 1
            else:
                members = slice(signs.indptr[group], signs.indptr[group + 1])
                weights[signs.indices[members], column] = signs.data[members]
        return weights

    def on_lines(self, by_limit: Floats) -> Floats:
        """Each line's shadow price in all: its own, plus those of the transfer limits that it is part of."""
        count = len(self.lines)
        return by_limit[:count] + self._signs_by_line @ by_limit[count:]

    def losses(self, flows: Floats) -> Floats:
        """Each line's loss, r·F² (RMER, book III, D4.1.1)."""
        return self.r * flows**2 / BASE_MVA

    def at_ends(self, by_line: Floats) -> Floats:
        """A quantity of each line, such as its loss, borne half by each of its ends."""
        count = len(self.nodes)
        return (totals(self.from_node, by_line, count) + totals(self.to_node, by_line, count)) / 2

    def outflows(self, flows: Floats) -> Floats:
        """What leaves each node on its lines, losses aside."""
        count = len(self.nodes)
        return totals(self.from_node, flows, count) - totals(self.to_node, flows, count)

    @cached_property
    def marks(self) -> Floats:
        """A figure from each node's area and its lines' impedances, to put nodes in an order that no code sets."""
        return (self.at_ends(self.x + np.pi * self.r) + self.area).round(9)

    def _transfer_signs(self) -> Floats:
        leaves = {area: self.area[self.from_node] == k for k, area in enumerate(AREAS)}
        enters = {area: self.area[self.to_node] == k for k, area in enumerate(AREAS)}
        signs = {
            name: 1.0 * (leaves[north] & enters[south]) - (leaves[south] & enters[north])
            for name, (north, south) in BORDERS.items()
        }
        for name, area in TOTALS.items():
            signs[name] = (1.0 * enters[area] - leaves[area]) * (-1 if name == EXPORT_TOTAL else 1)
        return np.array([signs[name] for name in TRANSFER_LIMITS])
