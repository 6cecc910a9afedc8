"""Any seven days show every kind of event. Only the hours with an incident are cleared."""

from datetime import date, timedelta

import pandas as pd

from portal.sample import invented_day
from settlement.daily.calc.run import run_day


def week_from(first):
    return [run_day(invented_day(first + timedelta(days), periods=[10, 18])) for days in range(7)]


def test_a_week_has_reductions_refunds_congestion_and_an_isolated_node():
    week = week_from(date(2021, 3, 8))
    assert {"UNCONNECTED", "IMP_TOT_SAL"} <= set(pd.concat(day.predispatch.reductions for day in week)["constraint"])
    assert "REFUND" in set(pd.concat(day.charges for day in week)["concept"])
    assert pd.concat(day.predispatch.constraints for day in week)["shadow_price_cents"].max() > 0
    assert all(day.predispatch.shortfalls.empty for day in week)


def test_a_week_of_2019_has_carn_for_several_countries():
    assert pd.concat(day.carn for day in week_from(date(2019, 3, 4)))["area"].nunique() > 2
