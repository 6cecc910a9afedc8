"""Hours in which contracts fill a limit: no priority, penalty or effect through losses reaches a price."""

import pytest

from auctions.predispatch.calc.run import predispatch
from tests.predispatch.properties import small_day
from tests.predispatch.situations import Cleared, bid, buy, column, firm, limit, line, national, non_firm, outage, sell


def triangle(dearer=60, r=0.01, most=30):
    """El Salvador, where nobody offers or bids, imports through two ties. Guatemala's offer at 50 is at the margin."""
    lines = [line("GUA", "ELS", r=r), line("HON", "ELS", r=r / 2), line("GUA", "HON", r=0.01)]
    offers = [sell("G", "GUA", 200, 50), sell("H", "HON", 100, dearer), buy("D", "GUA", 60, 100)]
    return [*lines, limit("IMP_TOT_SAL", -30, most), *offers]


def firm_import(mw):
    return [*firm("F", "HON", "ELS", mw), sell("X", "HON", mw, 70, "F", agent="F-S")]


@pytest.mark.parametrize("dearer", [60, 53, 50.5])
@pytest.mark.parametrize("declared", [40, 30, 29.978])
def test_behind_a_full_limit_a_contract_with_no_bid_leaves_the_neighbours_price_plus_losses(dearer, declared):
    # Of 30 MW, 20 come direct and 10 through Honduras: El Salvador bears (0.04 + 0.005) ÷ 2 MW of their losses.
    # One more MW adds 2 × (0.01 × 20 × 2/3 + 0.005 × 10 ÷ 3 + 0.01 × 10 ÷ 3) ÷ 100 = 0.37% in losses.
    cleared = Cleared(triangle(dearer), non_firm("N", "GUA", "ELS", declared))
    assert cleared.declared == {"N": 29.977}
    assert (cleared.prices["GUA"], cleared.prices["ELS"], "H" in cleared.awards) == (50, 50.18, False)


@pytest.mark.parametrize("required", [40, 30])
def test_a_firm_contract_takes_the_losses_of_the_real_dispatch_and_is_not_short(required):
    # The reduction expects the energy from Honduras. From Guatemala, El Salvador bears (0.08 + 0.01) ÷ 2 MW.
    cleared = Cleared(triangle(r=0.02), firm_import(required))
    assert cleared.declared["F"] == pytest.approx(30 - 0.045, abs=0.0011)
    assert (cleared.shortfalls, cleared.warnings) == ({}, [])
    assert cleared.prices["ELS"] == pytest.approx(50.33, abs=0.011)
    cut = cleared.day.reductions.iloc[-1]
    assert (cut["constraint"], cut["after_clearing"], cut["losses_kw"]) == ("IMP_TOT_SAL", True, 45)
    assert set(cleared.day.reductions["required_final_kw"]) == {round(1000 * cleared.declared["F"])}


def test_more_than_losses_is_a_true_shortfall():
    # Before November 2020 a border cuts no contract.
    parts = [line("GUA", "ELS", r=0.01), limit("GUAELS", 0, 30), sell("G", "GUA", 99, 50), *firm("F", "GUA", "ELS", 40)]
    cleared = Cleared(parts, rules="crie-112-2018")
    assert (cleared.declared, cleared.shortfalls, cleared.prices["ELS"]) == ({"F": 40}, {"F": 10.045}, 2445)


def test_an_offer_inside_makes_room_for_a_cut_contract_and_sets_the_price_there():
    cleared = Cleared(triangle(), non_firm("N", "GUA", "ELS", 60), sell("IN", "ELS", 10, 90))
    assert cleared.declared["N"] == pytest.approx(39.977, abs=0.002)
    assert (cleared.prices["ELS"], "H" in cleared.awards) == (90, False)


def test_a_contract_that_only_adds_losses_to_a_full_limit_is_not_cut_with_those_that_fill_it():
    cleared = Cleared(triangle(), non_firm("N", "GUA", "ELS", 40), non_firm("PAST", "GUA", "HON", 20))
    assert cleared.declared["PAST"] == 20
    assert 29.9 < cleared.declared["N"] < 30


