"""Nodal prices of an optimum. Where it allows a range of them, the rules choose, and not the solver."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, solve_triangular

from auctions.networks.calc.network import Floats, Ints, Mask, Network, totals
from auctions.predispatch.calc.optimum.effects import price_bases
from auctions.predispatch.calc.optimum.programme import NOWHERE, Optimum, Programme
from auctions.predispatch.calc.optimum.ranges import NEGLIGIBLE, Polytope
from auctions.predispatch.calc.optimum.ties import independent_rows, least_squares_within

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
    first_kw: "Prices | None" = None
    """In a tight loop, the far higher prices of the first kW, which rest on effects through losses."""


def pinned_prices(optimum: Optimum, setters: Mask, ceiling: float) -> Prices:
    """Each price is the cost of one more MWh at its node or, where none can be served, what the last one saves.

    Only the variables in `setters` bound the prices. A MWh cannot be served if it would cost more than `ceiling`, or
    if only an effect through losses could make room for it. Limits that bind as one share their price equally.
    """
    programme = optimum.programme
    topology, network = programme.grid.topology, programme.grid.network
    islands = _priced_islands(programme, setters)
    priced = np.isin(topology.island, islands)
    if not len(islands):
        return Prices(np.full(len(priced), np.nan), np.zeros(len(priced)), np.zeros(len(network.limits)))
    limits, signs = _binding(optimum)
    # Prices are linear in the multipliers: each island's energy price, and a shadow price for each binding bound.
    rows = np.append(islands, len(topology.references) + limits), np.append(np.ones(len(islands)), signs)
    real, lossless = (basis * priced[:, None] for basis in price_bases(optimum, *rows))
    shadow = np.maximum(signs * optimum.shadow_prices[limits], 0)
    nodal = real @ np.append(optimum.prices[topology.references[islands]], shadow)
    support = _Support(optimum, setters & priced[programme.node], len(islands))
    free = support.freedom(real)
    if shadow.any() and free.moves.shape[1]:
        inside, room = support.bounds(free, nodal, shadow)
        step = least_squares_within(shadow, free.shadow_moves, inside, np.full(len(room), -np.inf), room)
        nodal, shadow = nodal + free.moves @ step, shadow + free.shadow_moves @ step
    delivery = real[:, : len(islands)].sum(axis=1)
    direct = support.freedom(_without_loss_effects(network, lossless, delivery, limits))

    def prices(nodal: Floats, shadow: Floats) -> Prices:
        congestion = nodal - delivery * nodal[topology.references[topology.island]]
        shadow = totals(limits, signs * np.maximum(shadow, 0), len(network.limits))
        return Prices(np.where(priced, nodal, np.nan), congestion, shadow)

    if not (direct.moves.any() and programme.route.ranges):
        return prices(nodal, shadow)
    determined = ~np.any(free.moves, axis=1)
    found = prices(*_at_ends(support, direct, determined, nodal, shadow, ceiling))
    in_loop = determined & _in_tight_loop(network, lossless[:, len(islands) :] @ shadow, limits, ceiling)
    if (np.abs(nodal) - np.abs(found.nodal) > ceiling)[in_loop].any():
        return replace(found, first_kw=prices(nodal, shadow))
    return found


class _Freedom(NamedTuple):
    """The ways in which prices can move while every block that is accepted in part stays at the margin."""

    moves: Floats
    """Nodes by ways."""
    shadow_moves: Floats
    """Binding bounds by ways."""


class _Support:
    """What the awards ask of the prices."""

    def __init__(self, optimum: Optimum, setters: Mask, islands: int) -> None:
        self.programme, self._islands = optimum.programme, islands
        self.can_rise = setters & (optimum.x < self.programme.size - AT_BOUND)
        self.can_fall = setters & (optimum.x > AT_BOUND)

    def freedom(self, basis: Floats) -> _Freedom:
        space = _null_space(self.programme.earnings(basis, np.flatnonzero(self.can_rise & self.can_fall)))
        return _Freedom(_cleaned(basis @ space), space[self._islands :])

    def bounds(self, freedom: _Freedom, nodal: Floats, shadow: Floats) -> tuple[Floats, Floats]:
        """`rows @ step ≤ room` keeps every award in merit, and no shadow price below zero."""
        reduced = self.programme.cost - self.programme.earnings(nodal)
        refused, accepted = self.can_rise & ~self.can_fall, self.can_fall & ~self.can_rise
        rows, room = _offer_rows(self.programme, freedom.moves, reduced, refused, accepted)
        return np.vstack([rows, -freedom.shadow_moves]), np.concatenate([room, np.maximum(shadow, 0)])

    def agrees_with(self, nodal: Floats) -> bool:
        reduced = self.programme.cost - self.programme.earnings(nodal)
        return bool(np.maximum(-reduced * self.can_rise, reduced * self.can_fall).max(initial=0) < AT_MARGIN)


def _without_loss_effects(network: Network, lossless: Floats, delivery: Floats, limits: Ints) -> Floats:
    """The prices that each multiplier gives if a limit sees only lossless flows, and each node keeps its loss factor.

    The price of a limit round an area then moves every price inside it, and none outside.
    """
    lines = np.abs(network.limit_weights(limits))
    on_lines = (delivery[network.from_node] + delivery[network.to_node]) / 2 @ lines
    at_limits = np.divide(on_lines, lines.sum(axis=0), out=np.ones(len(limits)), where=on_lines > 0)
    return delivery[:, None] * lossless / np.append(np.ones(lossless.shape[1] - len(limits)), at_limits)


def _in_tight_loop(network: Network, congestion: Floats, limits: Ints, ceiling: float) -> Mask:
    """The nodes whose price is far from a neighbour's across a line that is not full, which only a loop can cause."""
    steep = np.abs(congestion[network.from_node] - congestion[network.to_node]) > ceiling
    steep &= ~network.limit_weights(limits).any(axis=1)
    return np.isin(np.arange(len(congestion)), [network.from_node[steep], network.to_node[steep]])


