"""Whole days on two or three nodes, worked by hand."""

from dataclasses import replace
from datetime import date

import pytest

from auctions.predispatch.calc.run import predispatch
from portal.problems import RunFailed
from portal.rulesets import rule_set
from portal.tables import day as tables
from portal.tables.case import DayCase
from settlement.daily.calc.run import run_day, settle_day

IN_2019, IN_2021, OLDER_CALL = date(2019, 3, 4), date(2021, 1, 15), date(2018, 6, 1)


def two_areas(day=IN_2021, r_pu=0.0, **changes):
    """Guatemala sells at 40 and El Salvador at 100; a Salvadoran buyer takes 100 MW at any price."""
    case = DayCase(
        day,
        rule_set(day),
        nodes=tables.NODES.frame([("G", "", "GUA"), ("S", "", "ELS")]),
        lines=tables.LINES.frame([("G", "S", "1", r_pu, 0.1)]),
        offers=tables.OFFERS.frame(OFFERS),
    )
    return replace(case, **changes)


OFFERS = [
    (0, "CHEAP", 1, "1G", "G", "injection", 500_000, 4000),
    (0, "DEAR", 1, "2G", "S", "injection", 500_000, 10_000),
    (0, "LOAD", 1, "2D", "S", "withdrawal", 100_000, 30_000),
]


def restricted(limit, day=IN_2019, call=OLDER_CALL, **changes):
    """The same, with a firm contract for 50 MW whose seller offers at 30, and one limit."""
    firm = {
        "rights": tables.RIGHTS.frame([("DF", "1F", "G", "S", 50_000, call, 50 * 744 * 300)]),
        "contracts": tables.CONTRACTS.frame([("CF", "CF", "1F", "G", "2D", "S", "DF", "seller")]),
        "declarations": tables.DECLARATIONS.frame([(0, "CF", 50_000, 50_000)]),
        "offers": tables.OFFERS.frame([*OFFERS, (0, "FLEX", 1, "1F", "G", "injection", 50_000, 3000, "CF")]),
        "limits": tables.LIMITS.frame([limit]),
    }
    return two_areas(day, **(firm | changes))


def net_cvt(results):
    return dict(zip(results.cvt["line"], results.cvt["net_cents"], strict=True))


def total(results, concept):
    return results.charges.loc[results.charges["concept"] == concept, "amount_cents"].sum()


def test_a_congested_line_collects_its_flow_times_the_price_difference():
    results = run_day(two_areas(limits=tables.LIMITS.frame([("GUAELS", 0, -30_000, 30_000)])))
    assert net_cvt(results) == {"G-S-1": 30 * 6000, "ROUNDING": 0}


def test_a_lossy_line_collects_the_value_of_its_loss():
    # F − 0.00005 F² = 100 gives F = 100.505 and a loss of 1.0101; the far price is 40 × 1.01005 ÷ 0.98995 = 40.81.
    # 100.505 × 0.81 − 1.010126 × 40.405 = 40.5949, and the agents pay 100 × 40.81 − 101.010 × 40 = 40.60.
    assert net_cvt(run_day(two_areas(r_pu=0.01))) == {"G-S-1": 4059, "ROUNDING": 1}


def test_a_national_flow_pays_no_cvt():
    national = tables.NATIONAL.frame([(0, "G", 25_000, 0), (0, "S", 0, 25_000)])
    nodes = tables.NODES.frame([("G", "", "GUA"), ("S", "", "GUA")])
    lines = tables.LINES.frame([("G", "S", "1", 0, 0.1, 30_000)])
    assert net_cvt(run_day(two_areas(nodes=nodes, lines=lines, national=national)))["G-S-1"] == 5 * 6000


def test_a_newer_right_is_paid_on_what_was_scheduled_and_refunded_for_the_rest():
    results = run_day(restricted(("IMP_TOT_SAL", 0, 0, 20_000, "ELS"), IN_2021, date(2020, 11, 3)))
    assert net_cvt(results) == {"G-S-1": 0, "ROUNDING": 0}
    assert total(results, "RC") == -total(results, "CMORC") < 0
    assert total(results, "REFUND") == -30 * 300
    assert results.carn.empty and results.carn_periods.empty


def test_rent_between_unconnected_nodes_has_a_row_of_its_own():
    outage = tables.OUTAGES.frame([("G", "S", "1", 0, 0, True)])
    results = run_day(restricted(("GUAELS", 0, 0, 90_000, "ELS"), outages=outage))
    assert net_cvt(results) == {"UNCONNECTED": -50 * 6000, "ROUNDING": 0}
    assert results.carn.empty


def test_a_cut_import_limit_bills_the_uncovered_rent_to_its_area():
    # 20 MW collect 60 each while the right is paid on 50.
    results = run_day(restricted(("IMP_TOT_SAL", 0, 0, 20_000, "ELS")))
    assert results.carn.to_numpy().tolist() == [[0, "ELS", 30_000, 30 * 6000]]
    assert results.carn_periods.loc[0, "rent_exceeds_cmorc"]


def test_a_cut_border_leaves_the_contract_whole_and_is_billed_for_dearer_supply():
    # The seller injects 20 of its 50 MW and so sets the price at 30; the rest comes from the offer at 100.
    results = run_day(restricted(("GUAELS", 0, 0, 20_000, "GUA")))
    assert results.carn.to_numpy().tolist() == [[0, "GUA", 30_000, 30 * 7000]]
    assert results.carn_periods.loc[0, ["rent_exceeds_cmorc", "dearer_supply"]].tolist() == [False, True]


def test_a_border_cut_from_south_to_north_counts_too():
    nodes = tables.NODES.frame([("G", "", "PAN"), ("S", "", "CRI")])
    results = run_day(restricted(("CRIPAN", 0, -20_000, 0, "CRI"), nodes=nodes))
    assert results.carn.to_numpy().tolist() == [[0, "CRI", 30_000, 30 * 7000]]


def test_a_total_counts_what_was_declared_before_guarantees_were_screened():
    guarantees = tables.GUARANTEES.frame([("1F", 0), *((agent, 10**10) for agent in ("1G", "2G", "2D"))])
    results = run_day(restricted(("IMP_TOT_SAL", 0, 0, 20_000, "ELS"), guarantees=guarantees))
    assert results.predispatch.commitments.empty
    assert results.carn.to_numpy().tolist() == [[0, "ELS", 30_000, 30 * 6000]]


@pytest.mark.parametrize("whole_period", [True, False])
def test_an_exempt_hour_keeps_its_share_and_assigns_nothing(whole_period):
    periods = tables.EXEMPT_PERIODS.frame([(0, "Emergency")] * whole_period)
    results = run_day(restricted(("IMP_TOT_SAL", 0, 0, 20_000, "ELS", not whole_period), exempt_periods=periods))
    assert results.carn.empty
    assert results.carn_limits.loc[0, ["share_cents", "amount_cents"]].tolist() == [30 * 6000, 0]


def test_a_period_with_no_trade_balances_at_zero():
    results = run_day(two_areas(offers=tables.OFFERS.frame(OFFERS[:2])))
    assert results.charges.empty
    assert net_cvt(results) == {"G-S-1": 0, "ROUNDING": 0}


def test_books_that_rounding_cannot_explain_fail_the_run():
    case = two_areas()
    cleared = predispatch(case)
    awards = cleared.awards.assign(kw=cleared.awards["kw"] + 100 * (cleared.awards["offer"] == "CHEAP"))
    with pytest.raises(RunFailed, match=r"period 0 are out by -4\.00 USD"):
        settle_day(case, replace(cleared, awards=awards))
