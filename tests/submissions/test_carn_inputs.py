"""What the portal puts into a case for the CARN: who answers for each direction, and what was not agreed."""

from dataclasses import replace

import pytest

from portal.problems import BadInput
from portal.submissions.calc.assembly import joined, redispatched, tightest_limits
from portal.submissions.calc.borders import equal_figures
from portal.submissions.cases import case_of
from portal.tables.day import DECLARATIONS, LIMITS
from portal.tables.directions import DIRECTIONS, responsibility
from portal.tables.folder import day_case_files, read_day_case, write_folder
from portal.tables.layouts.limits import read_limits_file, write_limits_file
from tests.submissions.situations import DAY, declare, places, send

HEADER = "constraint,period,min_mw,max_mw,responsible_area,exempt,cause,min_responsible_area,min_exempt,min_cause"


def filed(*rows):
    return read_limits_file("\n".join([HEADER, *rows]).encode(), "limits.csv").table


def each_way(limits):
    (row,) = limits.to_dict("records")
    return [(row[f"{way}_kw"] // 1000, *responsibility(row, way)) for way in DIRECTIONS]


@pytest.mark.parametrize(
    ("north", "south", "maximum", "minimum"),
    [
        ("-300,30,GUA,no,Fire", "-20,300,ELS,no,Reserve", (30, "GUA", False, "Fire"), (-20, "ELS", False, "Reserve")),
        ("-300,30,GUA,no,Fire", "-20,300,,no,", (30, "GUA", False, "Fire"), (-20, "", False, "")),
        ("-300,30,,no,", "-20,300,ELS,no,Reserve", (30, "", False, ""), (-20, "ELS", False, "Reserve")),
        ("-20,30,GUA,no,Fire", "-20,30,,no,", (30, "GUA", False, "Fire"), (-20, "GUA", False, "Fire")),
        ("0,0,GUA,no,Fire", "0,0,ELS,no,Reserve", (0, "ELS", False, "Reserve"), (0, "GUA", False, "Fire")),
    ],
)
def test_each_direction_is_the_tighter_operators_whichever_files_first(north, south, maximum, minimum):
    parts = [filed(f"GUAELS,7,{row},,,") for row in (north, south)]
    assert each_way(tightest_limits(parts)) == each_way(tightest_limits(parts[::-1])) == [maximum, minimum]


def test_equal_figures_are_told_until_eor_decides():
    parts = [filed("GUAELS,7,-9,30,GUA,no,,,,"), filed("GUAELS,7,-20,30,ELS,no,,,,")]
    (warning,) = equal_figures(parts, LIMITS.frame())
    assert "GUAELS, north to south" in warning.en and "ELS answers" in warning.en
    assert equal_figures(parts, parts[0]) == []


@pytest.mark.parametrize(
    ("cells", "minimum"),
    [
        (",,", ("GUA", True, "Fire")),
        ("Nadie,NO,Ninguna", ("", False, "")),
        ("El Salvador,Sí,Reserva", ("ELS", True, "Reserva")),
    ],
)
def test_a_blank_minimum_is_as_the_maximum_and_nobody_is_written(cells, minimum):
    table = filed(f"GUAELS,7,-20,30,GUA,yes,Fire,{cells}")
    assert each_way(table) == each_way(read_limits_file(write_limits_file(table), "form.xlsx").table)
    assert each_way(table) == [(30, "GUA", True, "Fire"), (-20, *minimum)]


def test_a_table_stored_without_the_minimums_columns_means_both_directions():
    stored = filed("GUAELS,7,-20,30,GUA,no,Fire,,,")[LIMITS.fields[:7]]
    both = [(30, "GUA", False, "Fire"), (-20, "GUA", False, "Fire")]
    assert each_way(joined(LIMITS, [stored])) == each_way(tightest_limits([stored])) == both


def test_an_operator_cannot_blame_or_exempt_through_the_minimum(market):
    receipt = send(market.osom, "limits", HEADER, "GUAELS,0,0,5,,no,,GUA,,", "ELSHON,0,0,5,ELS,no,,none,yes,")
    assert places(receipt) == [(2, "min_responsible_area"), (3, "min_exempt")]


def test_unmatched_energy_is_the_buyers_or_else_the_sellers(market, tmp_path):
    declare(market.agent, "0,3,CF001,40,30,,")
    declare(market.buyer, "0,0,CF001,40,30,,", "1,1,CF001,40,25,,", "3,3,CF001,0,0,,", "4,4,CF001,10,10,,")
    case = case_of(DAY)
    write_folder(tmp_path, day_case_files(case))
    rows = read_day_case(tmp_path).unmatched[["period", "required_kw", "declared_by"]].to_numpy().tolist()
    assert rows == [[1, 25_000, "buyer"], [2, 30_000, "seller"], [4, 10_000, "buyer"]]
    assert case.declarations["period"].tolist() == [0]

    mended = replace(case, unmatched=case.unmatched[:0])
    assert redispatched(case, mended, [2]).unmatched["period"].tolist() == [1, 4]

    write_folder(tmp_path, day_case_files(replace(case, declarations=DECLARATIONS.frame([(1, "CF001", 9, 9)]))))
    with pytest.raises(BadInput, match=r"also in declarations\.csv for period 1"):
        read_day_case(tmp_path)
