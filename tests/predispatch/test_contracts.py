"""Firm and non-firm contracts in the predispatch, worked by hand."""

import pytest

from tests.predispatch.situations import Cleared, bid, buy, column, firm, line, non_firm, outage, sell

LINE, TIGHT = line("A", "B"), line("A", "B", 30)
BOTH_ENDS = [sell("G", "A", 200, 20), buy("DA", "A", 100, 500), sell("H", "B", 200, 50), buy("DB", "B", 100, 500)]


def energies(cleared, contract):
    return [column(cleared.day.commitments, "contract", field)[contract] for field in ("injected_kw", "withdrawn_kw")]


@pytest.mark.parametrize(("own_price", "injected", "price"), [(10, 40, 30), (35, 0, 30)])
def test_required_energy_is_withdrawn_whoever_supplies_it(own_price, injected, price):
    cleared = Cleared(LINE, firm("F", "A", "B", 40), sell("X", "A", 40, own_price, "F"), sell("G", "B", 99, 30))
    assert (energies(cleared, "F"), cleared.prices["B"]) == ([injected, 40], price)


def test_a_firm_buyer_may_buy_what_is_declared_and_not_required():
    cleared = Cleared(LINE, firm("F", "A", "B", 25, declared=40), buy("X", "B", 99, 70, "F"), sell("G", "A", 99, 30))
    assert energies(cleared, "F") == [0, 40]


@pytest.mark.parametrize(("settings", "price"), [({}, 2445), ({"shortfall_price": 900}, 900)])
def test_required_energy_that_cannot_be_served_is_a_shortfall_at_its_price(settings, price):
    cleared = Cleared(LINE, firm("F", "A", "B", 40), firm("K", "A", "B", 20), sell("G", "A", 45, 30), **settings)
    assert (cleared.shortfalls, cleared.prices) == ({"F": 10, "K": 5}, {"A": price, "B": price})
    assert energies(cleared, "F") == [0, 30]
    assert "15.000 MW of required energy could not be served" in cleared.warnings[0]


def test_the_penalty_reaches_no_price_while_everything_is_served():
    cleared = Cleared(LINE, firm("F", "A", "B", 40), sell("X", "A", 40, 30, "F"))
    assert (cleared.shortfalls, cleared.prices) == ({}, {"A": 30, "B": 30})


def test_losses_that_nobody_offers_to_supply_go_unserved():
    cleared = Cleared(line("A", "B", r=0.04), firm("F", "A", "B", 102), sell("X", "A", 102, 30, "F"))
    assert (cleared.shortfalls, cleared.prices["B"]) == ({"F": 4}, 2445)


def test_a_non_firm_contract_runs_the_blocks_that_pay_the_price_difference():
    bids = [bid("T", "A", 10, 30.01, "N"), bid("T", "A", 10, 29.99, "N", block=2)]
    cleared = Cleared(TIGHT, BOTH_ENDS, non_firm("N", "A", "B", 20), bids)
    assert (cleared.declared, energies(cleared, "N"), cleared.prices) == ({"N": 10}, [10, 10], {"A": 20, "B": 50})


def test_a_transmission_bid_at_the_margin_sets_the_price_difference():
    offers = [sell("G", "A", 200, 20), buy("D", "A", 100, 500), bid("T", "A", 50, 12, "N")]
    cleared = Cleared(TIGHT, offers, non_firm("N", "A", "B", 50))
    assert (cleared.declared, cleared.prices, cleared.shadow) == ({"N": 30}, {"A": 20, "B": 32}, {"A-B-1": 12})


def test_a_non_firm_contract_sends_no_more_than_it_declared():
    assert Cleared(TIGHT, BOTH_ENDS, non_firm("N", "A", "B", 8), bid("T", "A", 20, 99, "N")).declared == {"N": 8}


def test_a_non_firm_contracts_flexibility_is_no_larger_than_what_it_sends():
    offers = [bid("T", "A", 6, 99, "N"), bid("T", "A", 14, 1, "N", block=2), buy("X", "A", 20, 90, "N")]
    cleared = Cleared(TIGHT, BOTH_ENDS, non_firm("N", "A", "B", 20), offers)
    assert (cleared.awards["X"], energies(cleared, "N")) == (6, [0, 6])


def test_a_contract_with_no_bid_runs_in_full_whatever_the_price_difference():
    cleared = Cleared(TIGHT, BOTH_ENDS, non_firm("N", "A", "B", 20))
    assert (cleared.declared, cleared.awards["G"], cleared.prices) == ({"N": 20}, 110, {"A": 20, "B": 50})


def test_a_contract_with_no_bid_runs_on_the_counterflow_that_offers_can_give():
    cleared = Cleared(TIGHT, BOTH_ENDS, non_firm("N", "A", "B", 70))
    assert (cleared.declared, cleared.awards["G"], cleared.awards["H"]) == ({"N": 70}, 60, 140)


def test_contracts_with_no_bid_are_cut_pro_rata_and_do_not_set_the_price():
    contracts = non_firm("M", "A", "B", 40) + non_firm("N", "A", "B", 20) + non_firm("FREE", "A", "C", 7)
    cleared = Cleared(TIGHT, line("A", "C"), contracts, sell("G", "A", 200, 20), buy("D", "A", 100, 500))
    assert (cleared.declared, cleared.prices) == ({"M": 20, "N": 10, "FREE": 7}, {"A": 20, "B": 20, "C": 20})


def test_a_contract_with_no_bid_is_cut_before_a_firm_one():
    cleared = Cleared(TIGHT, firm("F", "A", "B", 25), sell("X", "A", 25, 20, "F"), non_firm("N", "A", "B", 20))
    assert (cleared.declared, cleared.shortfalls) == ({"F": 25, "N": 5}, {})


@pytest.mark.parametrize("bids", [[], [bid("T", "A", 20, 5, "N")]])
def test_a_non_firm_contract_between_islands_stands_still(bids):
    assert Cleared(LINE, outage("A", "B"), BOTH_ENDS, non_firm("N", "A", "B", 20), bids).declared == {"N": 0}


def test_a_transfer_whose_losses_nobody_supplies_is_held_and_reported():
    cleared = Cleared(line("A", "B", r=0.04), non_firm("N", "A", "B", 20), bid("T", "A", 20, 5, "N"))
    assert (cleared.declared, cleared.flows) == ({"N": 0}, {"A-B-1": 0})
    assert "no offer can supply the losses" in cleared.warnings[0]


def test_a_contract_with_no_bid_may_not_add_to_a_shortfall_through_its_losses():
    parts = [*firm("F", "A", "B", 102), sell("X", "A", 102, 30, "F"), *non_firm("N", "A", "B", 20)]
    cleared = Cleared(line("A", "B", r=0.04), parts)
    assert (cleared.declared["N"], cleared.shortfalls, cleared.prices["B"]) == (0, {"F": 4}, 2445)
