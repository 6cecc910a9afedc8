"""What must hold of any day. `python -m tests.predispatch.properties FIRST LAST` tries each on that range of seeds."""

import json
import random
import sys
from dataclasses import replace
from datetime import date
from hashlib import sha256
from unittest.mock import patch

import pandas as pd

from auctions.predispatch.calc import clearing, price_takers
from auctions.predispatch.calc.optimum import newton, trial
from auctions.predispatch.calc.run import predispatch
from portal.sample.days import invented_day
from portal.tables.day import INPUTS, OFFERS
from portal.tables.write import to_csv
from tests.predispatch.random_days import random_day

NODE_COLUMNS = ("node", "from_node", "to_node", "injection_node", "withdrawal_node")
AGENT_COLUMNS = ("agent", "seller", "buyer", "holder")


def small_day(seed, **options):
    return random_day(seed, periods=3, most_nodes=8, **options)


def tied_day(seed):
    """Two periods on the regional network, with prices in steps of 25 USD, closed limits and contracts with no bid.

    An even seed has no losses.
    """
    rng = random.Random(seed)
    case = invented_day(date(2021, 1, 15), seed=seed, periods=sorted(rng.sample(range(24), 2)))
    offers = case.offers[case.offers["side"] != "transmission"]
    limits, tight = case.limits.copy(), [rng.random() < 0.3 for _ in range(len(case.limits))]
    limits.loc[tight, ["min_kw", "max_kw"]] = [-(kw := rng.choice([0, 5_000, 30_000])), kw]
    lines = case.lines.assign(r_pu=case.lines["r_pu"] * (seed % 2))
    return replace(
        case, lines=lines, limits=limits, offers=offers.assign(price_cents=offers["price_cents"] // 2500 * 2500)
    )


def figures(day, original=lambda name: name):
    """Every price, energy and shadow price of a day, by period and name."""

    def limit(name):
        return "-".join(map(original, name.split("-")))

    found = {}
    for table, key, name, field in (
        (day.prices, "node", original, "price_cents"),
        (day.awards.assign(offer=day.awards["offer"] + "/" + day.awards["block"].astype(str)), "offer", str, "kw"),
        (day.commitments, "contract", str, "declared_final_kw"),
        (day.shortfalls, "contract", lambda code: f"{code} short", "kw"),
        (day.constraints, "constraint", limit, "shadow_price_cents"),
    ):
        rows = table[["period", key, field]].itertuples(index=False)
        found |= {(period, field, name(code)): value for period, code, value in rows if value}
    return found


def differences(first, second, periods=range(24)):
    keys = sorted(key for key in first.keys() | second.keys() if key[0] in periods)
    return {key: (first.get(key), second.get(key)) for key in keys if first.get(key) != second.get(key)}


def moved_by_renaming(seed):
    case, rng = small_day(seed), random.Random(seed)
    names = {node: f"R{k}" for node, k in zip(case.nodes["node"], rng.sample(range(99), len(case.nodes)), strict=True)}

    def renamed(table):
        nodes = {column: table[column].map(names).astype("str") for column in NODE_COLUMNS if column in table}
        return table.assign(**nodes, **{column: table[column].str[::-1] for column in AGENT_COLUMNS if column in table})

    tables = {s.name: renamed(getattr(case, s.name)) for s in INPUTS if getattr(case, s.name, None) is not None}
    original = {new: old for old, new in names.items()}
    again = figures(predispatch(replace(case, **tables)), lambda name: original.get(name, name))
    return differences(figures(predispatch(case)), again)


def moved_by_weights(seed):
    """The shortfall price and every internal weight, ten times as large, in the periods with no shortfall.

    On an even seed, the leaning of an offer at zero is a tenth as large instead.
    """
    case = small_day(seed)
    usual = predispatch(case)
    with (
        patch.object(newton, "_PENALTIES", [10 * penalty for penalty in newton._PENALTIES]),
        patch.object(price_takers, "_UNMET", 10 * price_takers._UNMET),
        patch.object(trial, "_SPARE", 10 * trial._SPARE),
        patch.object(clearing, "ZERO_PRICE", clearing.ZERO_PRICE * (10 if seed % 2 else 0.1)),
    ):
        heavier = predispatch(replace(case, settings={"shortfall_price": 24_450}))
    return differences(figures(usual), figures(heavier), set(usual.periods) - set(usual.shortfalls["period"]))


def prices_against_a_withdrawal(seed):
    """For a node of each period with trade: its price, and what 1 kW more there costs when it is cleared again.

    The cost of each block's MW is taken before they are rounded to the kW.
    """
    case, rng, costs = small_day(seed, convex=True), random.Random(seed), {}
    case = replace(case, declarations=case.declarations[:0], offers=case.offers[case.offers["contract"] == ""])
    shared = clearing.shared_pro_rata

    def costed(optimum, fixed):
        costs[optimum.programme.grid.period] = optimum.programme.cost @ optimum.x
        return shared(optimum, fixed)

    with patch.object(clearing, "shared_pro_rata", costed):
        day, before = predispatch(case), dict(costs)
        own = day.prices[day.prices["borrowed_from"] == ""]
        asked = {period: rows.iloc[rng.randrange(len(rows))] for period, rows in own.groupby("period")}
        more = OFFERS.frame(
            (k, "MORE", 1, "MORE", row["node"], "withdrawal", 1, 200_000, "") for k, row in asked.items()
        )
        again = predispatch(replace(case, offers=pd.concat([case.offers, more], ignore_index=True)))
    for period in again.awards.query("offer == 'MORE' and kw == 1")["period"]:
        yield asked[period]["price_cents"] / 100, (costs[period] - before[period]) / 0.001 + 2000


def fingerprints(seeds):
    """A hash of each day's tables, to compare between processors."""
    days = {seed: predispatch(tied_day(seed) if seed % 5 < 2 else small_day(seed)) for seed in seeds}
    return {
        str(seed): sha256(b"".join(to_csv(*table) for table in day.tables())).hexdigest() for seed, day in days.items()
    }


if __name__ == "__main__":
    chosen = range(int(sys.argv[1]), int(sys.argv[2]))
    if "--fingerprints" in sys.argv:
        sys.exit(print(json.dumps(fingerprints(chosen))))
    faults = 0
    for number in chosen:
        wrong = [pair for pair in prices_against_a_withdrawal(number) if abs(pair[0] - pair[1]) > 0.05]
        for what, moved in {
            "names": moved_by_renaming(number),
            "weights": moved_by_weights(number),
            "cost": wrong,
        }.items():
            if moved:
                faults += 1
                print(f"seed {number}, {what}: {str(moved)[:300]}")
    sys.exit(bool(faults))
