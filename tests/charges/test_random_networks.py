"""What must hold of any day, tried on seeded random networks."""

import random
from dataclasses import replace
from datetime import date

from hypothesis import given, settings
from hypothesis import strategies as st

from portal.market import AREAS, TRANSFER_LIMITS
from portal.rulesets import rule_set
from portal.tables import day as tables
from portal.tables.case import DayCase
from settlement.daily.calc.run import run_day
from tests.sweeps import tries

SEEDS = st.integers(0, 10**6)


def random_case(seed):
    draw = random.Random(seed)
    day = draw.choice([date(2019, 5, 6), date(2021, 2, 3)])
    nodes = [f"N{k}" for k in range(draw.randint(3, 9))]
    ends = [(draw.choice(nodes[:k]), nodes[k]) for k in range(1, len(nodes))]
    ends += [tuple(draw.sample(nodes, 2)) for _ in range(3)]
    lines = [
        (*pair, str(k), draw.choice([0, 0.005, 0.02]), draw.uniform(0.02, 0.2), draw.choice([None, 25_000, 80_000]))
        for k, pair in enumerate(ends)
    ]
    rights, contracts, declarations, offers = [], [], [], []
    for k in range(3):
        (source, sink), kw = draw.sample(nodes, 2), draw.randint(5_000, 40_000)
        rights.append((f"DF{k}", f"S{k}", source, sink, kw, date(draw.choice([2018, 2021]), 1, 1), 500_000))
        contracts.append((f"CF{k}", "CF", f"S{k}", source, f"B{k}", sink, f"DF{k}", draw.choice(["seller", "buyer"])))
        declarations.append((0, f"CF{k}", kw, draw.randint(0, kw)))
        offers.append((0, f"F{k}", 1, f"S{k}", source, "injection", kw, draw.randint(0, 9000), f"CF{k}"))
    source, sink = draw.sample(nodes, 2)
    contracts.append(("NF", "CNFFF", "S", source, "B", sink, "", "buyer"))
    declarations.append((0, "NF", 9_000, 0))
    offers.append((0, "T", 1, "B", source, "transmission", 9_000, draw.randint(0, 3000), "NF"))
    for k in range(14):
        side, price = draw.choice(["injection", "withdrawal"]), draw.randint(-500, 15_000)
        offers.append((0, f"O{k}", 1, f"A{k % 4}", draw.choice(nodes), side, draw.randint(1, 50_000), price))
    limits = [(name, 0, -draw.randint(0, 30_000), draw.randint(0, 30_000), "ELS") for name in TRANSFER_LIMITS]
    return DayCase(
        day,
        rule_set(day),
        nodes=tables.NODES.frame((node, "", draw.choice(AREAS[:3])) for node in nodes),
        lines=tables.LINES.frame(lines),
        outages=tables.OUTAGES.frame((*line[:3], 0, 0, True) for line in draw.sample(lines, 2)),
        limits=tables.LIMITS.frame(draw.sample(limits, 6)),
        national=tables.NATIONAL.frame((0, node, draw.randint(1, 9_000), draw.randint(0, 9_000)) for node in nodes),
        rights=tables.RIGHTS.frame(rights),
        contracts=tables.CONTRACTS.frame(contracts),
        declarations=tables.DECLARATIONS.frame(declarations),
        offers=tables.OFFERS.frame(offers),
    )


@settings(max_examples=tries(12, 100), derandomize=True, deadline=None, database=None)
@given(SEEDS)
def test_the_books_balance_and_rounding_is_worth_a_few_kilowatts_at_most(seed):
    results = run_day(random_case(seed))
    charges, cvt = results.charges, results.cvt.set_index("line")["net_cents"]
    assert charges.loc[charges["concept"] != "REFUND", "amount_cents"].sum() == cvt.sum()
    assert abs(cvt["ROUNDING"]) <= 10 + results.predispatch.prices["price_cents"].abs().max() * 0.005
    assert results.carn["amount_cents"].sum() == results.carn_periods["carn_cents"].sum()


@settings(max_examples=tries(3, 30), derandomize=True, deadline=None, database=None)
@given(SEEDS)
def test_the_order_of_rows_changes_no_byte(seed):
    case = random_case(seed)
    names = [schema.name for schema in tables.INPUTS if schema is not tables.GUARANTEES]
    shuffled = replace(case, **{name: getattr(case, name).sample(frac=1, random_state=seed) for name in names})
    assert run_day(shuffled).files({}) == run_day(case).files({})
