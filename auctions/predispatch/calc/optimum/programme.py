"""The optimisation of one period, and a solution of it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.networks.calc.periods import PeriodNetwork
from auctions.networks.calc.tangent import Tangent
from auctions.predispatch.calc.optimum.routes import USUAL, Route

NOWHERE = -1
"""In place of a node, for the end that a variable does not have."""


@dataclass(frozen=True)
class Programme:
    """Minimise `cost · x` for `0 ≤ x ≤ size`, subject to nodal balance with losses and to the grid's limits.

    Each MW of a variable is injected at its `source` and withdrawn at its `sink`.
    """

    grid: PeriodNetwork
    demand: Floats
    """The fixed withdrawal at each node."""
    source: Ints
    sink: Ints
    cost: Floats
    size: Floats
    known_flows: Floats
    """The flows of some feasible point, such as the national flows."""
    held: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """Lines held at their known flow, because nobody can supply their losses."""
    floors: tuple[Floats, Floats] | None = None
    """Further rows, `matrix @ x ≥ least`, over variables that have both ends or neither."""
    tolls: Floats | None = None
    """A fixed price on each limit's flow, which stands in for the limit while the room on it is measured."""
    route: Route = USUAL
    leanings: Floats | None = None
    """Slight costs that lead the search to one of several optima. They are dropped before any price is read."""

    def leaning(self) -> "Programme":
        """The programme as it is searched."""
        return self if self.leanings is None else replace(self, cost=self.cost + self.leanings, leanings=None)

    @cached_property
    def local(self) -> Mask:
        """The variables that inject or withdraw at a single node."""
        return (self.source == NOWHERE) != (self.sink == NOWHERE)

    @cached_property
    def node(self) -> Ints:
        """A local variable's node."""
        return np.maximum(self.source, self.sink)

    @cached_property
    def islands(self) -> Ints:
        """The islands in which something is injected or withdrawn."""
        used = np.append(np.abs(self.demand) > 1e-6, False)
        used[self.source] = used[self.sink] = True
        return np.flatnonzero(np.bincount(self.grid.topology.island[used[:-1]]))

    def injections(self, x: Floats) -> Floats:
        slots = len(self.demand) + 1
        return (np.bincount(self.source + 1, x, slots) - np.bincount(self.sink + 1, x, slots))[1:] - self.demand

    def earnings(self, prices: Floats, among: Ints | slice = slice(None)) -> Floats:
        """What a MW of each variable is paid at these nodal prices (one set, or a column each)."""
        padded = np.concatenate([prices, np.zeros((1, *prices.shape[1:]))])
        return padded[self.source[among]] - padded[self.sink[among]]


@dataclass(frozen=True)
class Optimum:
    programme: Programme
    """As it was solved, with the lines that had to be held and the limits that had to be widened."""
    x: Floats
    flows: Floats
    tangent: Tangent
    prices: Floats
    """One of the sets of nodal prices that support `x`."""
    shadow_prices: Floats
    """On each limit: positive at its upper bound, negative at its lower."""
    floor_prices: Floats
    holding: Ints
    """Of the lines held at their known flow, those that would otherwise move."""
    iterations: int = 0
    loosened: int = 1
    """How many times the usual tolerances had to be allowed."""