def test_nor_is_it_cut_for_a_firm_contracts_losses():
    cleared = Cleared(triangle(r=0.02), firm_import(40), non_firm("PAST", "GUA", "HON", 20))
    assert (cleared.declared["PAST"], cleared.shortfalls) == (20, {})
    assert cleared.prices["ELS"] < 51


def test_two_limits_each_cut_their_own_contracts():
    contracts = non_firm("M", "A", "B", 40) + non_firm("N", "A", "C", 40)
    cleared = Cleared(line("A", "B", 30), line("A", "C", 10), contracts, sell("G", "A", 9, 20), buy("D", "A", 5, 99))
    assert (cleared.declared, set(cleared.prices.values())) == ({"M": 30, "N": 10}, {20})


def test_a_distant_loop_is_not_redispatched_for_a_cut_contract():
    # C-B takes a hundredth of what goes from C to A, so the offer at C would run 100 MW for each MW more.
    lines = [line("A", "B", 30, x=0.01), line("A", "C", x=0.01), line("C", "B", x=0.98)]
    offers = [sell("G", "A", 200, 20), sell("H", "C", 200, 80), buy("D", "A", 100, 500)]
    cleared = Cleared(lines, offers, non_firm("N", "A", "B", 60))
    assert (cleared.declared, set(cleared.prices.values())) == ({"N": 30.303}, {20})


def test_a_true_price_beyond_the_shortfall_price_stays_and_is_a_warning():
    # The same loop, for a firm bid: one more MWh at B takes 99 from C, and 98 less from A.
    lines = [line("A", "B", 30, x=0.01), line("A", "C", x=0.01), line("C", "B", x=0.98)]
    offers = [sell("G", "A", 200, 20), sell("H", "C", 200, 50), buy("D", "A", 100, 500), buy("E", "B", 31, 9000)]
    cleared = Cleared(lines, offers)
    assert cleared.prices == {"A": 20, "B": 99 * 50 - 98 * 20, "C": 50}
    assert "price of 2,990.00 USD/MWh at node B" in cleared.warnings[0]
    assert "the limits on A-B-1" in cleared.warnings[0]


def test_wheeling_through_a_closed_area_leaves_it_a_price_between_its_neighbours():
    # Nicaragua may import nothing, not even the losses of what crosses it.
    lines = [line("HON", "NIC", r=0.01), line("NIC", "CRI", r=0.01), limit("IMP_TOT_NIC", -99, 0.01)]
    offers = [sell("G", "HON", 99, 20), sell("H", "CRI", 99, 80), buy("D", "CRI", 50, 500)]
    prices = Cleared(lines, offers).prices
    assert (prices["HON"], prices["CRI"]) == (20, 80)
    assert 20 < prices["NIC"] < 80


MARKET = [line("A", "B"), line("B", "C"), outage("B", "C"), sell("G", "A", 99, 40), buy("D", "B", 50, 99)]


@pytest.mark.parametrize(
    ("inside", "price"),
    [
        ([sell("X", "C", 10, 400)], 40),
        ([buy("X", "C", 10, 5)], 40),
        ([sell("X", "C", 10, 400), buy("Y", "C", 10, 30)], 40),
        ([*non_firm("N", "A", "C", 10), sell("X", "C", 10, 400, "N"), bid("T", "A", 10, 5, "N")], 40),
        ([*non_firm("N", "A", "C", 10), sell("X", "C", 10, 4, "N")], 40),
        ([*non_firm("N", "A", "C", 10), sell("X", "C", 10, 300, "N"), buy("Y", "C", 5, 400, "N")], 40),
        # The buyer supplies its own withdrawal, as in EOR's trial.
        ([*non_firm("N", "A", "C", 10), sell("X", "C", 10, 400, "N"), bid("T", "A", 10, 900, "N")], 40),
        # An opportunity offer is never refused at a price above its own.
        ([sell("X", "C", 10, 25)], 25),
        ([sell("X", "C", 10, 400), buy("Y", "C", 5, 500)], 400),
    ],
)
def test_an_island_has_a_price_of_its_own_only_where_energy_changes_hands(inside, price):
    assert Cleared(MARKET, inside).prices["C"] == price


