"""Who caused what after the repeal, worked by hand.

A firm contract sends 50 MW from where energy costs 40 to where it costs 100. A newer right is refunded 3 USD for each
MWh cut. An older one gets no refund, and leaves a deficit of 60 USD for each MWh that it is paid on and cannot send.
"""

from dataclasses import replace
from datetime import date

import pytest

import istmo
from portal.tables import day as tables
from portal.tables.folder import day_case_files, write_folder
from settlement.daily.calc.run import run_day
from tests.charges.test_carn_days import NORTHWARD, said
from tests.daily.test_days import IN_2021, OFFERS, OLDER_CALL, restricted

NEWER_CALL = date(2020, 11, 3)


def limited(*limits, call=NEWER_CALL, **changes):
    return restricted(limits[0], IN_2021, call, limits=tables.LIMITS.frame(limits), **changes)


def costs(case):
    results = run_day(case)
    refunds = results.charges.loc[results.charges["concept"] == "REFUND", "amount_cents"].sum()
    assert results.restriction_costs["refunds_cents"].sum() == -refunds
    return [tuple(row[1:]) for row in results.restriction_costs.to_numpy().tolist()]


@pytest.mark.parametrize(
    ("limit", "changes", "area"),
    [
        (("IMP_TOT_SAL", 0, 0, 20_000, "ELS"), {}, "ELS"),
        (("GUAELS", 0, -5_000, 20_000, "GUA", False, "", "ELS", "yes"), {}, "GUA"),
        (("CRIPAN", 0, -20_000, 90_000, "PAN", True, "", "CRI", "no"), {"nodes": NORTHWARD}, "CRI"),
        (("CRIPAN", 0, -20_000, 90_000, "PAN", False, "", "", "yes"), {"nodes": NORTHWARD}, ""),
        (("GUAELS", 0, 0, 20_000, "GUA"), {"exempt_periods": tables.EXEMPT_PERIODS.frame([(0, "")])}, ""),
    ],
)
def test_a_limit_bears_its_cut_its_refunds_and_its_deficit_under_the_area_of_that_direction(limit, changes, area):
    assert costs(limited(limit, **changes)) == [(limit[0], area, 30_000, 90_00, 0)]
    assert costs(limited(limit, call=OLDER_CALL, **changes)) == [(limit[0], area, 30_000, 0, 1800_00)]


def test_a_border_closed_both_ways_goes_by_the_way_in_which_the_declared_energy_pushes():
    closed = ("CRIPAN", 0, 0, 0, "CRI", False, "", "PAN")
    assert costs(limited(closed, call=OLDER_CALL, nodes=NORTHWARD)) == [("CRIPAN", "PAN", 50_000, 0, 3000_00)]


def test_limits_that_tie_share_equally_to_the_last_cent_and_an_exempt_share_passes_to_nobody():
    # 30.001 MWh are cut, and refunded with 90.00 USD. The deficit is 30.001 × 60 = 1,800.06.
    tied = [("EXP_TOT_GUA_NS", 0, 0, 19_999, "GUA", True), ("IMP_TOT_SAL", 0, 0, 19_999, "ELS")]
    looser = ("GUAELS", 0, 0, 30_000, "GUA")
    assert costs(limited(*tied, looser)) == [
        ("EXP_TOT_GUA_NS", "", 15_001, 45_00, 0),
        ("IMP_TOT_SAL", "ELS", 15_000, 45_00, 0),
    ]
    assert [row[-1] for row in costs(limited(*tied, looser, call=OLDER_CALL))] == [900_03, 900_03]


def test_a_line_isolation_and_an_unowned_limit_go_under_no_area():
    wide = ("GUAELS", 0, 0, 900_000, "ELS")
    narrow = tables.LINES.frame([("G", "S", "1", 0, 0.1, 20_000)])
    assert costs(limited(wide, lines=narrow)) == [("G-S-1", "", 30_000, 90_00, 0)]
    assert costs(limited(wide, outages=tables.OUTAGES.frame([("G", "S", "1", 0, 0, True)]))) == [
        ("UNCONNECTED", "", 50_000, 150_00, 0)
    ]
    unowned = limited(("GUAELS", 0, 0, 20_000), call=OLDER_CALL)
    assert costs(unowned) == [("GUAELS", "", 30_000, 0, 0)]
    assert "1,800.00 USD of indicative deficit is left unassigned" in said(run_day(unowned))


def test_a_contract_cut_in_two_rounds_goes_whole_to_its_smallest_factor():
    # Round 1 cuts CF to 45 (0.9) and the counterflow from 40 to 10. The border then cuts CF from 45 to 20 (0.444).
    case = limited(
        ("IMP_TOT_SAL", 0, -99_000, 45_000, "ELS"),
        ("GUAELS", 0, -99_000, 20_000, "GUA"),
        ("ELSHON", 0, -10_000, 0, "HON"),
    )
    rights = [("DF", "1F", "G", "S", 50_000, NEWER_CALL, 50 * 744 * 300), ("DB", "3F", "H", "G", 40_000, OLDER_CALL, 0)]
    case = replace(
        case,
        nodes=tables.NODES.frame([("G", "", "GUA"), ("S", "", "ELS"), ("H", "", "HON")]),
        lines=tables.LINES.frame([("G", "S", "1", 0, 0.1), ("S", "H", "1", 0, 0.1)]),
        rights=tables.RIGHTS.frame(rights),
        contracts=tables.CONTRACTS.frame(
            [("CF", "CF", "1F", "G", "2D", "S", "DF", "seller"), ("BACK", "CF", "3F", "H", "1D", "G", "DB", "seller")]
        ),
        declarations=tables.DECLARATIONS.frame([(0, "CF", 50_000, 50_000), (0, "BACK", 40_000, 40_000)]),
        offers=tables.OFFERS.frame(OFFERS),
    )
    assert [row[:4] for row in costs(case) if row[2]] == [
        ("ELSHON", "HON", 30_000, 0),
        ("GUAELS", "GUA", 30_000, 90_00),
    ]


def test_the_module_gives_the_table_only_where_no_carn_is_in_force(tmp_path):
    write_folder(tmp_path, day_case_files(limited(("IMP_TOT_SAL", 0, 0, 20_000, "ELS"))))
    table = istmo.day(tmp_path).restriction_costs
    assert list(table) == ["period", "constraint", "area", "cut_mw", "refunds_usd", "deficit_usd"]
    assert table.to_numpy().tolist() == [[0, "IMP_TOT_SAL", "ELS", 30, 90, 0]]
    assert istmo.day(tmp_path, "crie-112-2018").restriction_costs.empty
