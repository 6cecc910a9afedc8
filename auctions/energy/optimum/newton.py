"""The optimum with true quadratic losses.

The search may miss a balance or a limit at a penalty, which keeps its multipliers finite. Nearly always it misses none.
Where it does, the penalty rises until the row is met or the reason shows.
"""

from dataclasses import replace

import numpy as np

from auctions.energy.optimum.programme import Optimum, Programme
from auctions.energy.optimum.search import Search
from auctions.grid.network import Mask
from portal.problems import RunFailed
from portal.text import Text

_PENALTIES = (10, 1e3, 1e5)
"""In multiples of the dearest cost."""
_UNSEEN = 1e-4
"""MW, too few to show in the results, by which a limit is widened if meeting it would cost more than the penalty."""

_NO_CONVERGENCE = Text(
    "Period {period}: the losses did not converge in {steps} steps. Check the lines' resistances and limits.",
    "Periodo {period}: las pérdidas no convergieron en {steps} pasos. Revise las resistencias y los límites.",
)


def optimise(programme: Programme) -> Optimum:
    """A line whose losses nobody can supply is held at its national flow, and the search starts again.

    Its flow tends there anyway, but only as the prices at its ends grow without bound.
    """
    steps = 0
    while True:
        search = Search(programme)
        starved = _starved_lines(search)
        steps += search.steps
        if starved is None:
            return replace(search.optimum(), iterations=steps)
        if not starved.any():
            raise RunFailed([_NO_CONVERGENCE.format(period=programme.grid.period, steps=steps)])
        programme = replace(programme, held=np.union1d(programme.held, np.flatnonzero(starved)))


def _starved_lines(search: Search) -> Mask | None:
    """Run the search. None if it finds the optimum; otherwise the lines to hold."""
    grid, dearest = search.grid, max(np.abs(search.programme.cost).max(initial=0), 1000)
    lossy = (grid.network.r != 0) & grid.topology.in_service
    lossy[search.programme.held] = False
    before = np.zeros(len(lossy))
    for multiple in _PENALTIES:
        converged = search.converge(multiple * dearest)
        regional, dear = np.abs(search.flows - grid.national), lossy & (np.abs(search.line_prices) > 2 * dearest)
        if (fading := dear & (before > 1e-6) & (regional < before / 5)).any():
            return fading
        if converged and multiple > _PENALTIES[0] and search.widen_limits(_UNSEEN):
            converged = search.converge(multiple * dearest)
        if converged and (not search.penalised or (multiple > _PENALTIES[0] and search.missed < _UNSEEN)):
            return None
        before = regional
    return dear
