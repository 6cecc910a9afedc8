from dataclasses import replace

import pytest

from auctions.rights.calc.inputs import AREA_LIMITS
from tests.rights.calc.situations import FEBRUARY, JANUARY, awards, bid, chain, cleared

BORDER = {"HONNIC": (-100, 100)}


def test_the_over_allocation_of_2018_cannot_recur():
    bids = [bid("A", "GUA", "ELS", 80, 900), bid("B", "HON", "ELS", 50, 700), bid("C", "PAN", "ELS", 31.43, 500)]
    case = chain(bids, {"IMP_TOT_SAL": (-300, 235)}, [("OLD", "GUA", "ELS", 147)])
    assert awards(case) == {"A": (80, 80 * 700), "B": (8, 8 * 700), "C": (0, 0)}


@pytest.mark.parametrize("loss_factor", [0, 0.1])
def test_exports_do_not_make_room_for_the_imports_of_2018(loss_factor):
    bids = [bid("IN", "GUA", "ELS", 161.43, 900), bid("OUT", "ELS", "HON", 100, 900)]
    case = chain(bids, {"IMP_TOT_SAL": (-300, 235)}, [("OLD", "GUA", "ELS", 147)], 0.01, loss_factor=loss_factor)
    assert awards(case)["IN"][0] == 88


@pytest.mark.parametrize("limit", [{"capacities": BORDER}, {"line_mw": 100}], ids=["border", "line"])
def test_counterflow_frees_nothing(limit):
    bids = [bid("SOUTH", "HON", "NIC", 150, 900), bid("NORTH", "NIC", "HON", 60, 100)]
    won = awards(chain(bids, existing=[("OLD", "NIC", "HON", 30)], **limit))
    assert (won["SOUTH"][0], won["NORTH"][0]) == (100, 60)


def test_wheeling_does_not_use_an_areas_total_import():
    bids = [bid("ACROSS", "GUA", "NIC", 120, 100), bid("INTO", "GUA", "HON", 80, 900)]
    assert awards(chain(bids, {"IMP_TOT_HON": (0, 50)})) == {"ACROSS": (120, 0), "INTO": (50, 50 * 900)}


def test_each_areas_own_limits_count_imports_exports_and_wheeling_by_direction():
    paths = {"IN": ("GUA", "HON"), "OUT": ("HON", "CRI"), "ACROSS": ("ELS", "NIC"), "BACK": ("NIC", "ELS")}
    case = chain([bid(code, *path, 100, 500) for code, path in paths.items()])
    case = replace(case, area_limits=AREA_LIMITS.frame([(JANUARY, "HON", "NS", 10_000, 20_000, 30_000)]))
    rows = cleared(case).cleared.allocations.set_index("bid")
    assert rows["kw"].to_dict() == {"IN": 10_000, "OUT": 20_000, "ACROSS": 30_000, "BACK": 100_000}
    assert rows["limited_by"].to_dict() == {
        "IN": "IMPORT_NS_HON",
        "OUT": "EXPORT_NS_HON",
        "ACROSS": "WHEELING_NS_HON",
        "BACK": "",
    }


def test_equal_bids_share_pro_rata_even_from_different_nodes():
    bids = [bid("A", "GUA", "NIC", 100, 500), bid("B", "HON", "PAN", 50, 500), bid("C", "HON", "PAN", 150, 500)]
    won = {code: mw for code, (mw, _) in awards(chain(bids, BORDER)).items()}
    assert won == {"A": 33.333, "B": 16.666, "C": 50}


def test_a_bid_of_nothing_takes_the_room_that_nobody_wants():
    bids = [bid("PAYS", "HON", "NIC", 70, 500), bid("FREE", "HON", "NIC", 70, 0)]
    assert awards(chain(bids, BORDER)) == {"PAYS": (70, 0), "FREE": (30, 0)}


def test_a_limit_filled_exactly_is_priced_by_the_best_loser():
    bids = [bid("WINS", "HON", "NIC", 100, 900), bid("LOSES", "HON", "NIC", 10, 300)]
    assert awards(chain(bids, BORDER)) == {"WINS": (100, 100 * 300), "LOSES": (0, 0)}


@pytest.mark.parametrize(("priced", "payment"), [(False, 0), (True, 100 * 900)])
def test_a_group_limit_that_binds_alone_is_free_unless_the_call_prices_it(priced, payment):
    bids = [bid("SOUTH", "HON", "NIC", 150, 900), bid("NORTH", "NIC", "HON", 60, 100)]
    assert awards(chain(bids, BORDER, price_group_limits=priced)) == {"SOUTH": (100, payment), "NORTH": (60, 0)}


