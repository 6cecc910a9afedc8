"""Which lines count as held, settled by rule.

The search holds whichever lines it finds starved on its way, and that may be more than the awards need. Each of them
frees the prices behind it, so the choice cannot be left to the search's path.
"""

from dataclasses import replace

import numpy as np

from auctions.networks.calc.network import Ints, Mask, totals
from auctions.predispatch.calc.optimum.programme import Optimum
from auctions.predispatch.calc.optimum.ranges import Polytope
from auctions.predispatch.calc.optimum.support import AT_BOUND, AT_MARGIN, Support

_OF_A_LIMIT = 0.5
"""Under 1, so that a limit which can explain a price does; not far under, or a weak loop would at any price."""


def with_fewest_held(optimum: Optimum, setters: Mask) -> Optimum:
    """The same awards, with only the lines held that they need.

    Any line with losses and no regional flow may be held. Of the prices that then support the awards, those count
    whose shadow prices add up to least, with a real limit's at half. A line is held if any of them prices it. Lines in
    an island with no price stay as the search left them.
    """
    programme, grid = optimum.programme, optimum.programme.grid
    if not ((len(programme.held) and programme.route.releases) or programme.route.holds):
        return optimum
    idle = (np.abs(optimum.flows - grid.national) < AT_BOUND) | programme.route.holds
    candidates = np.union1d(programme.held, np.flatnonzero((grid.network.r != 0) & grid.topology.in_service & idle))
    support, unheld = (Support(_holding(optimum, lines), setters) for lines in (candidates, candidates[:0]))
    if not len(support.islands):
        return optimum
    real, _, nodal, shadow = support.at_optimum()
    free, bounds = support.freedom(real), support.limits * support.signs + support.signs
    of_holding = np.isin(support.limits, candidates) & ~np.isin(bounds, unheld.limits * unheld.signs + unheld.signs)
    polytope = Polytope(*support.bounds(free, nodal, shadow), max(np.abs(nodal).max(), shadow.max(initial=0)))
    step = polytope.settle(-np.where(of_holding, 1, _OF_A_LIMIT) @ free.shadow_moves)
    needed = shadow[of_holding] + polytope.greatest(free.shadow_moves[of_holding]) > AT_MARGIN
    unpriced = programme.held[~support.priced[grid.network.from_node[programme.held]]]
    held = np.union1d(support.limits[of_holding][needed], unpriced)
    shadow = (shadow + free.shadow_moves @ step).clip(min=0) * (~of_holding | np.isin(support.limits, held))
    return replace(
        _holding(optimum, held),
        prices=np.where(support.priced, nodal + free.moves @ step, optimum.prices),
        shadow_prices=totals(support.limits, support.signs * shadow * (shadow > 1e-9), len(grid.lower)),
    )


def _holding(optimum: Optimum, lines: Ints) -> Optimum:
    """With no line held, the held lines' shadow prices go too, so that only real limits are found to bind."""
    shadow = optimum.shadow_prices.copy()
    shadow[np.setdiff1d(optimum.programme.held, lines)] = 0
    return replace(optimum, programme=replace(optimum.programme, held=lines), shadow_prices=shadow)
