"""Ties, settled by rule: of several equally cheap dispatches or sets of prices, the one with the least squares.

A sum of squares has a single least point on a convex set, so the answer depends on no name, order or processor.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import qr

from auctions.networks.calc.network import Floats, Mask
from auctions.networks.calc.tangent import Tangent
from auctions.predispatch.calc.optimum.effects import at_margin
from auctions.predispatch.calc.optimum.programme import NOWHERE, Optimum
from auctions.predispatch.calc.optimum.quadratic import FEASIBLE, Quadratic

_SAME_FLOW = 1e-9
"""MW for each MW moved, below which a line does not tell two nodes apart."""
_UNYIELDING = 1e12


def shared_pro_rata(optimum: Optimum, fixed: Mask | bool = False) -> Optimum:
    """The same optimum, in which equal blocks that the network cannot tell apart share pro rata.

    Of all the dispatches that cost the same, it leaves the least Σ (MW not awarded)² ÷ size. So a sale and a purchase
    at one price trade as much as they can, and a block that a limit stops leaves the rest to the others. The `fixed`
    variables, which come before every offer, give up nothing.
    """
    programme, grid = optimum.programme, optimum.programme.grid
    topology, network, tied = grid.topology, grid.network, np.flatnonzero(at_margin(optimum) & np.logical_not(fixed))
    if len(tied) < 2:
        return optimum
    injections = np.zeros((len(network.nodes) + 1, len(tied)))
    injections[programme.source[tied], np.arange(len(tied))] += 1
    injections[programme.sink[tied], np.arange(len(tied))] -= 1
    injections = injections[:NOWHERE]
    on_limits = network.limit_flows(topology.flows(injections))
    steady = optimum.shadow_prices != 0
    steady[np.flatnonzero(network.r)] = steady[programme.held] = True
    balances = (topology.island == programme.islands[:, None]) @ injections
    kept = independent_rows(np.vstack([balances, on_limits[steady]]))
    if len(kept) == len(tied):
        return optimum
    x, size = optimum.x[tied], programme.size[tied]
    model = Quadratic(np.diag(1 / size), x / size - 1, -x, size - x, _UNYIELDING)
    model.add_rows(kept, *np.zeros((3, len(kept))))
    flows = network.limit_flows(optimum.flows)
    least, most = np.minimum(grid.lower - flows, 0), np.maximum(grid.upper - flows, 0)
    while model.solve():
        change = on_limits @ model.values
        if not len(added := np.flatnonzero(~steady & (np.maximum(change - most, least - change) > 10 * FEASIBLE))):
            break
        model.add_rows(on_limits[added], least[added], most[added], np.zeros(len(added)))
        steady[added] = True
    model.solve()  # A step stops short by a part in 10⁸, which could tip a kW. One more takes that up.
    shared = optimum.x.copy()
    shared[tied] = np.clip(x + model.values, 0, size)
    flows = optimum.flows + (on_limits @ model.values)[: len(optimum.flows)]
    return replace(optimum, x=shared, flows=flows, tangent=Tangent(topology, flows))


def independent_rows(matrix: Floats) -> Floats:
    """As few of the rows as say what all of them do."""
    triangle, order = qr(matrix.T, mode="r", pivoting=True, check_finite=False)
    return matrix[order[: int((np.abs(triangle.diagonal()) > _SAME_FLOW).sum())]]


def least_squares_within(values: Floats, moves: Floats, rows: Floats, least: Floats, most: Floats) -> Floats:
    """The `z` that makes `values + moves @ z` shortest, with `least ≤ rows @ z ≤ most`, which the origin meets."""
    width = moves.shape[1]
    if not (gradient := values @ moves).any():
        return np.zeros(width)
    model = Quadratic(moves.T @ moves, gradient, np.full(width, -np.inf), np.full(width, np.inf), _UNYIELDING)
    model.add_rows(rows, np.minimum(least, 0), np.maximum(most, 0), np.zeros(len(rows)))
    model.solve()
    return model.values
