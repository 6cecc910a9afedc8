"""Awards and nodal prices of opportunity offers, worked by hand."""

import pytest

from tests.predispatch.situations import Cleared, buy, column, limit, line, outage, sell

LINE, LOSSY = line("A", "B"), line("A", "B", r=0.04)
STACK = [sell("CHEAP", "A", 50, 20), sell("DEAR", "A", 50, 60)]


def parts(cleared, node):
    row = cleared.day.prices.set_index("node").loc[node]
    return [row[f"{part}_cents"] / 100 for part in ("energy", "loss", "congestion")]


def test_the_block_accepted_in_part_sets_the_price():
    cleared = Cleared(LINE, STACK, buy("D", "B", 70, 100))
    assert (cleared.awards, cleared.prices) == ({"CHEAP": 50, "DEAR": 20, "D": 70}, {"A": 60, "B": 60})
    assert cleared.day.awards.query("marginal")["offer"].tolist() == ["DEAR"]


def test_a_purchase_sets_the_price_when_it_is_the_one_cut():
    cleared = Cleared(LINE, STACK, buy("D", "B", 70, 45))
    assert (cleared.awards, cleared.prices) == ({"CHEAP": 50, "D": 50}, {"A": 45, "B": 45})


@pytest.mark.parametrize(("demand", "value", "price"), [(49.999, 100, 20), (50, 100, 60), (50, 45, 45), (100, 99, 99)])
def test_at_a_blocks_edge_the_price_is_that_of_one_more_megawatt_hour(demand, value, price):
    assert Cleared(LINE, STACK, buy("D", "B", demand, value)).prices == {"A": price, "B": price}


def test_a_line_exactly_full_prices_the_next_megawatt_hour_behind_it():
    cleared = Cleared(line("A", "B", 30), STACK, sell("LOCAL", "B", 50, 80), buy("D", "B", 30, 100))
    assert (cleared.awards, cleared.prices) == ({"CHEAP": 30, "D": 30}, {"A": 20, "B": 80})


def test_a_period_with_no_trade_is_priced_at_the_cheapest_offer():
    cleared = Cleared(LOSSY, STACK, buy("D", "B", 70, 5))
    assert (cleared.awards, cleared.flows, cleared.prices) == ({}, {"A-B-1": 0}, {"A": 20, "B": 20})


def test_where_nothing_can_be_served_the_price_is_the_lower_end():
    assert Cleared(LINE, buy("D", "B", 70, 45), buy("E", "A", 70, 30)).prices == {"A": 45, "B": 45}


def test_a_day_with_no_offers_or_declarations_has_no_periods():
    day = Cleared(LINE).day
    assert not day.periods and all(table.empty for _, table in day.tables())


def test_equal_blocks_at_one_node_share_pro_rata():
    cleared = Cleared(LINE, sell("G", "A", 30, 20), sell("H", "A", 60, 20), buy("D", "B", 10, 100))
    assert cleared.awards == {"G": 3.333, "H": 6.667, "D": 10}


def test_the_price_carries_the_marginal_loss():
    # At 100 MW each end bears 0.04 MW of one more: 48 × 1.04 ÷ 0.96 = 52.
    cleared = Cleared(LOSSY, sell("G", "A", 200, 48), buy("D", "B", 98, 500))
    assert (cleared.prices, parts(cleared, "B")) == ({"A": 48, "B": 52}, [48, 4, 0])


def test_losses_alone_can_leave_two_blocks_at_the_margin():
    # Imports stop at the 100 MW where they cost as much as the local offer.
    cleared = Cleared(LOSSY, sell("G", "A", 200, 48), sell("LOCAL", "B", 200, 52), buy("D", "B", 150, 500))
    assert cleared.awards == {"G": 102, "LOCAL": 52, "D": 150}


def test_a_full_lossy_line_splits_the_price_in_three():
    # One more MW at mid-line delivers 0.96 worth 75 and takes 1.04 at 48: 22.08.
    cleared = Cleared(line("A", "B", 100, r=0.04), sell("G", "A", 200, 48), buy("D", "B", 150, 75))
    assert (parts(cleared, "B"), cleared.shadow) == ([48, 4, 23], {"A-B-1": 22.08})


