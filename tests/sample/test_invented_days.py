from datetime import date, timedelta

import pandas as pd

from portal.sample import AGENTS, invented_day

DAY = date(2021, 3, 8)


def test_the_same_day_is_invented_twice_and_another_seed_differs():
    pd.testing.assert_frame_equal(invented_day(DAY).offers, invented_day(DAY).offers)
    assert not invented_day(DAY).offers.equals(invented_day(DAY, seed=1).offers)


def test_registries_stay_while_offers_and_limits_move():
    today, tomorrow = invented_day(DAY), invented_day(DAY + timedelta(1))
    for name in ("nodes", "lines", "rights", "contracts"):
        assert getattr(today, name).equals(getattr(tomorrow, name))
    for name in ("offers", "declarations", "limits", "national"):
        assert not getattr(today, name).equals(getattr(tomorrow, name))


def test_a_few_periods_hold_the_rows_of_the_whole_day():
    whole, part = invented_day(DAY).offers, invented_day(DAY, periods=[3, 18]).offers
    pd.testing.assert_frame_equal(part, whole[whole["period"].isin([3, 18])].reset_index(drop=True))


def test_agents_trade_at_home_and_offer_only_on_their_own_contracts():
    case = invented_day(DAY)
    home, area = {agent.code: agent.area for agent in AGENTS}, case.nodes.set_index("node")["area"]
    assert (case.offers["agent"].map(home) == case.offers["node"].map(area)).all()
    assert (case.contracts["buyer"].map(home) == case.contracts["withdrawal_node"].map(area)).all()
    bound = case.offers.merge(case.contracts, on="contract")
    assert (bound["agent"] == bound["seller"]).all()


def test_no_right_is_called_after_the_day_it_is_used():
    day = date(2019, 3, 4)
    assert max(invented_day(day).rights["called_on"]) < day


def test_a_full_day_has_the_size_of_the_real_market():
    case = invented_day(DAY, size="full")
    assert case.nodes["node"].nunique() == 2180
    assert 95_000 < len(case.offers) < 105_000
    assert set(case.lines["from_node"]) | set(case.lines["to_node"]) == set(case.nodes["node"])
