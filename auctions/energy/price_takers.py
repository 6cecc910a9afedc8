"""Non-firm contracts with no transmission bid: they run in full if they can, and are otherwise cut pro rata."""

from dataclasses import replace

import numpy as np

from auctions.energy.optimum.newton import optimise
from auctions.energy.optimum.pricing import AT_BOUND
from auctions.energy.optimum.programme import NOWHERE, Optimum, Programme
from auctions.grid.network import Floats, Mask

PRIORITY = 20
"""A price taker outbids the dearest offer, and the shortfall's penalty, this many times over."""


def run_price_takers(programme: Programme, takers: Mask, shortfalls: Mask) -> Optimum:
    """The optimum in which they come after all required energy, and before every offer."""
    value = PRIORITY * max(np.abs(programme.cost).max(), 1000)
    cost = np.where(takers, -value, programme.cost)
    first = optimise(replace(programme, cost=cost))
    if (programme.size - first.x)[takers].max() < AT_BOUND and first.x[shortfalls].max(initial=0) < AT_BOUND:
        return first
    unhindered = optimise(programme)
    size = np.where(shortfalls, unhindered.x, programme.size)
    programme = replace(programme, size=size, held=unhindered.held)
    size[takers] = pro_rata(programme, takers)
    last = optimise(replace(programme, cost=cost))
    return replace(last, iterations=first.iterations + unhindered.iterations + last.iterations)


def pro_rata(programme: Programme, takers: Mask) -> Floats:
    """Raise all of them by one common fraction. Those that can go no further keep it, and the others rise again."""
    contracts, count = np.flatnonzero(takers), len(takers)
    declared = programme.size[contracts]
    allowed, rising = declared.copy(), np.ones(len(contracts), dtype=bool)
    # Only what is possible matters here, so offers cost nothing. One more variable is the MW of those still rising.
    source, sink = (np.append(ends, NOWHERE) for ends in (programme.source, programme.sink))
    programme = replace(programme, source=source, sink=sink, cost=np.append(np.zeros(count), -10.0))
    rows = np.zeros((len(contracts), count + 1))
    rows[np.arange(len(contracts)), contracts] = 1
    while rising.any():
        whole = declared[rising].sum()
        size = np.append(programme.size[:count], whole)
        size[contracts], rows[:, count] = allowed, -declared * rising / whole
        optimum = optimise(replace(programme, size=size, floors=(rows, allowed * ~rising * (1 - 1e-9))))
        fraction = optimum.x[count] / whole
        if fraction > 1 - 1e-9:
            break
        pressure = -optimum.floor_prices * rising
        stopped = rising & (pressure >= 1e-6 * pressure.max())
        allowed[stopped], rising = fraction * declared[stopped], rising & ~stopped
    return allowed
