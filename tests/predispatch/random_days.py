"""Small, awkward days: ties, zero limits, islands, couplers, negative reactances, zero and negative prices."""

import random
from datetime import date

from portal.market import AREAS, TRANSFER_LIMITS
from portal.rulesets import rule_set
from portal.tables import day
from portal.tables.case import DayCase


def random_day(seed, periods=4, convex=False, most_nodes=24):
    """With `convex`: positive prices, a bid for every non-firm contract, and none of their flexibility offers."""
    rng = random.Random(seed)
    nodes = [f"N{k}" for k in range(rng.randint(2, most_nodes))]
    areas = sorted(rng.choices(range(6), k=len(nodes)))
    lines = _lines(rng, nodes)
    contracts, rights = [], []
    for k in range(rng.randint(0, 7)):
        source, sink, firm = rng.choice(nodes), rng.choice(nodes), rng.random() < 0.5
        right = f"R{k}" if firm else ""
        contracts.append((f"C{k}", "CF" if firm else "CNFFF", f"S{k}", source, f"B{k}", sink, right, "buyer"))
        if firm:
            rights.append((right, f"S{k}", source, sink, 200_000, date(2020, 11, 3), 100_000))
    rows = {name: [] for name in ("outages", "limits", "national", "declarations", "offers")}
    for period in range(periods):
        _add_network_state(rng, rows, period, nodes, lines)
        _add_trade(rng, rows, period, nodes, contracts, convex)
    when = rng.choice([date(2021, 1, 15), date(2021, 1, 15), date(2019, 3, 1)])
    rows |= {"lines": lines, "contracts": contracts, "rights": rights}
    rows["nodes"] = [(node, "", AREAS[area], 230) for node, area in zip(nodes, areas, strict=True)]
    tables = {schema.name: schema.frame(rows[schema.name]) for schema in day.INPUTS if schema.name in rows}
    return DayCase(when, rule_set(when), **tables)


def _lines(rng, nodes):
    lossless, limited = rng.choice([0, 0, 0.2, 1]), rng.choice([0, 0.3, 1])
    pairs = [(nodes[rng.randrange(max(k - 3, 0), k)], nodes[k]) for k in range(1, len(nodes))]
    tree = len(pairs)
    pairs += [tuple(rng.sample(nodes, 2)) for _ in range(rng.randint(0, len(nodes) // 2 + 1))]
    lines = []
    for k, (start, end) in enumerate(pairs):
        x = rng.choice([0.1, 0.1, 0.0001, *(rng.uniform(0.02, 0.3) for _ in range(7))])
        r = 0 if rng.random() < lossless or x < 0.01 else round(x * rng.uniform(0.02, 0.3), 5)
        if k < tree and rng.random() < 0.05:
            x, r = -0.0037, 0
        limit = rng.choice([10, 20, 50, 50, 100, 200]) * 1000 if rng.random() < limited else None
        lines.append((start, end, str(k), r, round(x, 5), limit))
    return lines


def _add_network_state(rng, rows, period, nodes, lines):
    for line in rng.sample(lines, min(rng.choice([0, 0, 1, 3]), len(lines))):
        derating = [rng.choice([None, 0, 10, 5_000]) for _ in range(2)]
        rows["outages"].append((*line[:3], period, period, rng.random() < 0.7, *derating))
    for name in rng.sample(TRANSFER_LIMITS, rng.choice([0, 2, 5, 12])):
        least, most = (rng.choice([0, 10, 30, 50, 100, 300]) * 1000 for _ in range(2))
        rows["limits"].append((name, period, -least, most, rng.choice(AREAS), False, ""))
    if rng.random() < 0.5:
        for node in nodes:
            generation, demand = (rng.randint(0, 50_000) * (rng.random() < 0.6) for _ in range(2))
            rows["national"].append((period, node, generation, demand))


def _add_trade(rng, rows, period, nodes, contracts, convex):
    round_figures = rng.random() < 0.5
    low, high = (10, 120) if convex else rng.choice([(10, 120), (10, 120), (0, 20), (-40, 60), (-60, -10), (0, 3000)])

    def size():
        if round_figures:
            return rng.choice([10, 10, 20, 30, 50]) * 1000
        return rng.randint(1, rng.choice([5, 80_000, 80_000]))

    def cents():
        return rng.randrange(low, high + 1, 10) * 100 if round_figures else rng.randint(low * 100, high * 100)

    def offer(code, agent, node, side, contract="", price=cents):
        for block in range(rng.randint(1, 3)):
            rows["offers"].append((period, code, block, agent, node, side, size(), price(), contract))

    for k in range(rng.choice([0, 1, 3, 8, 20, 40])):
        offer(f"O{k}", f"A{k % 5}", rng.choice(nodes), rng.choice(["injection", "withdrawal"]))
    for code, kind, seller, source, buyer, sink, _, _ in contracts:
        declared = size()
        required = rng.choice([declared, declared, declared // 2, 0]) if kind == "CF" else 0
        rows["declarations"].append((period, code, declared, required))
        if kind == "CF":
            if rng.random() < 0.9:
                offer(f"{code}-I", seller, source, "injection", code)
            if rng.random() < 0.3:
                offer(f"{code}-R", buyer, sink, "withdrawal", code)
            continue
        if convex or rng.random() < 0.5:
            offer(f"{code}-T", buyer, source, "transmission", code, lambda: rng.choice([0, 500, 1000, cents()]))
        if not convex and rng.random() < 0.3:
            agent, node = rng.choice([(seller, source), (buyer, sink)])
            offer(f"{code}-X", agent, node, rng.choice(["injection", "withdrawal"]), code)
