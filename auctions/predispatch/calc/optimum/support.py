"""The prices that support an optimum: those at which no block would rather have more or less."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, solve_triangular

from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.predispatch.calc.optimum.effects import price_bases
from auctions.predispatch.calc.optimum.programme import NOWHERE, Optimum, Programme
from auctions.predispatch.calc.optimum.ranges import NEGLIGIBLE

AT_BOUND = 1e-6
"""MW within which a block is at its edge, or a flow at its limit."""
AT_MARGIN = 5e-4
"""USD/MWh within which a block's price is its node's."""


class Freedom(NamedTuple):
    """The ways in which prices can move while every block that is accepted in part stays at the margin."""

    moves: Floats
    """Nodes by ways."""
    shadow_moves: Floats
    """Binding bounds by ways."""


class Support:
    """What the awards ask of the prices. Only the variables in `setters` bound them."""

    def __init__(self, optimum: Optimum, setters: Mask) -> None:
        self.programme, self._optimum = optimum.programme, optimum
        self.islands = _priced_islands(self.programme, setters)
        self.priced = np.isin(self.programme.grid.topology.island, self.islands)
        self.limits, self.signs = _binding(optimum)
        setters = setters & self.priced[self.programme.node]
        self.can_rise = setters & (optimum.x < self.programme.size - AT_BOUND)
        self.can_fall = setters & (optimum.x > AT_BOUND)

    def at_optimum(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The nodal prices that each multiplier gives, with losses and without; then the search's own prices.

        The multipliers are each island's energy price, and a shadow price for each binding bound.
        """
        optimum, references, islands = self._optimum, self.programme.grid.topology.references, self.islands
        rows = np.append(islands, len(references) + self.limits), np.append(np.ones(len(islands)), self.signs)
        real, lossless = (basis * self.priced[:, None] for basis in price_bases(optimum, *rows))
        shadow = np.maximum(self.signs * optimum.shadow_prices[self.limits], 0)
        return real, lossless, real @ np.append(optimum.prices[references[islands]], shadow), shadow

    def freedom(self, basis: Floats) -> Freedom:
        space = _null_space(self.programme.earnings(basis, np.flatnonzero(self.can_rise & self.can_fall)))
        return Freedom(_cleaned(basis @ space), space[len(self.islands) :])

    def bounds(self, freedom: Freedom, nodal: Floats, shadow: Floats) -> tuple[Floats, Floats]:
        """`rows @ step ≤ room` keeps every award in merit, and no shadow price below zero."""
        reduced = self.programme.cost - self.programme.earnings(nodal)
        refused, accepted = self.can_rise & ~self.can_fall, self.can_fall & ~self.can_rise
        rows, room = _offer_rows(self.programme, freedom.moves, reduced, refused, accepted)
        return np.vstack([rows, -freedom.shadow_moves]), np.concatenate([room, np.maximum(shadow, 0)])

    def agrees_with(self, nodal: Floats) -> bool:
        reduced = self.programme.cost - self.programme.earnings(nodal)
        return bool(np.maximum(-reduced * self.can_rise, reduced * self.can_fall).max(initial=0) < AT_MARGIN)


def _priced_islands(programme: Programme, setters: Mask) -> Ints:
    """Those with a block to buy or sell, and those that a transmission bid links to one of them."""
    island = programme.grid.topology.island
    priced = np.zeros(len(programme.grid.topology.references), dtype=bool)
    priced[island[programme.node[setters & programme.local]]] = True
    bids = setters & ~programme.local
    ends = island[np.array([programme.source[bids], programme.sink[bids]])]
    while (linking := priced[ends[0]] != priced[ends[1]]).any():
        priced[ends[:, linking]] = True
    return np.flatnonzero(priced)


def _binding(optimum: Optimum) -> tuple[Ints, Floats]:
    """The limits at a bound, with +1 for the upper and −1 for the lower. A limit may be at both."""
    grid = optimum.programme.grid
    flows = grid.network.limit_flows(optimum.flows)
    upper = (flows > grid.upper - AT_BOUND) | (optimum.shadow_prices > 0)
    lower = (flows < grid.lower + AT_BOUND) | (optimum.shadow_prices < 0)
    upper[optimum.programme.held] = lower[optimum.programme.held] = True
    limits = np.concatenate([np.flatnonzero(upper), np.flatnonzero(lower)])
    return limits, np.repeat([1.0, -1.0], [upper.sum(), lower.sum()])


def _null_space(matrix: Floats) -> Floats:
    """Columns that span the moves which leave `matrix @ multipliers` unchanged, each along one multiplier."""
    width = matrix.shape[1]
    if not len(matrix):
        return np.eye(width)
    triangle, order = qr(matrix, mode="r", pivoting=True, check_finite=False)
    rank = int((np.abs(triangle.diagonal()) > NEGLIGIBLE).sum())
    space = np.zeros((width, width - rank))
    space[order[rank:]] = np.eye(width - rank)
    if 0 < rank < width:
        space[order[:rank]] = -solve_triangular(triangle[:rank, :rank], triangle[:rank, rank:], check_finite=False)
    return _cleaned(space)


def _offer_rows(
    programme: Programme, moves: Floats, reduced: Floats, refused: Mask, accepted: Mask
) -> tuple[Floats, Floats]:
    """`rows @ move ≤ room` keeps refused blocks out of merit and accepted ones in it. A node needs only its nearest."""
    moving = np.append(moves.any(axis=1), False)
    chosen = np.flatnonzero((refused | accepted) & (moving[programme.source] | moving[programme.sink]))
    side = np.where(refused[chosen], 1.0, -1.0)
    room = np.maximum(side * reduced[chosen], 0)
    caps_price = refused[chosen] == (programme.source[chosen] != NOWHERE)
    kind = np.where(programme.local[chosen], 2 * programme.node[chosen] + caps_price, -1 - chosen)
    order = np.argsort(room, kind="stable")
    nearest = order[np.unique(kind[order], return_index=True)[1]]
    return _cleaned(side[nearest, None] * programme.earnings(moves, chosen[nearest])), room[nearest]


def _cleaned(matrix: Floats) -> Floats:
    return np.where(np.abs(matrix) > NEGLIGIBLE, matrix, 0)