def test_of_two_equal_open_lines_an_island_borrows_across_the_one_with_the_lower_price():
    for cheap, dear in ("AB", "BA"):
        lines = [line(cheap, dear, 10), line("A", "C"), line("B", "C"), outage("A", "C"), outage("B", "C")]
        assert Cleared(lines, sell("G", cheap, 99, 20), buy("D", dear, 50, 70)).prices["C"] == 20


def test_equal_blocks_at_nodes_that_the_network_cannot_tell_apart_share_pro_rata():
    offers = [sell("G", "A", 30, 20), sell("H", "B", 60, 20), buy("D", "E", 44, 99)]
    cleared = Cleared(line("A", "C"), line("B", "C"), line("C", "E", r=0.1), offers)
    assert cleared.awards["H"] == pytest.approx(2 * cleared.awards["G"], abs=0.001)


def test_a_tied_block_that_a_limit_stops_leaves_the_rest_to_the_others():
    offers = [sell("G", "A", 30, 20), sell("H", "B", 60, 20), sell("K", "C", 30, 20), buy("D", "C", 50, 99)]
    assert Cleared(line("A", "C"), line("B", "C", 10), offers).awards == {"G": 20, "H": 10, "K": 20, "D": 50}


def test_a_sale_and_a_purchase_at_one_price_trade_all_that_they_can():
    assert Cleared(line("A", "B"), sell("G", "A", 30, 20), buy("D", "B", 50, 20)).awards == {"G": 30, "D": 30}


def test_a_shortfall_is_shared_pro_rata_between_nodes():
    parts = [line("A", "B"), line("A", "C"), *firm("F", "A", "B", 40), *firm("K", "A", "C", 20), sell("G", "A", 45, 30)]
    assert column(Cleared(parts).day.shortfalls, "contract", "kw") == {"F": 10, "K": 5}


def test_a_contract_with_no_bid_whose_losses_nobody_supplies_sends_nothing_at_all():
    cleared = Cleared(line("A", "B", r=0.004), line("B", "C", r=0.03), non_firm("N", "A", "C", 30))
    assert (cleared.declared, cleared.day.retries) == ({"N": 0}, {})


def test_a_bid_from_a_short_island_is_the_cause_of_the_price_behind_a_closed_limit():
    # The contract injects in Honduras, which is short, and withdraws in Panama all that is offered there. One more MWh
    # in Panama is one less for the contract, and so one more unserved in Honduras.
    ties = [line("CRI", "PAN"), limit("IMP_TOT_PAN", 0, 0), line("HON", "CRI"), outage("HON", "CRI")]
    contracts = [*firm("F", "HON", "HON", 20), *non_firm("N", "HON", "PAN", 9), bid("T", "HON", 9, 0, "N")]
    offers = [sell("H", "CRI", 99, 40), buy("D", "CRI", 9, 50), sell("P", "PAN", 5, 20)]
    cleared = Cleared(ties, line("PAN", "PAN2"), contracts, offers)
    assert (cleared.prices["CRI"], cleared.prices["PAN"], cleared.day.retries) == (40, 2445, {})


def test_a_contract_with_no_bid_gives_no_room_to_offers_that_tie():
    cleared = Cleared(line("A", "B", 10), non_firm("N", "A", "B", 10), sell("G", "A", 20, 50), buy("D", "B", 20, 50))
    assert (cleared.declared, cleared.awards) == ({"N": 10}, {})


def test_a_contract_sends_all_whose_losses_can_be_supplied():
    # 0.03 MW for losses lets the national flow of 10 MW grow to √(10² + 0.03 × 100 ÷ 0.03) = 14.142. The offer at A
    # puts half of those losses on the line, so the contract sends 4.142 − 0.015.
    grid = [line("A", "B", r=0.03), national("A", generation=10), national("B", demand=10)]
    cleared = Cleared(grid, sell("G", "A", 0.03, 50), non_firm("N", "A", "B", 80))
    assert cleared.declared == {"N": 4.127}


def test_a_contract_that_does_not_cross_a_full_line_is_not_cut_with_those_that_do():
    # Required energy fills N0-N3 and goes short, which leaves nothing for C0. C1 runs from N2 to N0, behind that line.
    sent = predispatch(small_day(1232)).commitments.query("period == 0").set_index("contract")["declared_final_kw"]
    assert sent["C1"] == 10_000


