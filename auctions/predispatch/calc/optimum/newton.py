"""The optimum with true quadratic losses.

The search may miss a balance or a limit at a penalty, which keeps its multipliers finite. Nearly always it misses none.
Where it does, the penalty rises until the row is met or the reason shows.
"""

from dataclasses import replace

import numpy as np

from auctions.networks.calc.network import Mask
from auctions.predispatch.calc.optimum.programme import Optimum, Programme
from auctions.predispatch.calc.optimum.quadratic import FEASIBLE
from auctions.predispatch.calc.optimum.refinement import refined
from auctions.predispatch.calc.optimum.search import Search
from portal.problems import RunFailed
from portal.text import Text

_PENALTIES = (10, 1e3, 1e5)
"""In multiples of the dearest cost."""
_FAR_BELOW, _GENTLE = 5, 2
"""In multiples of the dearest block that trades or bids: a suspect negative price, and the penalty then tried."""
_WIDESPREAD = 0.2
"""The share of the nodes that must have such a price. A tight loop gives one to a few, and with cause."""
_ALONE = 100
"""Times that block: a negative price that is suspect even at one node."""
_CENT = 0.01
_DRIFT = 0.01
_UNSEEN = 1e-4
"""MW, too few to show in the results, by which a limit is widened if meeting it would cost more than the penalty."""
_TIGHT, _EASED = 20, 4e-4
"""Times the dearest cost: a shadow price for which a limit is tried with more room. Then that room, in MW."""

_NO_CONVERGENCE = Text(
    "Period {period}: the losses did not converge in {steps} steps. Check the lines' resistances and limits.",
    "Periodo {period}: las pérdidas no convergieron en {steps} pasos. Revise las resistencias y los límites.",
)


def optimise(programme: Programme, start: Optimum | None = None) -> Optimum:
    """The cheapest dispatch that meets every balance and limit, found from `start` or from the merit order.

    A line that can take no regional flow, as when nobody can supply its losses, is held at the flow that it is known to
    carry, and the search restarts. Its flow tends there anyway, but only as the prices at its ends run away.
    """
    leaning = programme.leaning()
    found = _searched(leaning, start)
    offered = np.abs(leaning.cost[(found.x > 0) | (leaning.cost < 0)]).max(initial=1)
    if (found.prices < -_FAR_BELOW * offered).mean() >= _WIDESPREAD or found.prices.min() < -_ALONE * offered:
        found = _cheaper(found, leaning, _GENTLE * offered)
    return refined(found, programme, _PENALTIES[1] * _dearest(programme))


def _cheaper(found: Optimum, programme: Programme, penalty: float) -> Optimum:
    """The optimum that is reached from a search at a gentle penalty, if it costs less than `found`.

    The usual penalty can drive prices far below zero, where losses earn money and a poor optimum may hold the search.
    """
    gentle = Search(programme)
    gentle.converge(penalty, may_miss=True)
    try:
        other = _searched(programme, gentle.optimum())
    except RunFailed:
        return found
    better = programme.cost @ (found.x - other.x) > _CENT and len(other.programme.held) <= len(found.programme.held)
    return replace(other if better else found, iterations=found.iterations + gentle.steps + other.iterations)


def _searched(programme: Programme, start: Optimum | None) -> Optimum:
    steps, first = 0, None
    while True:
        search, start = Search(programme, start), None
        starved = _starved_lines(search)
        steps, first = steps + search.steps, first or search
        if starved is None:
            return _eased(_released(replace(search.optimum(), iterations=steps)), first)
        if not starved.any():
            raise RunFailed([_NO_CONVERGENCE.format(period=programme.grid.period, steps=steps)])
        programme = replace(programme, held=np.union1d(programme.held, np.flatnonzero(starved)))