def _at_ends(
    support: _Support, freedom: _Freedom, determined: Mask, nodal: Floats, shadow: Floats, ceiling: float
) -> tuple[Floats, Floats]:
    """Take the prices that have a range to its end. One that losses have `determined` between two real ends stays."""
    moves, far = freedom.moves, ceiling + 2 * max(np.abs(nodal).max(), shadow.max(initial=0))
    rows, room = support.bounds(freedom, nodal, shadow)
    if len(stay := np.flatnonzero(determined & moves.any(axis=1))):
        ends = Polytope(rows, room, far, far).greatest(np.vstack([moves[stay], -moves[stay]])).reshape(2, -1)
        still = independent_rows(moves[stay[(ends <= ceiling).all(axis=0)]])
        rows, room = np.vstack([rows, still, -still]), np.append(room, np.zeros(2 * len(still)))
    polytope = Polytope(rows, room, far, far)
    highest = nodal + polytope.greatest(moves)
    _pin(polytope, nodal, moves, highest <= ceiling, ceiling)
    step = polytope.shortest(shadow, freedom.shadow_moves)
    joint = nodal + moves @ step
    own = np.where(highest <= ceiling, highest, joint)
    # Other nodes' ends can drag a price that has no upper end far away. It goes to its own lower end or, with neither
    # end in reach, to its island's median price.
    if len(dragged := np.flatnonzero((highest > ceiling) & (np.abs(joint) > ceiling))):
        lowest = nodal[dragged] - Polytope(rows, room, far, far).greatest(-moves[dragged])
        island = support.programme.grid.topology.island
        usual = np.array([np.median(own[island == k]) for k in island[dragged]])
        own[dragged] = np.where(lowest >= -ceiling, lowest, np.clip(usual, lowest, highest[dragged]))
    return own if support.agrees_with(own) else joint, shadow + freedom.shadow_moves @ step


def _pin(polytope: Polytope, nodal: Floats, moves: Floats, served: Mask, ceiling: float) -> None:
    """Narrow the polytope to the upper ends of the prices where more can be `served`, then to the others' lower."""
    polytope.settle(moves[served].sum(axis=0))
    rest, side, idle = np.flatnonzero(~served), -1, 0
    # Pinning one price can give an end to another that had none.
    while len(rest) and idle < 2:
        bounded = side * nodal[rest] + polytope.greatest(side * moves[rest]) <= ceiling
        polytope.settle(side * moves[rest[bounded]].sum(axis=0))
        rest, side, idle = rest[~bounded], -side, 0 if bounded.any() else idle + 1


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
