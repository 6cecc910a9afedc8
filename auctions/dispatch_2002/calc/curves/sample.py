"""An invented week for computing CVT curves: three countries of three nodes each."""

from datetime import date
from typing import Any

from auctions.dispatch_2002.calc.chain import NATIONAL, STATIONS
from auctions.dispatch_2002.calc.curves import tables
from portal.tables.day import LINES, NODES
from portal.tables.schema import Schema
from portal.tables.settings import SETTINGS_FILE, to_toml
from portal.tables.write import to_csv

_NOTICE = "An invented week: its networks, demands, units and costs are not real. Only the substations' names are.\n"
_BLOCKS = ((0, 17, 70), (18, 23, 100))
_COUNTRIES = {"ELS": (300, 4100, 7400), "NIC": (240, 7900, 6200), "CRI": (330, 2600, 4300)}
"""Each one's peak in MW, and the costs in cents of its northern and its southern unit."""


def sample_files(day: date) -> dict[str, bytes]:
    rows: dict[Schema, list[tuple[Any, ...]]] = {NODES: [], LINES: [], tables.DEMAND: [], tables.UNITS: []}
    for area, (peak, *costs) in _COUNTRIES.items():
        north, south, city = NATIONAL[area].north, NATIONAL[area].south, f"{area}-CIUDAD"
        rows[NODES] += [(end, STATIONS[end].name.es, area, 230) for end in (north, south)]
        rows[NODES].append((city, "Ciudad inventada", area, 230))
        rows[LINES] += [(end, city, "1", 0.01, 0.07, 220_000) for end in (north, south)]
        rows[LINES].append((north, south, "1", 0.02, 0.14, 110_000))
        rows[tables.DEMAND] += [(first, last, city, peak * percent * 10) for first, last, percent in _BLOCKS]
        plants = zip((north, south, city), (250_000, 250_000, 120_000), (*costs, 9500), strict=True)
        rows[tables.UNITS] += [(f"DEMO-{node}", node, kw, cents) for node, kw, cents in plants]
    return {
        SETTINGS_FILE: to_toml({"date": day, "step_mw": 50, "up_to_mw": 150}),
        "README.txt": _NOTICE.encode(),
        **{f"{schema.name}.csv": to_csv(schema, schema.frame(own)) for schema, own in rows.items()},
    }
