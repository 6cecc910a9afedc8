"""One invented day, as a case."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from portal.market import PERIODS
from portal.rulesets import rule_set
from portal.sample import grid, incidents, offers
from portal.sample.participants import sample_contracts, sample_rights
from portal.tables import day as schemas
from portal.tables.case import DayCase
from portal.tables.schema import Schema

SIZES = {"small": (0, 0), "full": (1, 4_000), "tenfold": (11, 40_000)}
"""For each size: the rings of 69 kV nodes under each network node, and the small offers in each period."""


def invented_day(
    day: date,
    *,
    seed: int = 0,
    size: str = "small",
    periods: Iterable[int] = PERIODS,
    rules: str | None = None,
    seasonal: bool = False,
) -> DayCase:
    """A complete day's case of invented offers, contracts and limits, in one of `SIZES`.

    The same arguments give the same day, and a subset of periods holds the very rows of the whole day. Its
    prices follow the time of year only if it is `seasonal`.
    """
    rules_of_the_day = rule_set(day, rules)
    rings, small_offers = SIZES[size]
    wanted = list(periods)
    random = np.random.default_rng([seed, day.toordinal()])
    nodes, lines = grid.enlarged_network(rings)
    rights, contracts = sample_rights(day), sample_contracts()
    areas = dict(zip(nodes["node"], nodes["area"], strict=True))

    limits = incidents.transfer_limits(day, random)
    costs = offers.marginal_costs(random)
    if seasonal:
        costs = offers.in_season(costs, day)
    declarations, contract_offers = offers.contract_business(contracts, rights, areas, costs, random)
    blocks = [contract_offers, offers.opportunity_offers(costs, random)]
    national = grid.national_schedules(nodes, random)
    if small_offers:
        blocks.append(offers.small_offers(small_offers, nodes, costs, random))

    def table(schema: Schema, frame: pd.DataFrame) -> pd.DataFrame:
        if "period" in frame:
            frame = frame[frame["period"].isin(wanted)].sort_values("period", kind="stable")
        return frame.astype({column.field: column.dtype for column in schema.columns}).reset_index(drop=True)

    return DayCase(
        day,
        rules_of_the_day,
        nodes=table(schemas.NODES, nodes),
        lines=table(schemas.LINES, lines),
        outages=incidents.outages(day),
        limits=table(schemas.LIMITS, limits),
        national=table(schemas.NATIONAL, national),
        rights=rights,
        contracts=contracts,
        declarations=table(schemas.DECLARATIONS, declarations),
        offers=table(schemas.OFFERS, pd.concat(blocks)),
    )
