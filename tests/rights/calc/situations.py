"""Small auctions to reason about by hand, and seeded random ones."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

from auctions.rights.calc.case import AuctionCase, Terms
from auctions.rights.calc.inputs import AREA_LIMITS, BIDS, CAPACITIES, DIRECTIONS, EXISTING_RIGHTS
from auctions.rights.calc.run import PreparedAuction
from portal.market import AREAS, TRANSFER_LIMITS
from portal.rulesets import rule_set
from portal.tables.day import LINES, NODES

CALLED_ON, JANUARY, FEBRUARY = date(2020, 11, 3), date(2021, 1, 1), date(2021, 2, 1)
TERMS = Terms(CALLED_ON, JANUARY, 1, rule_set(CALLED_ON))


def kw(mw):
    return round(mw * 1000)


def bid(code, source, sink, mw, usd_per_mw, agent=None, **more):
    row = {"bid": code, "agent": agent or f"agent-{code}", "injection_node": source, "withdrawal_node": sink}
    return row | {"kw": kw(mw), "amount_cents": round(mw * usd_per_mw * 100)} | more


def chain(bids, capacities=None, existing=(), r_pu=0.0, line_mw=None, **terms):
    """One node in each area, named after it, on a single path from Guatemala to Panama."""
    terms = replace(TERMS, **terms)
    return AuctionCase(
        terms,
        NODES.frame((area, area, area) for area in AREAS),
        LINES.frame((a, b, "1", r_pu, 0.1, line_mw and kw(line_mw)) for a, b in pairwise(AREAS)),
        BIDS.frame(bids),
        EXISTING_RIGHTS.frame(
            (month, code, source, sink, kw(mw), *more)
            for month in terms.calendar
            for code, source, sink, mw, *more in existing
        ),
        CAPACITIES.frame(
            (month, name, kw(low), kw(high))
            for month in terms.calendar
            for name, (low, high) in (capacities or {}).items()
        ),
    )


def cleared(case, month=JANUARY):
    """A month that must pass the verification."""
    result = PreparedAuction(case).month(month)
    assert [finding.en for finding in result.verdict.findings] == []
    return result


def awards(case, month=JANUARY):
    """Each bid's MW and payment in USD."""
    rows = cleared(case, month).cleared.allocations
    return {row.bid: (row.kw / 1000, row.payment_cents / 100) for row in rows.itertuples()}


def random_auction(seed, lossy=True, extras=True):
    """A meshed network with couplers, parallel circuits and tight limits. `extras`: sales, DFPP, area limits."""
    random = np.random.default_rng(seed)
    size = int(random.integers(1, 4))
    nodes = [(f"{area}{k}", "", area) for area in AREAS for k in range(size)]
    codes = [node[0] for node in nodes]
    near = random.integers(0, len(codes) - 2, 2 * size)
    pairs = [*pairwise(codes), *((codes[k], codes[k + int(random.integers(1, 3))]) for k in near)]
    lines = []
    for circuit, (a, b) in enumerate(pairs):
        x = 0.0001 if random.random() < 0.05 else random.uniform(0.02, 0.2)
        limit = None if random.random() < 0.3 else kw(random.uniform(40, 300))
        lines.append((a, b, str(circuit), x * random.choice([0, 0.05, 0.15, 0.3]), x, limit))

    def path():
        return [str(code) for code in random.choice(codes, 2, replace=False)]

    existing = [(JANUARY, f"R{k}", *path(), kw(random.uniform(5, 70))) for k in range(random.integers(0, 4))]
    bids = []
    for k in range(random.integers(1, 25)):
        price = random.choice([0, 1000, random.uniform(10, 9000)], p=[0.04, 0.16, 0.8])
        kind = "DFPP" if extras and random.random() < 0.15 else "DF"
        bids.append(bid(f"B{k}", *path(), int(random.integers(1, 80)), price, kind=kind))
    for _, code, source, sink, held in existing if extras and random.random() < 0.4 else ():
        bids.append(bid(f"S{code}", source, sink, held / 1000, random.uniform(0, 4000), kind="sale", right=code))
    capacities = [
        (JANUARY, name, -kw(random.uniform(20, 250)), kw(random.uniform(20, 250)) * (random.random() > 0.04))
        for name in TRANSFER_LIMITS
    ]
    own = [(JANUARY, a, way, *map(kw, random.uniform(30, 250, 3))) for a in AREAS for way in DIRECTIONS if extras]
    terms = replace(TERMS, allow_sales=True, allow_financial_rights=True, price_group_limits=bool(seed % 2))
    return AuctionCase(
        replace(terms, loss_factor=float(random.choice([0.01, 0.05, 0.1, 0.3])) * lossy),
        NODES.frame(nodes),
        LINES.frame(lines),
        BIDS.frame(bids),
        EXISTING_RIGHTS.frame(existing),
        CAPACITIES.frame(capacities),
        AREA_LIMITS.frame(own),
    )
