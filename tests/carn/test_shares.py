"""The published figures are those of CRIE-39-2019's worked example and of CRIE-38-2020."""

from dataclasses import replace
from datetime import date

import pytest

from settlement.carn.calc.billing import HalfYear, instalments, spread_over_others
from settlement.carn.calc.correction import HOURS, worksheet
from settlement.carn.calc.shares import Hour, Restriction, judge

EL_SALVADOR = Restriction("IMP_TOT_SAL", "ELS", -300_000, 160_000, 160_000, 198_794, 160_000)
NICARAGUA = Restriction("NICCRI", "NIC", -40_000, 200_000, -40_000, -45_000, -38_500)
COSTA_RICA = Restriction("CRIPAN", "CRI", -353, 200_000, -353, -20_000, -14_000)
EXAMPLE = Hour(7, 555_648, 900_000, 400_000, False, [EL_SALVADOR, NICARAGUA, COSTA_RICA])
DEMAND = {"GUA": 900, "ELS": 500, "HON": 700, "NIC": 400, "CRI": 1000, "PAN": 1000}


def by_area(hour, field="amount_cents"):
    return {row["area"]: row[field] for row in judge(hour).limits}


def test_the_published_hour_is_split_between_el_salvador_and_costa_rica():
    assert by_area(EXAMPLE, "excess_kw") == {"ELS": 38_794, "NIC": 0, "CRI": 13_647}
    assert by_area(EXAMPLE) == {"ELS": 411_049, "NIC": 0, "CRI": 144_599}
    assert by_area(EXAMPLE, "outcome") == {"ELS": "assigned", "NIC": "no_excess", "CRI": "assigned"}


def test_an_exempt_limit_keeps_its_share_from_passing_to_the_others():
    hour = replace(EXAMPLE, restrictions=[EL_SALVADOR, replace(COSTA_RICA, exempt=True)])
    assert by_area(hour) == {"ELS": 411_049, "CRI": 0}
    assert by_area(hour, "share_cents")["CRI"] == 144_599


def test_an_emergency_leaves_out_the_whole_period():
    hour = replace(EXAMPLE, exempt_cause="")
    assert set(by_area(hour).values()) == {0}
    assert judge(hour).period["outcome"] == "exempt"


def test_a_limit_that_does_not_bind_takes_no_share():
    hour = replace(EXAMPLE, restrictions=[replace(EL_SALVADOR, flow_kw=150_000), COSTA_RICA])
    assert by_area(hour) == {"ELS": 0, "CRI": 555_648}


def test_a_closed_border_binds_the_way_required_energy_pushes():
    assert Restriction("NICCRI", "NIC", 0, 0, 0, 0, -9_000).excess_kw == 9_000


@pytest.mark.parametrize(
    ("change", "outcome"),
    [
        ({"restrictions": []}, "no_binding_limit"),
        ({"has_rights": False}, "no_rights"),
        ({"has_declarations": False}, "no_declarations"),
        ({"cmorc_cents": 900_000}, "conditions_not_met"),
        ({"cmorc_cents": 900_000, "dearer_supply": True}, "assigned"),
        ({"debits_cents": 0}, "no_deficit"),
        ({"restrictions": [NICARAGUA]}, "no_excess"),
    ],
)
def test_each_hour_keeps_why_it_did_or_did_not_count(change, outcome):
    verdict = judge(replace(EXAMPLE, **change))
    assert verdict.period["outcome"] == outcome
    assert sum(row["amount_cents"] for row in verdict.limits) == (555_648 if outcome == "assigned" else 0)


def test_el_salvadors_first_half_year_is_billed_in_six_parts_that_add_up():
    assert instalments(356_904_327) == [59_484_055] * 3 + [59_484_054] * 3
    half = HalfYear.of(date(2018, 12, 26))
    assert (half.first_day, half.last_day) == (date(2018, 12, 26), date(2019, 6, 30))
    assert half.billing_months == [date(2019, month, 1) for month in range(7, 13)]
    assert HalfYear.billed_in(date(2020, 1, 1)) == HalfYear(2019, 2)


def test_the_published_correction_is_credited_and_charged_by_demand_to_the_cent():
    # 46,645,557 × 9/40, 7/40, 4/40, 10/40, 10/40 leave .325, .475, .7, .25, .25: two odd cents, to NIC and HON.
    assert spread_over_others("ELS", -46_645_557, DEMAND) == {
        "ELS": -46_645_557,
        "GUA": 10_495_250,
        "HON": 8_162_973,
        "NIC": 4_664_556,
        "CRI": 11_661_389,
        "PAN": 11_661_389,
    }


def test_the_correction_takes_the_lesser_of_share_and_uncovered_rent():
    hours = HOURS.frame(
        [
            (date(2018, 12, 27), 0, 100_000, 500_000, 100_000, 308_430, 235_000),  # 1,000 × 73.43 ÷ 308.43
            (date(2019, 1, 5), 0, 100_000, 160_000, 100_000, 269_500, 235_000),  # 600 × 34.5 ÷ 269.5
            (date(2019, 1, 5), 1, 100_000, 50_000, 100_000, 269_500, 235_000),
            (date(2019, 1, 5), 2, 100_000, 500_000, 0, 200_000, 235_000),
        ]
    )
    assert worksheet(hours)["correction_cents"].tolist() == [23_808, 7_681, 0, 0]
