"""Seeded awkward days: they clear, row order and threads change nothing, and Clarabel finds the same optimum."""

from dataclasses import replace
from datetime import date

import pytest

from auctions.predispatch.calc import run
from auctions.predispatch.calc.optimum import search
from auctions.predispatch.calc.run import predispatch
from portal.sample.days import invented_day
from portal.tables import day as tables
from settlement.daily.calc.run import run_day
from tests.predispatch.conic import SHORTFALL_PRICE, conic_optimum
from tests.predispatch.random_days import random_day
from tests.predispatch.situations import column
from tests.sweeps import tries


def cost_of(case, cleared, period):
    blocks = cleared.awards.merge(case.offers.drop(columns="kw")).query("period == @period")
    cents = blocks["price_cents"].where(blocks["side"] == "injection", -blocks["price_cents"])
    unserved = sum(column(cleared.shortfalls, "contract", "kw", period).values())
    return (blocks["kw"] * cents).sum() / 100_000 + unserved * SHORTFALL_PRICE


@pytest.mark.parametrize("seed", range(tries(6, 12)))
def test_an_awkward_day_clears_and_its_books_balance(seed):
    results = run_day(random_day(seed, periods=6))
    charges = results.charges[results.charges["concept"] != "REFUND"]
    assert charges["amount_cents"].sum() == results.cvt["net_cents"].sum()
    final = results.predispatch.commitments
    assert (final["required_final_kw"] <= final["declared_final_kw"]).all()
    assert final["declared_final_kw"].between(0, final["declared_initial_kw"]).all()


@pytest.mark.parametrize("seed", range(22, 25))
def test_ties_are_broken_the_same_way_in_any_row_order(seed):
    case = random_day(seed)
    names = [schema.name for schema in tables.INPUTS if schema is not tables.GUARANTEES]
    shuffled = replace(case, **{name: getattr(case, name).sample(frac=1, random_state=seed) for name in names})
    assert run_day(shuffled).files({}) == run_day(case).files({})


def test_periods_cleared_side_by_side_give_the_same_files(monkeypatch):
    case = invented_day(date(2021, 1, 15), periods=range(6))
    in_turn = run_day(case).files({})
    monkeypatch.setattr(run, "_SHARED_FROM_NODES", 0)
    assert run_day(case).files({}) == in_turn


@pytest.mark.parametrize(("seeds", "as_if_large_and_hard"), [(range(12), False), (range(12, 20), True)])
def test_the_optimum_is_clarabels_on_random_networks(monkeypatch, seeds, as_if_large_and_hard):
    if as_if_large_and_hard:
        for name, value in {"_LARGE": 0, "_PATIENCE": 1, "_NEW_COLUMNS": 5}.items():
            monkeypatch.setattr(search, name, value)
    compared = 0
    for seed in seeds:
        case = random_day(seed, convex=True, most_nodes=12)
        cleared = predispatch(case)
        for period in cleared.periods:
            reference = conic_optimum(case, cleared.commitments, period)
            if reference and reference.tight:
                # Awards are rounded to the kW, and a kW of shortfall is worth 2.445 USD.
                slack = 0.3 + 1.3 * (cleared.shortfalls["period"] == period).sum()
                assert cost_of(case, cleared, period) == pytest.approx(reference.cost, abs=slack), (seed, period)
                compared += 1
    assert compared >= 2.5 * len(seeds)


def test_prices_are_clarabels_on_the_regional_network():
    case = replace(invented_day(date(2021, 1, 15), periods=[2, 19]), outages=tables.OUTAGES.frame())
    cleared = predispatch(case)
    for period in cleared.periods:
        reference = conic_optimum(case, cleared.commitments, period)
        assert reference.tight
        assert column(cleared.prices, "node", "price_cents", period) == pytest.approx(reference.prices, abs=0.011)
