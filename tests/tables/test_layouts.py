"""The operators' own layouts."""

from datetime import date

import pytest

from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.layouts.limits import read_limits_file, write_limits_file
from portal.tables.layouts.outages import read_outages_file, write_outages_file
from tests.tables.files import places, rows
from tests.tables.samples import DECLARED, LIMITS, OUTAGES, declaration


@pytest.mark.parametrize("layout", ["table", "workbook", "xml"])
def test_a_declaration_says_the_same_in_each_layout(layout):
    said = read_declaration_file(declaration(layout), "file")
    assert (said.layout, said.date) == (layout, date(2021, 1, 15))
    entries = said.entries[said.entries["period"].isin([8, 12])]
    assert sorted(rows(entries[["period", "contract", "charge_payer", "declared_kw", "required_kw"]])) == [
        (8, "", "buyer", 1_250_000, 0),
        (8, "CF001", "seller", 40_500, 30_000),
        (12, "CF001", "seller", 20_000, 20_000),
    ]
    blocks = said.blocks[said.blocks["period"] == 8]
    assert sorted(rows(blocks[["side", "kw", "price_cents"]])) == [
        ("injection", 40_500, 6125),
        ("transmission", 12_500, 775),
    ]


def test_overlapping_periods_and_half_a_block_are_refused():
    text = DECLARED.replace("12,23", "11,23").replace("12.5,7.75", "12.5,")
    assert [row for row, _ in places(read_declaration_file, text.encode(), "file")] == [3, 4]


def test_limits_and_outages_come_back_from_the_operators_forms():
    limits = read_limits_file(write_limits_file(read_limits_file(LIMITS.encode(), "a").table), "b").table
    assert rows(limits[["constraint", "min_kw", "max_kw", "exempt"]]) == [
        ("IMP_TOT_SAL", -1_300_000, 160_500, False),
        ("NICCRI", -353, 0, True),
    ]
    outages = read_outages_file(write_outages_file(read_outages_file(OUTAGES.encode(), "a").table), "b").table
    assert rows(outages) == [
        ("1124", "28161", "0A", 6, 17, True, None, None),
        ("3301", "4403", "1", 0, 23, False, 120_500, 10**6),
    ]


def test_what_stands_above_the_header_is_judged_where_one_column_gives_the_periods():
    titled = read_limits_file(f"Límites de mañana\n{LIMITS}".encode(), "file")
    assert rows(titled.table) == rows(read_limits_file(LIMITS.encode(), "file").table)
    assert (1, "") in places(read_limits_file, f"HONNIC,3,-10,10,HON,no,\n{LIMITS}".encode(), "file")
