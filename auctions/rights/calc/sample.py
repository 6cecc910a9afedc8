"""Invented auctions on the sample network. No agent, bid, study or price here is real."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from auctions.rights.calc.case import AuctionCase, Terms
from auctions.rights.calc.inputs import BIDS, DIRECTIONS, EXISTING_RIGHTS, MONTHLY_PRICES, SCENARIOS, STUDIES
from portal.market import AREAS
from portal.months import add_months
from portal.sample import AGENTS
from portal.sample.grid import enlarged_network

_LEVEL_USD = dict(zip(AREAS, (62, 74, 78, 82, 70, 66), strict=True))
_EXISTING = (("DF-A", "1124", "28161", 35_000), ("DF-B", "50100", "4750", 25_000))


def invented_auction(terms: Terms, bids: int, seed: int = 0, rings: int = 0) -> AuctionCase:
    """An auction with that many invented bids.

    `rings` enlarges the network, as in `enlarged_network`. Two rights exist in the first six months.
    """
    random, (nodes, lines) = np.random.default_rng(seed), enlarged_network(rings)
    return AuctionCase(
        terms,
        nodes,
        lines,
        studies=invented_studies(terms.calendar, random),
        bids=invented_bids(nodes, terms.hours, bids, random),
        existing_rights=EXISTING_RIGHTS.frame((month, *row) for month in terms.calendar[:6] for row in _EXISTING),
    )


def invented_studies(months: Sequence[date], random: np.random.Generator) -> pd.DataFrame:
    """The study of the year before, for each month."""
    usual = {(area, way): random.integers(17, 30, 3) for area in AREAS for way in DIRECTIONS}
    return STUDIES.frame(
        (add_months(month, -12), area, way, scenario, *((tens + random.integers(-2, 3, 3)) * 10_000).tolist())
        for month in months[:12]
        for (area, way), tens in usual.items()
        for scenario in SCENARIOS
    )


def invented_bids(nodes: pd.DataFrame, hours: int, count: int, random: np.random.Generator) -> pd.DataFrame:
    """Bids in both directions, most of them from the cheaper area to the dearer."""
    of_area = {area: sorted(codes) for area, codes in nodes.groupby("area")["node"]}
    rows = []
    for number in range(1, count + 1):
        ends = sorted(random.choice(AREAS, 2, replace=False), key=_LEVEL_USD.__getitem__)
        origin, destination = ends if random.random() < 0.8 else ends[::-1]
        agents = [agent.code for agent in AGENTS if agent.area == origin]
        source, sink, agent = (
            own[random.integers(len(own))] for own in (of_area[origin], of_area[destination], agents)
        )
        mw, cents = 5 * int(random.integers(1, 9)), int(random.integers(30, 1200))
        rows.append((f"B{number:03d}", agent, source, sink, mw * 1000, mw * hours * cents))
    return BIDS.frame(rows)


def invented_monthly_prices(nodes: pd.DataFrame, months: Sequence[date], random: np.random.Generator) -> pd.DataFrame:
    """Mean prices, dearest at the end of the dry season."""
    codes = nodes["node"].tolist()
    level = 7000 + (100 * nodes["area"].map(_LEVEL_USD).to_numpy() - 7000) / 4 + random.integers(-30, 31, len(nodes))
    rows = []
    for month in months:
        season = 1 + 0.18 * np.cos((month.month - 4) * np.pi / 6) + random.normal(0, 0.02)
        rows += [(month, node, int(cents)) for node, cents in zip(codes, level * season, strict=True)]
    return MONTHLY_PRICES.frame(rows)