def test_congestion_in_a_loop_can_price_a_node_above_every_offer():
    # A third of what A sends to C, less a third of what B sends, crosses A-B. With that line full, one more MWh at C
    # is half from each. With A-C full instead, it takes 2 more from B and 1 less from A: 2 × 50 − 20 = 80.
    offers = [sell("G", "A", 200, 20), sell("H", "B", 200, 50), buy("D", "C", 90, 500)]
    assert Cleared(line("A", "B", 10), line("A", "C"), line("B", "C"), offers).prices["C"] == 35
    cleared = Cleared(LINE, line("A", "C", 50), line("B", "C"), offers)
    assert (cleared.prices, cleared.shadow) == ({"A": 20, "B": 50, "C": 80}, {"A-C-1": 90})
    assert cleared.awards == {"G": 60, "H": 30, "D": 90}


def test_limits_that_bind_as_one_share_their_price():
    limits = [line("CRI", "PAN", 30), limit("CRIPAN", 0, 30), limit("IMP_TOT_PAN", 0, 30)]
    cleared = Cleared(limits, sell("G", "CRI", 99, 20), buy("D", "PAN", 99, 80))
    assert cleared.shadow == {"CRI-PAN-1": 20, "CRIPAN": 20, "IMP_TOT_PAN": 20}


@pytest.mark.parametrize(("price", "far"), [(0, 0), (-48, -52)])
def test_zero_and_negative_prices_burn_no_energy(price, far):
    cleared = Cleared(LOSSY, sell("G", "A", 500, price), buy("D", "B", 98, 30))
    assert (cleared.awards, cleared.prices) == ({"G": 102, "D": 98}, {"A": price, "B": far})


def test_among_free_offers_the_one_that_loses_least_runs():
    cleared = Cleared(LOSSY, sell("FAR", "A", 500, 0), sell("NEAR", "B", 500, 0), buy("D", "B", 98, 30))
    assert cleared.awards == {"NEAR": 98, "D": 98}


def test_an_area_with_no_offers_is_priced_through_its_ties():
    network = [line("NIC", "CRI", r=0.04), line("CRI", "PAN", r=0.04)]
    assert Cleared(network, sell("G", "NIC", 200, 48), buy("D", "CRI", 98, 500)).prices["PAN"] == 52


def test_each_island_clears_alone():
    offers = [*STACK, buy("D", "A", 10, 100), sell("G", "B", 50, 90), buy("E", "B", 5, 100)]
    assert Cleared(LINE, outage("A", "B"), offers).prices == {"A": 20, "B": 90}


def test_an_isolated_node_borrows_across_its_lowest_impedance_open_line_and_lends_in_turn():
    network = [line("A", "B", 10), line("A", "C", x=0.2), line("B", "C", x=0.1), line("C", "E")]
    outages = [outage("A", "C"), outage("B", "C"), outage("C", "E")]
    cleared = Cleared(network, outages, STACK, buy("D", "B", 70, 100))
    assert cleared.prices == {"A": 20, "B": 100, "C": 100, "E": 100}
    assert cleared.day.prices["borrowed_from"].tolist() == ["", "", "B", "B"]


def test_an_island_with_nobody_to_borrow_from_has_no_price():
    assert Cleared(LINE, line("C", "E"), STACK).prices == {"A": 20, "B": 20}


def test_each_period_is_cleared_alone():
    later = [sell("G", "A", 9, 33, period=7), buy("D", "B", 5, 99, period=7)]
    day = Cleared(LINE, STACK, buy("D", "B", 70, 100), later).day
    assert (list(day.periods), column(day.prices, "node", "price_cents", period=7)) == ([0, 7], {"A": 33, "B": 33})


def test_many_full_feeders_are_each_priced_by_their_own_block():
    # Each feeder carries 2.5 MW, so the third of its twelve 1 MW blocks is at the margin.
    feeders = {f"{number:02d}": 10 + number for number in range(40)}
    offers = [sell(node, node, 1, first + 3 * k, block=k) for node, first in feeders.items() for k in range(12)]
    cleared = Cleared([line(node, "A", 2.5, r=0.01) for node in feeders], offers, buy("D", "A", 500, 200))
    assert cleared.prices == {"A": 200} | {node: first + 6 for node, first in feeders.items()}
    assert set(cleared.flows.values()) == {2.5}


@pytest.mark.parametrize("opened", [[], [line("NIC2", "PAN"), outage("NIC2", "PAN")]])
def test_a_shadow_price_is_the_gap_across_its_limit_whatever_open_line_it_counts(opened):
    offers = sell("G", "NIC", 50, 20), buy("D", "NIC", 10, 40), sell("DEAR", "PAN", 50, 50), buy("E", "PAN", 5, 30)
    cleared = Cleared(line("NIC", "PAN"), opened, limit("IMP_TOT_NIC", 0, 30), *offers)
    assert (cleared.prices["NIC"], cleared.prices["PAN"], cleared.shadow) == (20, 50, {"IMP_TOT_NIC": 30})