def test_a_firm_contract_makes_room_for_its_losses_behind_two_limits_in_series():
    # Nicaragua's exports and Honduras's imports are both 10 MW. Every offer is between -60 and -20 USD/MWh.
    day = predispatch(small_day(665))
    assert day.prices.query("period == 2")["price_cents"].between(-6000, -1900).all()
    assert day.shortfalls.query("period == 2").empty


def test_the_cost_that_leads_offers_at_zero_reaches_no_price():
    # A MW to C puts 1,001 ÷ 2,001 on the full line if it comes from A, and 1,000 ÷ 2,001 if from B. So one more takes
    # 1,001 from B and gives 1,000 back at A: 1,001 × 2 − 1,000 × 0. A cost of 0.0001 at A would take off ten cents.
    loop = [line("A", "B", x=0.0001), line("B", "C"), line("A", "C", limit=50)]
    offers = [sell("FREE", "A", 200, 0), sell("G", "B", 200, 2), buy("D", "C", 100, 2400)]
    assert Cleared(loop, offers).prices == {"A": 0, "B": 2, "C": 2002}


@pytest.mark.parametrize(("seed", "period"), [(112, 0), (656, 2)])
def test_the_search_does_not_stay_where_its_penalty_drove_prices_far_below_zero(seed, period):
    # Every offer of these hours is within 120 USD/MWh of zero. A costlier dispatch has prices near -9,000.
    prices = predispatch(small_day(seed)).prices
    assert prices.loc[prices["period"] == period, "price_cents"].abs().max() <= 12_000


@pytest.mark.parametrize("seed", [1993, 2817])
def test_a_bid_whose_losses_alone_reach_a_closed_limit_has_its_lines_held(seed):
    day = predispatch(small_day(seed))
    assert day.prices.query("period == 0")["price_cents"].abs().max() <= 2_000  # The dearest block.
    said = [warning.en for warning in day.warnings]
    assert any(text.startswith("Period 0 was cleared by another route (holding the lines") for text in said)
    assert any(text.startswith("Period 0: no offer can supply the losses") for text in said)


def test_a_bid_from_an_island_with_no_price_can_explain_a_limit():
    assert 0 in predispatch(small_day(2972)).periods


def test_a_held_line_is_no_limit_for_which_firm_contracts_are_cut():
    case = small_day(1561)
    unlimited = case.lines[case.lines["limit_kw"].isna()]
    names = unlimited["from_node"] + "-" + unlimited["to_node"] + "-" + unlimited["circuit"]
    cuts = predispatch(case).reductions
    assert cuts["after_clearing"].any() and len(names)
    assert not cuts.loc[cuts["after_clearing"] & (cuts["period"] == 0), "constraint"].isin(names).any()


def test_a_limit_that_the_search_widened_by_a_hair_is_still_closed():
    # Nothing trades. N1's cheapest offer, 190.86, cannot cross the closed border to N0, whose own is 1,430.96.
    prices = predispatch(small_day(4078)).prices.query("period == 0")
    assert prices["price_cents"].tolist() == [143_096, 19_086]


def test_losses_too_small_to_show_on_a_closed_limit_stop_no_trade():
    # A fiftieth of 50 MW passes through El Salvador, which may not import the 0.03 × 1² ÷ 100 MW that it loses there.
    lines = [line("GUA", "NIC", x=0.01), line("GUA", "ELS", r=0.03, x=0.245), line("ELS", "NIC", r=0.03, x=0.245)]
    cleared = Cleared(lines, limit("IMP_TOT_SAL", 0, 0), sell("G", "GUA", 99, 20), buy("D", "NIC", 50, 100))
    assert (cleared.awards, cleared.warnings) == ({"G": 50.001, "D": 50}, [])
    assert set(cleared.prices.values()) == {20}


def test_an_island_whose_price_stops_at_its_offer_has_no_part_for_losses_or_congestion():
    # N1 and N3 trade nothing, and N3 offers at 0. A full limit between them is priced by a shortage in another island.
    prices = predispatch(small_day(1807)).prices.query("period == 2 and node in ('N1', 'N3')")
    assert prices[["price_cents", "energy_cents", "loss_cents", "congestion_cents"]].values.tolist() == [[0] * 4] * 2
