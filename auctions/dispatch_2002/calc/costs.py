"""What it costs to use each link, as steps of flow in whole kW at prices in whole cents per MWh."""

from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from auctions.dispatch_2002.calc.case import DispatchCase
from auctions.dispatch_2002.calc.chain import LINKS, NATIONAL
from auctions.dispatch_2002.calc.tolls import toll_table
from portal.exact import rounded

LOSS_STEP_KW = 5_000
SIGNS = {"southward": 1, "northward": -1}


class FlowBlock(NamedTuple):
    """One step of a link's cost in one direction: flow from `start_kw` to `end_kw` costs `price_cents` a MWh."""

    link: int
    """Its place in `LINKS`."""
    sign: int
    """1 north to south, −1 south to north."""
    start_kw: int
    end_kw: int
    price_cents: int

    def used(self, flow_kw: int) -> int:
        """How much of the step a flow on its link takes."""
        return max(0, min(self.sign * flow_kw, self.end_kw) - self.start_kw)


def marginal_loss_cents(r_pu: float, flow_kw: Fraction, loss_price_cents: int) -> int:
    """The worth of what one more MW loses at this flow: the slope of r·F²/100, at the price of losses."""
    return rounded(2 * Fraction(str(r_pu)) * flow_kw / 100_000 * loss_price_cents)


def steps_by_period(case: DispatchCase) -> dict[int, list[FlowBlock]]:
    """The cost steps of every link in each period: tolls and losses on the ties, and the countries' CVT curves."""
    limits = {
        (row.link, sign): int(limit)
        for row in case.links.itertuples()
        for sign, limit in ((1, row.southward_limit_kw), (-1, row.northward_limit_kw))
        if not pd.isna(limit)
    }
    ties = _tie_steps(case, limits)
    steps = {period: list(ties) for period in case.periods}
    reached: dict[tuple[int, str, str], int] = {}
    for row in case.curve_steps().itertuples():
        link, sign, curve = NATIONAL[row.area], SIGNS[row.direction], (row.period, row.area, row.direction)
        start, reached[curve] = reached.get(curve, 0), min(row.up_to_kw, limits.get((link.name, sign), row.up_to_kw))
        if row.period in steps and reached[curve] > start:
            steps[row.period].append(FlowBlock(LINKS.index(link), sign, start, reached[curve], row.price_cents))
    return steps


def _tie_steps(case: DispatchCase, limits: dict[tuple[str, int], int]) -> list[FlowBlock]:
    """The cost steps of the ties' sections.

    A section costs its toll, plus the marginal losses at the middle of each step.
    """
    resistances = dict(zip(case.links["link"], case.links["r_pu"].fillna(0), strict=True))
    places, steps = {link.name: k for k, link in enumerate(LINKS)}, []
    for section in toll_table(case.tolls).sections.itertuples():
        r_pu = resistances.get(section.link, 0)
        for sign in SIGNS.values():
            limit = limits.get((section.link, sign), section.capacity_kw)
            for start, end in pairwise([*range(0, limit, LOSS_STEP_KW if r_pu else max(limit, 1)), limit]):
                losses = marginal_loss_cents(r_pu, Fraction(start + end, 2), case.loss_price_cents or 0)
                steps.append(FlowBlock(places[section.link], sign, start, end, section.toll_cents + losses))
    return steps
