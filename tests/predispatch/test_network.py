"""Flows, losses, transfer limits, outages and national schedules, worked by hand."""

import pytest

from portal.problems import BadInput
from tests.predispatch.situations import Cleared, buy, column, limit, line, national, outage, sell

SEND_90 = [sell("G", "A", 200, 40), buy("D", "B", 90, 500)]
RING = [line(*ends) for ends in (("GUA", "ELS"), ("HON", "GUA"), ("ELS", "HON"), ("HON", "NIC"))]
RING += [line("CRI", "NIC"), line("CRI", "PAN")]


def test_flow_divides_between_paths_in_inverse_proportion_to_their_reactance():
    cleared = Cleared(line("A", "B"), line("A", "C"), line("B", "C"), SEND_90)
    assert cleared.flows == {"A-B-1": 60, "A-C-1": 30, "B-C-1": -30}


def test_parallel_circuits_are_lines_of_their_own():
    cleared = Cleared(line("A", "B"), line("A", "B", x=0.2, circuit="0A"), SEND_90)
    assert cleared.flows == {"A-B-1": 60, "A-B-0A": 30}


def test_a_negative_reactance_shortens_its_path():
    # Through the star point C the path has 0.08 − 0.03 = 0.05, half of the direct line's.
    cleared = Cleared(line("A", "B"), line("A", "C", x=0.08), line("C", "B", x=-0.03), SEND_90)
    assert cleared.flows == {"A-B-1": 30, "A-C-1": 60, "C-B-1": 60}


def test_a_coupler_takes_nearly_all_of_the_flow():
    # 90 × 0.0001 ÷ 0.1001 = 0.0899.
    cleared = Cleared(line("A", "B"), line("A", "B", x=0.0001, circuit="2"), SEND_90)
    assert cleared.flows == {"A-B-1": 0.09, "A-B-2": 89.91}


def test_a_loop_whose_reactances_cancel_is_refused():
    with pytest.raises(BadInput, match="add up to zero"):
        Cleared(line("A", "B"), line("A", "B", x=-0.1, circuit="2"), SEND_90)


def test_each_end_bears_half_of_the_loss_of_the_mid_line_flow():
    # 100 MW at mid-line lose 0.04 × 100² ÷ 100 = 4 MW: 102 go in and 98 come out.
    cleared = Cleared(line("A", "B", r=0.04), sell("G", "A", 200, 40), buy("D", "B", 98, 500))
    assert (cleared.awards, cleared.flows) == ({"G": 102, "D": 98}, {"A-B-1": 100})
    assert column(cleared.day.flows, "line", "loss_kw") == {"A-B-1": 4}


def test_borders_count_north_to_south_and_totals_as_imports_but_for_guatemala():
    cleared = Cleared(RING, sell("G", "GUA", 200, 40), buy("D", "PAN", 90, 500))
    assert column(cleared.day.constraints, "constraint", "flow_kw") == {
        **{"GUAELS": 30, "GUAHON": 60, "ELSHON": 30, "HONNIC": 90, "NICCRI": 90, "CRIPAN": 90},
        **{"EXP_TOT_GUA_NS": 90, "IMP_TOT_SAL": 0, "IMP_TOT_HON": 0, "IMP_TOT_NIC": 0, "IMP_TOT_CRI": 0},
        "IMP_TOT_PAN": 90,
    }


def test_a_minimum_limits_the_flow_from_south_to_north():
    cleared = Cleared(RING, limit("NICCRI", -25, 0), sell("G", "PAN", 200, 40), buy("D", "GUA", 90, 70))
    assert (cleared.awards, cleared.shadow) == ({"G": 25, "D": 25}, {"NICCRI": 30})
    assert cleared.day.constraints.set_index("constraint").loc["NICCRI", "binding"] == "min"


def test_an_outage_covers_its_first_and_last_periods():
    offers = [sell("G", "A", 9, 40, period=period) for period in range(4)]
    flows = Cleared(line("A", "B"), line("A", "B", circuit="2"), outage("B", "A", periods=(1, 2)), offers).day.flows
    assert flows.loc[flows["line"] == "A-B-1", "period"].tolist() == [0, 3]


@pytest.mark.parametrize(("ends", "flow"), [(("A", "B"), 10), (("B", "A"), 20)])
def test_a_derating_follows_the_direction_of_its_own_row(ends, flow):
    assert Cleared(line("A", "B", 50), outage(*ends, forward=10, reverse=20), SEND_90).flows == {"A-B-1": flow}


@pytest.mark.parametrize(("generation", "reported"), [(110, False), (111, True), (89, True)])
def test_national_generation_is_scaled_to_demand_and_a_mismatch_above_a_tenth_is_reported(generation, reported):
    cleared = Cleared(line("A", "B"), national("A", generation), national("B", demand=100), sell("G", "A", 1, 40))
    assert cleared.flows == {"A-B-1": 100}
    assert any("was scaled" in warning for warning in cleared.warnings) is reported


def test_each_area_balances_its_own_schedule():
    schedules = [national("GUA", 80, 20), national("ELS", 10, 50)]
    assert Cleared(line("GUA", "ELS"), schedules, sell("G", "GUA", 1, 40)).flows == {"GUA-ELS-1": 0}


def test_demand_in_an_island_with_no_generation_is_dropped_and_reported():
    schedules = [national("A", 30), national("B", demand=30), national("C", demand=5)]
    cleared = Cleared(line("A", "B"), line("B", "C"), outage("B", "C"), schedules, sell("G", "A", 1, 40))
    assert cleared.flows == {"A-B-1": 30}
    assert ["5.000 MW has no generation" in warning for warning in cleared.warnings] == [True]


def test_trade_against_the_national_flow_has_a_negative_extra_loss():
    # The flow falls from 100 to 50 and its loss from 4 MW to 1: each end is spared 1.5 MW.
    schedules = [national("A", 100), national("B", demand=100)]
    cleared = Cleared(line("A", "B", r=0.04), schedules, sell("G", "B", 200, 40), buy("D", "A", 51.5, 500))
    assert (cleared.flows, cleared.awards) == ({"A-B-1": 50}, {"G": 48.5, "D": 51.5})


@pytest.mark.parametrize(("seller", "buyer", "flow"), [("A", "B", 70), ("B", "A", -50)])
def test_a_limit_that_the_national_flow_breaks_is_widened_in_that_direction_only(seller, buyer, flow):
    schedules = [national("A", 70), national("B", demand=70)]
    cleared = Cleared(line("A", "B", 50), schedules, sell("G", seller, 200, 40), buy("D", buyer, 200, 90))
    assert cleared.flows == {"A-B-1": flow}
    assert "widened to 70.000 MW" in cleared.warnings[0]
