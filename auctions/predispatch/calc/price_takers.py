"""The optimum round the contracts that take any price: firm ones, and non-firm ones with no transmission bid.

A non-firm one runs in full if it can, after all required energy and before every offer, and is otherwise cut pro rata.
"""

from dataclasses import replace

import numpy as np

from auctions.networks.calc.network import Mask, totals
from auctions.predispatch.calc.handing_back import handed_back
from auctions.predispatch.calc.optimum.effects import LEAST_EFFECT, multipliers
from auctions.predispatch.calc.optimum.newton import optimise
from auctions.predispatch.calc.optimum.programme import Optimum, Programme
from auctions.predispatch.calc.optimum.support import AT_BOUND
from auctions.predispatch.calc.optimum.ties import shared_pro_rata
from auctions.predispatch.calc.optimum.trial import Trial
from auctions.predispatch.calc.room import NO_PATHS, Firm, Fitting, LossCut, Paths

PRIORITY = round(1 / LEAST_EFFECT)
"""No move that counts as making room can cost more than this many times the dearest block."""
_UNMET = 10 * PRIORITY
"""A trial misses a row rather than pay this many times the dearest block for it. No published price comes from one."""
_UNSEEN = 3e-4
"""MW, too few to show in the results, by which a shortfall may grow so that it can still be at the margin."""


def fit_contracts(programme: Programme, takers: Mask, shortfalls: Mask, firm: Firm) -> tuple[Optimum, list[LossCut]]:
    """The optimum with the `takers` at what fits. It is not the last if firm contracts must first take some cuts."""
    alone = optimise(replace(programme, size=programme.size * ~takers))
    if alone.x[shortfalls].any():
        alone = shared_pro_rata(alone)
    market, unserved = alone.programme, alone.x * (shortfalls & (alone.x > AT_BOUND))
    firm = firm._replace(limits=np.setdiff1d(firm.limits, market.held))  # Being held is no limit of a line.
    dearest = np.abs(programme.cost[~shortfalls | (unserved > 0)]).max(initial=1)
    penalty = max(_UNMET * dearest, 2 * np.abs(multipliers(alone)).max(initial=0))
    slight = shortfalls & (alone.x <= np.abs(market.grid.extra_losses(alone.flows)).sum() + AT_BOUND)
    first = Trial(market, alone, slight, max(penalty, 2 * programme.cost.max(initial=0)))
    cuts = Fitting(first, NO_PATHS, NO_PATHS.source, firm, dearest).room().cuts
    if cuts or not takers.any():
        return replace(alone, iterations=alone.iterations + first.steps), cuts

    # No firm contract goes shorter than it would without them.
    variables = np.flatnonzero(takers & (programme.size > 0))
    paths = Paths(programme.source[variables], programme.sink[variables], programme.size[variables])
    trial = Trial(replace(market, size=np.where(shortfalls, unserved, market.size)), alone, takers, penalty)
    fitting = Fitting(trial, paths, variables, firm, dearest)
    if not (room := fitting.room()).cuts:
        room = handed_back(fitting, room, paths.mw, PRIORITY * dearest)
    steps = alone.iterations + first.steps + trial.steps
    if room.cuts:
        return replace(alone, iterations=steps), room.cuts
    sent = totals(variables, room.sent, len(takers))
    size = np.where(shortfalls, np.minimum(unserved + _UNSEEN * (unserved > 0), market.size), market.size)
    # Their trial is the point that is known to be feasible, once its last digits are taken up.
    point = room.point
    digits = np.clip(point.programme.injections(point.x) - market.grid.injections(point.flows), -AT_BOUND, AT_BOUND)
    fixed = replace(market, demand=digits - market.injections(sent), size=size, known_flows=point.flows)
    last = optimise(fixed, point)
    solved = replace(last.programme, demand=market.demand, size=size + sent)
    return replace(last, programme=solved, x=last.x + sent, iterations=steps + last.iterations), []


def run_price_takers(programme: Programme, takers: Mask, shortfalls: Mask) -> Optimum:
    """The optimum in which they come after all required energy and before every offer, with no firm contract cut."""
    return fit_contracts(programme, takers, shortfalls, Firm())[0]


def pro_rata(programme: Programme, takers: Mask) -> Programme:
    """The programme with the sizes of the `takers` cut to what fits."""
    fitted = run_price_takers(programme, takers, np.zeros(len(takers), dtype=bool))
    return replace(programme, size=np.where(takers, fitted.x, programme.size))
