"""An invented day for the 2002 dispatch. Only the nodes, links and tolls are the regulation's."""

from datetime import date, timedelta
from typing import Any

import numpy as np

from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.chain import NATIONAL, STATIONS, SUBSTATIONS
from auctions.dispatch_2002.calc.tolls import printed_inputs
from portal.market import AREAS, PERIODS
from portal.rulesets import RTMER_2002
from portal.sample.grid import LOAD_SHAPE
from portal.tables.settings import SETTINGS_FILE, to_toml
from portal.tables.write import to_csv

_NOTICE = """\
An invented day for the rule set rtmer-2002: its agents, bids, CVT curves, limits and resistances are not real.
The 14 nodes, the 13 links and the tolls are those of the transitional rules of 2002, annexes F and H.
"""
_PEAK_CENTS = {"GUA": 5200, "ELS": 7400, "HON": 8300, "NIC": 7900, "CRI": 4300, "PAN": 5600}
_BLOCKS = ((0, 5, 0.6), (6, 17, 1.0), (18, 21, 1.4), (22, 23, 0.6))
_R_PU_PER_KM = 0.00013
LOSS_PRICE_CENTS = 6000


def sample_files(day: date, seed: int = 0) -> dict[str, bytes]:
    random, monday = np.random.default_rng([seed, day.toordinal()]), day - timedelta(days=day.weekday())
    curves = [
        (monday, area, first, last, direction, mw * 1000, round(level * cents))
        for area in NATIONAL
        for first, last, level in _BLOCKS
        for direction, base in zip(tables.DIRECTIONS, random.integers(-40, 140, 2), strict=True)
        for mw, cents in ((20, base), (40, base + 110), (60, base + 270))
    ]
    links = [(row.link, 100_000, 100_000, round(row.km * _R_PU_PER_KM, 5)) for row in printed_inputs().itertuples()]
    frames = {tables.BIDS: _bids(random), tables.CURVES: curves, tables.LINK_DATA: links}
    return {
        SETTINGS_FILE: to_toml({"date": day, "rules": RTMER_2002, "loss_price": LOSS_PRICE_CENTS // 100}),
        "README.txt": _NOTICE.encode(),
        **{f"{schema.name}.csv": to_csv(schema, schema.frame(rows)) for schema, rows in frames.items()},
    }


def _bids(random: np.random.Generator) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    for period in PERIODS:
        for node in SUBSTATIONS:
            area = STATIONS[node].area
            cost, number = _PEAK_CENTS[area] * (0.4 + 0.6 * LOAD_SHAPE[period] / 100), AREAS.index(area) + 1
            for side, agent, markup in (("injection", "GDEMO01", 1.06), ("withdrawal", "DDEMO01", 0.94)):
                for block in (1, 2):
                    price = round(cost * markup**block * random.uniform(0.97, 1.03))
                    kw = int(random.integers(12, 36)) * 1000
                    rows.append(
                        (period, f"{node}-{side[0].upper()}{block}", f"{number}{agent}", side, node, "", kw, price)
                    )
        rows.append((period, "PORTEO-1", "1CDEMO01", "transmission", "GES", "PAV", 15_000, 2400))
        rows.append((period, "PORTEO-2", "6CDEMO01", "transmission", "PRO", "MSY", 10_000, 1100))
    return rows
