"""The last digits of an optimum in which blocks are tied, or a leaning has reached a price."""

from dataclasses import replace

import numpy as np

from auctions.predispatch.calc.optimum.effects import at_margin
from auctions.predispatch.calc.optimum.programme import Optimum, Programme
from auctions.predispatch.calc.optimum.search import Search


def refined(found: Optimum, true: Programme, penalty: float) -> Optimum:
    """The optimum of the `true` programme next to `found`, which is that of its leaning one.

    Most periods have no tie and no leaning at the margin, and take no further step. If the steps fail, `found` stands.
    """
    programme = replace(found.programme, cost=true.cost, leanings=true.leanings)
    gap = np.abs(found.programme.cost - programme.earnings(found.prices))
    leans = true.leanings is not None and (gap < 2 * np.abs(true.leanings))[programme.size > 0].any()
    at_one_price = np.abs(programme.cost[at_margin(found)])
    onwards, steps = programme.route._replace(warm=True, interior=False), found.iterations
    if leans or len(np.unique(at_one_price)) < len(at_one_price):
        sharp = Search(replace(found.programme, route=onwards), found)
        found = replace(sharp.optimum(), programme=found.programme) if sharp.sharpen(penalty) else found
        steps += sharp.steps
    if leans:
        search = Search(replace(programme, route=onwards), found)
        solved = search.converge(penalty, near=True) and not search.penalised
        found, programme = (search.optimum(), programme) if solved else (found, found.programme)
        steps += search.steps
    return replace(found, programme=programme, iterations=steps)