def _released(found: Optimum) -> Optimum:
    """The optimum with no line held, if there is one near `found`: holding may only have shown the way to it."""
    if not len(found.programme.held) or not found.programme.route.releases:
        return found
    search = Search(replace(found.programme, held=found.programme.held[:0]), found)
    settled = search.converge(_PENALTIES[1] * _dearest(found.programme)) and not search.penalised and _steady(search)
    return replace(search.optimum() if settled else found, iterations=found.iterations + search.steps)


def _eased(found: Optimum, stuck: Search) -> Optimum:
    """The optimum with more room on the limits that stopped a search, if that does better than the lines held since.

    Losses of a fraction of a kW on a closed limit could otherwise stop tens of MW. The room is too little to show, and
    counts only if it frees far more than it carries, and those limits then have ordinary prices: at higher ones, its
    size would set the awards.
    """
    programme, grid, dearest = stuck.programme, stuck.programme.grid, _dearest(stuck.programme)
    tight = np.abs(stuck.shadow) > _TIGHT * dearest
    tight[programme.held] = False
    if len(found.programme.held) <= len(programme.held) or not tight.any():
        return found
    below, above = (_EASED * (tight & side) for side in (stuck.shadow < 0, stuck.shadow > 0))
    search = Search(replace(programme, grid=replace(grid, lower=grid.lower - below, upper=grid.upper + above)))
    solved = search.converge(_PENALTIES[0] * dearest) and not search.penalised
    ordinary = solved and np.abs(search.shadow[tight]).max() < 2 * dearest
    better = ordinary and programme.cost @ (found.x - search.x) > _EASED * _TIGHT * dearest
    return replace(search.optimum() if better else found, iterations=found.iterations + search.steps)


def _steady(search: Search) -> bool:
    """Whether one more step leaves the prices where they are. On a line that can take no flow, it doubles them.

    That ends once the line's losses are too small for the search to see, which is no optimum either.
    """
    if _faded(search).any():
        return False
    before = search.prices
    solved = search.converge(search.penalty) and not search.penalised
    return solved and bool(np.abs(search.prices - before).max() <= _DRIFT * max(np.abs(before).max(), 1))


def _faded(search: Search) -> Mask:
    """The lines whose prices have run away while their regional flow fell until its losses are too small to see.

    A real block of a few kW in a tight loop has such losses too, so the price must be far beyond any loop's.
    """
    known = search.programme.known_flows
    moved, runaway = np.abs(search.flows - known), np.where(np.abs(known) < 1e-6, 20, 100) * _dearest(search.programme)
    unseen = (moved > 1e-6) & (search.network.r != 0) & (np.abs(search.network.losses(moved)) < 10 * FEASIBLE)
    return unseen & (np.abs(search.line_prices) > runaway)


def _dearest(programme: Programme) -> float:
    return max(np.abs(programme.cost).max(initial=0), 1000)


def _starved_lines(search: Search) -> Mask | None:
    """Run the search. None if it finds the optimum; otherwise the lines to hold, if there are any."""
    programme, grid = search.programme, search.grid
    dearest = _dearest(programme)
    lossy = (grid.network.r != 0) & grid.topology.in_service
    lossy[programme.held] = False

    def solved(multiple: float) -> bool:
        return search.converge(multiple * dearest) and not search.penalised

    def absurd() -> Mask:
        return lossy & (np.abs(search.line_prices) > 2 * dearest)

    low, high, highest = _PENALTIES
    if solved(low):
        return faded if (faded := lossy & _faded(search)).any() else None
    before = np.abs(search.flows - programme.known_flows)
    done = solved(high)
    after = np.abs(search.flows - programme.known_flows)
    if (fading := absurd() & (before > 1e-6) & (after < before / 5)).any():
        return fading | (absurd() & (after <= 1e-6) & done)
    if done or (search.widen_limits(_UNSEEN) and solved(high)):
        return faded if (faded := lossy & _faded(search)).any() else None
    if (straying := absurd() & (np.abs(search.flows - programme.known_flows) > 1e-6)).any():
        return straying
    if search.converge(highest * dearest) and search.missed < _UNSEEN:
        return None
    return lossy
