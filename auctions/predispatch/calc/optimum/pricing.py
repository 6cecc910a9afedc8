"""Nodal prices of an optimum. Where it allows a range of them, the rules choose, and not the solver."""

from dataclasses import dataclass, replace

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask, Network, totals
from auctions.networks.calc.topology import Topology
from auctions.predispatch.calc.optimum.programme import Optimum
from auctions.predispatch.calc.optimum.ranges import Polytope
from auctions.predispatch.calc.optimum.support import AT_BOUND, AT_MARGIN, Freedom, Support
from auctions.predispatch.calc.optimum.ties import independent_rows, least_squares_within

__all__ = ["AT_BOUND", "AT_MARGIN", "Prices", "pinned_prices"]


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
    topology, network = optimum.programme.grid.topology, optimum.programme.grid.network
    support = Support(optimum, setters)
    islands, priced, limits, signs = support.islands, support.priced, support.limits, support.signs
    if not len(islands):
        return Prices(np.full(len(priced), np.nan), np.zeros(len(priced)), np.zeros(len(network.limits)))
    real, lossless, nodal, shadow = support.at_optimum()
    free = support.freedom(real)
    if shadow.any() and free.moves.shape[1]:
        inside, room = support.bounds(free, nodal, shadow)
        step = least_squares_within(shadow, free.shadow_moves, inside, np.full(len(room), -np.inf), room)
        nodal, shadow = nodal + free.moves @ step, shadow + free.shadow_moves @ step
    delivery = real[:, : len(islands)].sum(axis=1)
    reference = topology.published_references[topology.island]
    from_reference = np.divide(delivery, delivery[reference], out=np.zeros(len(priced)), where=priced)
    direct = support.freedom(_without_loss_effects(topology, lossless, delivery, limits))

    def prices(nodal: Floats, shadow: Floats) -> Prices:
        congestion = nodal - from_reference * nodal[reference]
        shadow = totals(limits, signs * np.maximum(shadow, 0), len(network.limits))
        return Prices(np.where(priced, nodal, np.nan), congestion, shadow)

    if not (direct.moves.any() and optimum.programme.route.ranges):
        return prices(nodal, shadow)
    determined = ~np.any(free.moves, axis=1)
    found = prices(*_at_ends(support, direct, determined, nodal, shadow, ceiling))
    in_loop = determined & _in_tight_loop(network, lossless[:, len(islands) :] @ shadow, limits, ceiling)
    if (np.abs(nodal) - np.abs(found.nodal) > ceiling)[in_loop].any():
        return replace(found, first_kw=prices(nodal, shadow))
    return found


def _without_loss_effects(topology: Topology, lossless: Floats, delivery: Floats, limits: Ints) -> Floats:
    """The prices that each multiplier gives if a limit sees only lossless flows, and each node keeps its loss factor.

    The price of a limit round an area then moves every price inside it, and none outside. A limit's own loss
    factor is that of its lines which can carry trade: not an open one, or one in an island with no price.
    """
    network = topology.network
    carrying = topology.in_service & (delivery[network.from_node] != 0)
    lines = np.abs(network.limit_weights(limits)) * carrying[:, None]
    on_lines = (delivery[network.from_node] + delivery[network.to_node]) / 2 @ lines
    at_limits = np.divide(on_lines, lines.sum(axis=0), out=np.ones(len(limits)), where=on_lines > 0)
    return delivery[:, None] * lossless / np.append(np.ones(lossless.shape[1] - len(limits)), at_limits)


def _in_tight_loop(network: Network, congestion: Floats, limits: Ints, ceiling: float) -> Mask:
    """The nodes whose price is far from a neighbour's across a line that is not full, which only a loop can cause."""
    steep = np.abs(congestion[network.from_node] - congestion[network.to_node]) > ceiling
    steep &= ~network.limit_weights(limits).any(axis=1)
    return np.isin(np.arange(len(congestion)), [network.from_node[steep], network.to_node[steep]])


def _at_ends(
    support: Support, freedom: Freedom, determined: Mask, nodal: Floats, shadow: Floats, ceiling: float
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
