"""Which variables a Newton step may move. Those near the margin move alone, and the rest in ever larger groups."""

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask, totals
from auctions.predispatch.calc.optimum.programme import NOWHERE, Programme
from portal.market import AREAS

_GROWTH = 3.0
"""Each group has this many times the members of the one nearer the margin."""


class Groups:
    """The columns of a step. A group's members are in one area, push the same way and move in merit order.

    `reduced` is each variable's cost less its earnings. The variables `apart` move alone. Of the others, one that is
    out of merit by `reach` or more stays put, and the `alone` nearest the margin on each side, in each area, are not
    grouped.
    """

    def __init__(self, programme: Programme, x: Floats, reduced: Floats, apart: Mask, reach: float, alone: int) -> None:
        self._programme, self._x = programme, x
        direction = np.where(x > 0, -1.0, 1.0)
        regret = direction * reduced
        singles = np.flatnonzero(apart & (programme.size > 0))
        others = np.flatnonzero(~apart & (regret < reach) & (programme.size > 0))
        others, label = _grouped(programme, others, direction[others], regret[others], alone)
        self.members: Ints = np.concatenate([singles, others])
        self._column: Ints = np.concatenate([np.arange(len(singles)), len(singles) + label])
        count = int(self._column.max(initial=-1)) + 1
        self._first = np.searchsorted(self._column, np.arange(count))
        last = np.append(self._first[1:], len(self.members))[:count] - 1
        self._size = programme.size[self.members]
        self._direction = np.concatenate([np.ones(len(singles)), direction[others]])
        total = totals(self._column, self._size, count)
        self._weight = self._direction * self._size / total[self._column]
        self.lower = np.concatenate([-x[singles], np.zeros(count - len(singles))])
        self.upper = total + self.lower
        spread = regret[self.members[last]] - regret[self.members[self._first]]
        self.slope = spread / total
        """How a group's cost rises along its members, for each MW."""
        self.cost = self.sums(programme.cost) - spread / 2

    def sums(self, by_variable: Floats) -> Floats:
        """A quantity of each variable, for a MW of each column."""
        return totals(self._column, self._weight * by_variable[self.members], len(self.lower))

    def injections(self) -> tuple[Ints, Ints, Floats]:
        """What a MW of each column injects: columns, in order, with their nodes and MW."""
        ends = np.column_stack([self._programme.source[self.members], self._programme.sink[self.members]])
        member, end = np.nonzero(ends != NOWHERE)
        return self._column[member], ends[member, end], self._weight[member] * (1 - 2 * end)

    def moved(self, steps: Floats) -> Floats:
        """The variables after each column has moved by its step."""
        passed = np.cumsum(self._size) - self._size
        ahead = passed - passed[self._first][self._column]
        own = steps[self._column] - ahead
        values = np.clip(self._x[self.members] + self._direction * own, 0, self._size)
        values[values < 1e-11] = 0
        x = self._x.copy()
        x[self.members] = np.where(values > self._size - 1e-11, self._size, values)
        return x


def _grouped(programme: Programme, chosen: Ints, direction: Floats, regret: Floats, alone: int) -> tuple[Ints, Ints]:
    """The chosen variables in merit order within each group, and the number of each one's group."""
    if not len(chosen):
        return chosen, chosen
    topology, node = programme.grid.topology, programme.node[chosen]
    adds_power = (direction > 0) == (programme.source[chosen] != NOWHERE)
    family = ((topology.island[node] * len(AREAS) + topology.network.area[node]) * 2 + adds_power) * 2 + (regret < 0)
    order = np.lexsort((regret, family))
    family = family[order]
    place = np.arange(len(order))
    rank = np.where(
        family % 2, np.searchsorted(family, family, "right") - 1 - place, place - np.searchsorted(family, family)
    )
    band = np.minimum(rank, alone) + (np.log(np.maximum(rank, alone) / alone) / np.log(_GROWTH)).astype(np.int64)
    starts = (family[1:] != family[:-1]) | (band[1:] != band[:-1])
    return chosen[order], np.concatenate([[0], np.cumsum(starts)])
