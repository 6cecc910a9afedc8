"""Who owes a day's CARN, and what is said when nobody does. Cheap energy costs 40 or 30, and dear energy 100."""

from dataclasses import replace

import pytest

from portal.tables import day as tables
from settlement.carn.calc.shares import Hour, Restriction, judge
from settlement.carn.calc.unassigned import unassigned
from settlement.daily.calc.run import run_day
from tests.daily.test_days import IN_2021, restricted

NORTHWARD = tables.NODES.frame([("G", "", "PAN"), ("S", "", "CRI")])
EXAMPLE = [
    Restriction("IMP_TOT_SAL", "ELS", 0, 160_000, 160_000, 198_794, 0),
    Restriction("IMP_TOT_CRI", "CRI", 0, 353, 353, 14_000, 0, exempt=True),
]
"""CRIE-39-2019's hour, with Costa Rica exempt."""


def said(results):
    return " ".join(warning.en for warning in results.warnings)


@pytest.mark.parametrize(
    ("blame", "owed", "cause"),
    [
        (("PAN", False, "Fire"), [["PAN", 30 * 7000]], "Fire"),
        (("PAN", True, "Fire", "CRI", "no", "Reserve"), [["CRI", 30 * 7000]], "Reserve"),
        (("", False, "", "CRI"), [["CRI", 30 * 7000]], ""),
        (("PAN", False, "Fire", "", "yes"), [], "Fire"),
    ],
)
def test_a_binding_minimum_goes_by_the_minimums_area_exemption_and_cause(blame, owed, cause):
    results = run_day(restricted(("CRIPAN", 0, -20_000, 90_000, *blame), nodes=NORTHWARD))
    assert results.carn[["area", "amount_cents"]].to_numpy().tolist() == owed
    assert results.carn_limits["cause"].tolist() == [cause]
    assert not results.warnings


def test_a_binding_maximum_ignores_the_minimums_area():
    results = run_day(restricted(("GUAELS", 0, -5_000, 20_000, "GUA", False, "", "ELS", "yes")))
    assert results.carn.to_numpy().tolist() == [[0, "GUA", 30_000, 30 * 7000]]


def test_a_direction_that_is_nobodys_is_named_with_the_amount_left():
    results = run_day(restricted(("CRIPAN", 0, -20_000, 90_000, "PAN", False, "", "none"), nodes=NORTHWARD))
    assert results.carn.empty
    assert "CRIPAN (south to north) binds in periods 0" in said(results)
    assert "2,100.00 USD of CARN is left unassigned" in said(results) and len(results.warnings) == 1


def test_an_unowned_limit_is_no_news_when_exempt_and_leaves_no_carn_after_the_repeal():
    assert not run_day(restricted(("GUAELS", 0, 0, 20_000, "", True))).warnings
    assert "CARN" not in said(run_day(restricted(("GUAELS", 0, 0, 20_000), IN_2021)))


def test_an_unowned_limit_beside_an_owned_one_says_what_the_other_bears():
    hour = Hour(7, 555_648, 1, 0, False, EXAMPLE[:1], unowned=[replace(EXAMPLE[1], area="", exempt=False)])
    empty = run_day(restricted(("GUAELS", 0, 0, 900_000)))
    (warning,) = unassigned([hour], [judge(hour)], empty.predispatch.constraints, empty.cvt)
    assert warning.en.startswith("IMP_TOT_CRI (import)") and "its 1,445.99 USD of CARN went into" in warning.en


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lines": tables.LINES.frame([("G", "S", "1", 0, 0.1, 20_000)])}, "G-S-1 congested, the compensation account"),
        ({"outages": tables.OUTAGES.frame([("G", "S", "1", 0, 0, True)])}, "3,000.00 USD of rent is paid on rights"),
    ],
)
def test_a_deficit_that_comes_from_a_line_or_from_isolation_is_told(changes, words):
    assert words in said(run_day(restricted(("GUAELS", 0, 0, 900_000, "ELS"), **changes)))


def test_a_declaration_that_the_other_side_left_out_counts_on_a_total():
    # The right is paid on 50 MW and the limit collects on 20, at 60 each. 45 MW were asked for, by one side only.
    case = restricted(("IMP_TOT_SAL", 0, 0, 20_000, "ELS"), declarations=tables.DECLARATIONS.frame())
    unclaimed = run_day(case)
    assert unclaimed.carn.empty and "loses 1,800.00 USD in periods 0" in said(unclaimed)

    results = run_day(replace(case, unmatched=tables.UNMATCHED.frame([(0, "CF", "G", "S", 45_000, "buyer")])))
    assert results.carn.to_numpy().tolist() == [[0, "ELS", 25_000, 30 * 6000]]
    assert results.predispatch.commitments.empty


@pytest.mark.parametrize(("as_printed", "owed"), [(False, [411_049, 0]), (True, [555_648, 0])])
def test_as_printed_an_exempt_share_passes_to_the_other_area(as_printed, owed):
    verdict = judge(Hour(7, 555_648, 1, 0, False, EXAMPLE), as_printed)
    assert [row["amount_cents"] for row in verdict.limits] == owed


def test_as_printed_an_hour_of_exempt_limits_alone_is_owed_by_nobody():
    verdict = judge(Hour(7, 555_648, 1, 0, False, EXAMPLE[1:]), True)
    assert (verdict.period["outcome"], verdict.limits[0]["amount_cents"]) == ("exempt", 0)


@pytest.mark.parametrize(("settings", "share"), [({}, 1 / 2), ({"exempt_share_as_printed": True}, 1)])
def test_a_case_asks_for_the_exempt_share_as_printed(settings, share):
    # Both totals stop at 20 MW, with 30 MW of excess each, and Guatemala's is exempt.
    limits = tables.LIMITS.frame([("IMP_TOT_SAL", 0, 0, 20_000, "ELS"), ("EXP_TOT_GUA_NS", 0, 0, 20_000, "GUA", True)])
    results = run_day(restricted(("GUAELS", 0, 0, 0), limits=limits, settings=settings))
    assert results.carn.to_numpy().tolist() == [[0, "ELS", 30_000, 30 * 6000 * share]]
