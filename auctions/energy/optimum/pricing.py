"""Nodal prices of an optimum. Where it allows a range of them, the rules choose, and not the solver."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr, solve_triangular

from auctions.energy.optimum.programme import NOWHERE, Optimum, Programme
from auctions.energy.optimum.ranges import NEGLIGIBLE, Polytope
from auctions.grid.network import Floats, Ints, Mask, totals

AT_BOUND = 1e-6
"""MW within which a block is at its edge, or a flow at its limit."""
AT_MARGIN = 5e-4
"""USD/MWh within which a block's price is its node's."""


@dataclass(frozen=True)
class Prices:
    nodal: Floats
    """Not a number in an island with no price of its own."""
    congestion: Floats
    shadow: Floats
    """On each limit: positive at its upper bound, negative at its lower."""


def pinned_prices(optimum: Optimum, setters: Mask, ceiling: float) -> Prices:
    """Each price is the cost of one more MWh at its node or, where none can be served, what the last one saves.

    Only the variables in `setters` bound the prices. A MWh that would cost more than `ceiling` cannot be served.
    """
    programme, x = optimum.programme, optimum.x
    topology, network = programme.grid.topology, programme.grid.network
    islands = _priced_islands(programme, setters)
    priced = np.isin(topology.island, islands)
    setters = setters & priced[programme.node]
    limits, signs = _binding(optimum)
    # Prices are linear in the multipliers: each island's energy price, and a shadow price for each binding bound.
    at_references = np.zeros((len(topology.references), len(islands) + len(limits)))
    at_references[islands, np.arange(len(islands))] = 1
    on_lines = np.column_stack([np.zeros((len(network.lines), len(islands))), network.limit_weights(limits) * signs])
    if not len(islands):
        return Prices(np.full(len(priced), np.nan), np.zeros(len(priced)), np.zeros(len(network.limits)))
    basis = optimum.tangent.prices(at_references, on_lines) * priced[:, None]
    multipliers = np.concatenate(
        [optimum.prices[topology.references[islands]], np.maximum(signs * optimum.shadow_prices[limits], 0)]
    )
    can_rise, can_fall = setters & (x < programme.size - AT_BOUND), setters & (x > AT_BOUND)
    freedom = _null_space(programme.earnings(basis, np.flatnonzero(can_rise & can_fall)))
    nodal = basis @ multipliers
    if freedom.shape[1]:
        moves = _cleaned(basis @ freedom)
        reduced = programme.cost - programme.earnings(nodal)
        rows, room = _offer_rows(programme, moves, reduced, can_rise & ~can_fall, can_fall & ~can_rise)
        shadow_moves = freedom[len(islands) :]
        rows, room = np.vstack([rows, -shadow_moves]), np.concatenate([room, multipliers[len(islands) :]])
        polytope = Polytope(rows, room, np.abs(multipliers).max())
        highest = _pin(polytope, nodal, moves, ceiling)
        # Of limits that bind together, a total takes the shadow price before a border, and a border before a line.
        multipliers = multipliers + freedom @ polytope.settle(-(2 - limits / len(network.limits)) @ shadow_moves)
        nodal = basis @ multipliers
        own = np.where(np.isnan(highest), nodal, highest)
        reduced = programme.cost - programme.earnings(own)
        if np.maximum(-reduced * can_rise, reduced * can_fall).max(initial=0) < AT_MARGIN:
            nodal = own
    shadow = totals(limits, signs * np.maximum(multipliers[len(islands) :], 0), len(network.limits))
    congestion = nodal - basis[:, : len(islands)] @ nodal[topology.references[islands]]
    return Prices(np.where(priced, nodal, np.nan), congestion, shadow)


def _pin(polytope: Polytope, nodal: Floats, moves: Floats, ceiling: float) -> Floats:
    """Narrow the polytope to the upper ends, then to the lower. Returns each node's own upper end, if it has one."""
    highest = nodal + polytope.greatest(moves)
    served = highest <= ceiling
    polytope.settle(moves[served].sum(axis=0))
    rest, side, idle = np.flatnonzero(~served), -1, 0
    # Pinning one price can give an end to another that had none.
    while len(rest) and idle < 2:
        bounded = side * nodal[rest] + polytope.greatest(side * moves[rest]) <= ceiling
        polytope.settle(side * moves[rest[bounded]].sum(axis=0))
        rest, side, idle = rest[~bounded], -side, 0 if bounded.any() else idle + 1
    return np.where(served, highest, np.nan)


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
    upper[optimum.holding] = lower[optimum.holding] = True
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
