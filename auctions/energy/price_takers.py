"""Non-firm contracts with no transmission bid: they run in full if they can, and are otherwise cut pro rata."""

from dataclasses import replace

import numpy as np

from auctions.energy.optimum.newton import optimise
from auctions.energy.optimum.pricing import AT_BOUND
from auctions.energy.optimum.programme import NOWHERE, Optimum, Programme
from auctions.grid.network import Floats, Mask

PRIORITY = 20
"""A price taker outbids the dearest offer, and the shortfall's penalty, this many times over."""
_HALF_KW = 0.0005


def run_price_takers(programme: Programme, takers: Mask, shortfalls: Mask) -> Optimum:
    """The optimum in which they come after all required energy, and before every offer."""
    value = PRIORITY * max(np.abs(programme.cost).max(), 1000)
    cost = np.where(takers, -value, programme.cost)
    first = optimise(replace(programme, cost=cost))
    if (programme.size - first.x)[takers].max() < AT_BOUND and first.x[shortfalls].max(initial=0) < AT_BOUND:
        return first
    unhindered = optimise(programme)
    cut = pro_rata(_after(unhindered, programme, np.where(shortfalls, unhindered.x, programme.size)), takers)
    # A capped shortfall can leave a single feasible point, which has no useful prices. Cap it only if it would grow.
    last = optimise(replace(programme, cost=cost, size=np.where(takers, cut.size, programme.size)))
    if (last.x - unhindered.x)[shortfalls].max(initial=0) > _HALF_KW:
        last = optimise(replace(cut, cost=cost))
    return replace(last, iterations=first.iterations + unhindered.iterations + last.iterations)


def pro_rata(programme: Programme, takers: Mask) -> Programme:
    """Raise all of them by one common fraction. Those that can go no further keep it, and the others rise again.

    Returns the programme with their sizes cut to that.
    """
    contracts, count = np.flatnonzero(takers), len(takers)
    declared, rising = programme.size[contracts], np.ones(len(contracts), dtype=bool)
    source, sink = (np.append(ends, NOWHERE) for ends in (programme.source, programme.sink))
    # Only what is possible matters here, so offers cost nothing. One more variable is the MW of those still rising.
    cost, rows = np.append(np.zeros(count), -10.0), np.zeros((len(contracts), count + 1))
    rows[np.arange(len(contracts)), contracts] = 1
    while rising.any():
        whole, size = declared[rising].sum(), programme.size.copy()
        rows[:, count] = -declared * rising / whole
        floors = rows, size[contracts] * ~rising
        stage = replace(programme, source=source, sink=sink, cost=cost, size=np.append(size, whole), floors=floors)
        optimum = optimise(stage)
        fraction, pressure = optimum.x[count] / whole, -optimum.floor_prices
        most = pressure[rising].max()
        stopped = rising & ((fraction == 1) | (pressure >= min(most, 1e-6 * most)))
        size[contracts[stopped]] = optimum.x[contracts[stopped]]
        programme, rising = _after(optimum, programme, size), rising & ~stopped
    return programme


def _after(optimum: Optimum, programme: Programme, size: Floats) -> Programme:
    """The next programme, with these sizes. It takes up the optimum's last digits, which keeps that point feasible."""
    solved, grid = optimum.programme, optimum.programme.grid
    flows = grid.network.limit_flows(optimum.flows)
    return replace(
        programme,
        grid=replace(grid, lower=np.minimum(grid.lower, flows), upper=np.maximum(grid.upper, flows)),
        demand=solved.demand + solved.injections(optimum.x) - grid.injections(optimum.flows),
        size=size * (size > 1e-10),
        known_flows=optimum.flows,
        held=solved.held,
    )
