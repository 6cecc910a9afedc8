"""The reduction of firm contracts (RMER, book II, A3.4.4.2), worked by hand."""

import pytest

from auctions.predispatch.calc.run import reduce_day
from tests.predispatch.situations import (
    Cleared,
    buy,
    case_of,
    column,
    firm,
    limit,
    line,
    national,
    non_firm,
    outage,
    sell,
)

SOUTH = [line("NIC", "CRI"), line("CRI", "PAN")]


def required(*parts, **settings):
    return column(reduce_day(case_of(*parts, **settings)).commitments, "contract", "required_final_kw")


def test_a_contract_between_unconnected_nodes_goes_to_zero_and_takes_no_room():
    contracts = firm("F", "A", "C", 40) + firm("G", "A", "B", 40)
    day = reduce_day(case_of(line("A", "B", 50), line("B", "C"), outage("B", "C"), contracts))
    assert column(day.commitments, "contract", "required_final_kw") == {"F": 0, "G": 40}
    assert day.reductions[["contract", "constraint"]].to_numpy().tolist() == [["F", "UNCONNECTED"]]


def test_a_limit_that_the_net_flow_fits_cuts_nothing():
    contracts = firm("OUT", "CRI", "NIC", 90) + firm("IN", "PAN", "CRI", 60.225)
    assert required(SOUTH, limit("IMP_TOT_CRI", -80, 80), contracts) == {"OUT": 90, "IN": 60.225}


def test_once_a_limit_is_exceeded_counterflow_earns_nothing():
    # 50 ÷ 60.225 of 40 is 33.2088, and of 20.225 is 16.7912: both are truncated.
    contracts = firm("F", "PAN", "CRI", 40) + firm("G", "PAN", "NIC", 20.225) + firm("IN", "CRI", "PAN", 10)
    assert required(SOUTH, limit("IMP_TOT_PAN", -50, 50), contracts) == {"F": 33.208, "G": 16.791, "IN": 10}


def test_a_limit_of_zero_gives_a_factor_of_zero():
    assert required(SOUTH, limit("CRIPAN", -9, 0), firm("F", "NIC", "PAN", 5)) == {"F": 0}


def test_a_total_does_not_cut_a_contract_that_only_crosses_its_area():
    contracts = firm("ACROSS", "PAN", "NIC", 30) + firm("IN", "PAN", "CRI", 30)
    assert required(SOUTH, limit("IMP_TOT_CRI", 0, 10), contracts) == {"ACROSS": 30, "IN": 10}


def test_the_national_flow_takes_its_room_first():
    schedules = [national("A", 35), national("B", demand=35)]
    assert required(line("A", "B", 50), schedules, firm("F", "A", "B", 40)) == {"F": 15}


def test_the_flow_that_losses_add_comes_out_of_the_room():
    # Full at 100 MW, the line loses 2. The receiving end's half has to cross it, so 99 MW arrive.
    day = reduce_day(case_of(line("A", "B", 100, r=0.02), firm("F", "A", "B", 150)))
    terms = day.reductions.loc[0, ["limit_kw", "gross_flow_kw", "losses_kw", "required_final_kw"]]
    assert terms.tolist() == [100_000, 150_000, 1_000, 99_000]


def test_a_contract_takes_its_smallest_factor_and_leaves_its_room_unused():
    # A-B gives both 60 ÷ 80, and B-C gives FAR 10 ÷ 40.
    contracts = firm("FAR", "A", "C", 40) + firm("NEAR", "A", "B", 40)
    day = reduce_day(case_of(line("A", "B", 60), line("B", "C", 10), contracts))
    assert column(day.commitments, "contract", "required_final_kw") == {"FAR": 10, "NEAR": 30}
    assert day.reductions[["contract", "constraint", "factor", "decisive"]].to_numpy().tolist() == [
        ["FAR", "A-B-1", pytest.approx(0.75), False],
        ["FAR", "B-C-1", pytest.approx(0.25), True],
        ["NEAR", "A-B-1", pytest.approx(0.75), True],
    ]


def test_cutting_a_counterflow_starts_another_round():
    # BACK keeps A-B at 70 − 30 = 40, until B-C cuts it to 5.
    contracts = firm("F", "A", "B", 70) + firm("BACK", "C", "A", 30)
    day = reduce_day(case_of(line("A", "B", 50), line("B", "C", 5), contracts))
    assert column(day.commitments, "contract", "required_final_kw") == {"F": 50, "BACK": 5}
    assert dict(zip(day.reductions["contract"], day.reductions["round"], strict=True)) == {"BACK": 1, "F": 2}


def test_only_a_reduced_contract_has_its_declared_energy_cut():
    contracts = firm("CUT", "A", "B", 30, declared=45) + firm("KEPT", "B", "C", 30, declared=45)
    day = reduce_day(case_of(line("A", "B", 20), line("B", "C", 35), contracts))
    assert column(day.commitments, "contract", "declared_final_kw") == {"CUT": 20, "KEPT": 45}
    assert day.reductions["contract"].tolist() == ["CUT"]


def test_the_sellers_offer_is_cut_to_match_dearest_block_first():
    offers = [sell("X", "A", 15, 30, "F", block=1), sell("X", "A", 15, 10, "F", block=2), buy("D", "A", 99, 500)]
    awards = Cleared(line("A", "B", 20), firm("F", "A", "B", 30), offers).day.awards
    assert column(awards[awards["offer"] == "X"], "block", "kw") == {1: 5, 2: 15}


def test_a_non_firm_contract_takes_no_room_from_a_firm_one():
    assert required(line("A", "B", 50), firm("F", "A", "B", 50), non_firm("N", "A", "B", 50)) == {"F": 50, "N": 0}


@pytest.mark.parametrize(("name", "left"), [("CRIPAN", 14), ("IMP_TOT_PAN", 0.353)])
def test_before_november_2020_only_the_totals_reduce(name, left):
    assert required(SOUTH, limit(name, 0, 0.353), firm("F", "CRI", "PAN", 14), rules="crie-112-2018") == {"F": left}
