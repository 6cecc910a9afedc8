from datetime import date

import pytest
from pandas.testing import assert_frame_equal

from auctions.predispatch.calc.tables import PRICES
from portal.sample import invented_day
from portal.tables import day, stored
from portal.tables.read import read_table
from portal.tables.write import to_csv
from settlement.daily.calc.run import run_day


def same(schema, content, period=None):
    whole = read_table(schema, content)
    expected = whole if period is None else whole[whole["period"] == period]
    assert_frame_equal(stored.read_stored(schema, content, "", period), expected.reset_index(drop=True))


def test_a_days_tables_read_as_the_one_reader_reads_them(monkeypatch):
    case = invented_day(date(2021, 1, 18), periods=[1, 18, 19])
    inputs = [(schema, frame) for schema in day.INPUTS if (frame := getattr(case, schema.name)) is not None]
    for schema, frame in [*inputs, *run_day(case).tables()]:
        for period in (None, 1, 7) if "period" in schema.fields else (None,):
            same(schema, to_csv(schema, frame), period)
    monkeypatch.setattr(stored, "read_table", None)
    assert len(stored.read_stored(day.OFFERS, to_csv(day.OFFERS, case.offers), "")) == len(case.offers)


@pytest.mark.parametrize("cause", ["=1+1", "a, b", "two\n9,lines", "NA", "", "Tensión"])
def test_awkward_text_is_kept(cause):
    content = to_csv(day.EXEMPT_PERIODS, day.EXEMPT_PERIODS.frame([(8, cause), (9, "x"), (19, "y")]))
    for period in (None, 8, 9):
        same(day.EXEMPT_PERIODS, content, period)


def test_an_earlier_release_may_have_had_fewer_columns():
    same(day.EXEMPT_PERIODS, b"period\n8\n9\n", 9)


def test_a_result_with_other_columns_may_hold_a_price_that_nobody_may_type():
    rows = stored.read_stored(PRICES, b"period,node,price\n7,B,3636020.81\n", "prices.csv")
    assert rows["price_cents"].tolist() == [363_602_081]