def test_an_amount_is_spread_over_the_months_by_their_hours():
    case = chain([bid("A", "HON", "NIC", 200, 590)], BORDER, months=2)
    assert awards(case, JANUARY) == {"A": (100, 100 * 310)}
    assert awards(case, FEBRUARY) == {"A": (100, 100 * 280)}


def test_implied_prices_differ_by_the_shadow_price_across_the_full_border():
    prices = cleared(chain([bid("A", "GUA", "PAN", 200, 744)], BORDER)).cleared.implied_prices.set_index("node")
    above_guatemala = prices["price_cents"] - prices.at["GUA", "price_cents"]
    assert above_guatemala.to_dict() == {"GUA": 0, "ELS": 0, "HON": 0, "NIC": 100, "CRI": 100, "PAN": 100}


def test_existing_rights_beyond_a_limit_leave_no_room_and_do_not_fail_the_auction():
    bids = [bid("MORE", "HON", "NIC", 10, 900), bid("ELSEWHERE", "GUA", "ELS", 10, 900)]
    case = chain(bids, BORDER, [("OLD", "HON", "NIC", 130)])
    assert awards(case) == {"MORE": (0, 0), "ELSEWHERE": (10, 0)}
    assert cleared(case).summary["inherited"] == ["HONNIC"]


def test_a_sale_hands_capacity_to_a_dearer_bid_at_the_clearing_price():
    bids = [bid("BUY", "HON", "NIC", 90, 900), bid("SELL", "HON", "NIC", 30, 200, kind="sale", right="OLD")]
    case = chain(bids, BORDER, [("OLD", "HON", "NIC", 80)], allow_sales=True)
    assert awards(case) == {"BUY": (50, 50 * 900), "SELL": (30, -30 * 900)}


def test_a_financial_right_counts_in_net_flows_only():
    bids = [bid("DFPP", "HON", "NIC", 200, 900, kind="DFPP"), bid("NORTH", "NIC", "HON", 60, 100)]
    assert awards(chain(bids, BORDER, allow_financial_rights=True)) == {"DFPP": (160, 160 * 900), "NORTH": (60, 0)}


def test_losses_take_room_on_the_border():
    # 100 MW at mid-line lose 0.02 × 100² / 100 = 2 MW, half of them past the border: 99 MW arrive.
    rows = cleared(chain([bid("A", "HON", "NIC", 150, 900)], BORDER, r_pu=0.02, loss_factor=0.1)).cleared.allocations
    assert (rows.at[0, "kw"], rows.at[0, "loss_mw"]) == (99_000, 2)
    assert (rows.at[0, "limited_by"], rows.at[0, "limited_test"]) == ("HONNIC", "net")


def test_a_bid_gets_no_more_than_its_loss_factor_can_cover():
    # 1% covers F = 1.005 A while 0.02 × F² / 100 ≤ 0.01 A, that is A ≤ 50 / 1.005².
    rows = cleared(chain([bid("A", "HON", "NIC", 150, 900)], r_pu=0.02, loss_factor=0.01)).cleared.allocations
    assert (rows.at[0, "kw"], rows.at[0, "limited_by"]) == (49_503, "LOSSES")


@pytest.mark.parametrize("mw", [20, 30, 31, 45, 80])
def test_a_counterflow_with_losses_may_reverse_the_flow_of_the_existing_rights(mw):
    # No limit stands in the way, and the losses, 0.02 × 50² / 100 = 0.5 MW at most, are within 10% of any award.
    case = chain([bid("A", "HON", "NIC", mw, 900)], existing=[("OLD", "NIC", "HON", 30)], r_pu=0.02, loss_factor=0.1)
    month = cleared(case).cleared
    assert month.allocations.at[0, "kw"] == 1000 * mw
    assert month.constraints["shadow_price"].between(0, 950).all()


def test_a_closed_border_with_losses_awards_nothing_across_it():
    bids = [bid("ACROSS", "GUA", "PAN", 50, 900), bid("NORTH", "PAN", "GUA", 20, 900)]
    won = awards(chain(bids, {"HONNIC": (-100, 0)}, r_pu=0.01, loss_factor=0.1))
    assert (won["ACROSS"][0], won["NORTH"][0]) == (0, 20)


@pytest.mark.parametrize("loss_factor", [0, 0.1])
def test_a_call_that_nobody_answers_awards_nothing(loss_factor):
    assert awards(chain([], BORDER, [("OLD", "HON", "NIC", 30)], 0.01, loss_factor=loss_factor)) == {}
