from dataclasses import replace
from datetime import date

import pytest

from auctions.rights.calc.capacities import from_studies
from auctions.rights.calc.inputs import DIRECTIONS, MONTHLY_PRICES, PRICE_HISTORY, PROJECTED_PRICES, SCENARIOS, STUDIES
from auctions.rights.calc.minimums import borrow_from_neighbours, history_months, monthly_means, monthly_sums, project
from auctions.rights.calc.run import PreparedAuction
from portal.problems import BadInput
from portal.rulesets import RULE_SETS
from portal.tables.day import LINES
from tests.rights.calc.situations import CALLED_ON, FEBRUARY, JANUARY, bid, chain


def study(month, received=(220, 200, 190), **more):
    """Honduras can send 250 MW south, by wheeling; Nicaragua takes `received` in the three scenarios."""
    fields = ("month", "area", "direction", "scenario", "import_kw", "export_kw", "wheeling_kw")
    return [
        dict(zip(fields, (month, area, way, scenario, *(1000 * mw for mw in limits)), strict=True)) | more
        for scenario, into in zip(SCENARIOS, received, strict=True)
        for area, limits in (("HON", (100, 120, 250)), ("NIC", (into, 80, 60)))
        for way in DIRECTIONS
    ]


def honduras_nicaragua(rows):
    row = from_studies(STUDIES.frame(rows), [JANUARY]).capacities.set_index("constraint").loc["HONNIC"]
    return row["min_kw"] / 1000, row["max_kw"] / 1000


def test_the_published_capacity_is_the_least_of_three_scenarios():
    assert honduras_nicaragua(study(date(2020, 1, 1))) == (-80, 190)


def test_the_latest_study_of_the_same_month_counts_with_its_validated_updates():
    rows = study(date(2019, 1, 1), (90,) * 3) + study(date(2020, 1, 1)) + study(date(2020, 10, 1), (70,) * 3)
    rows += study(date(2020, 1, 1), (170,) * 3, update=1, validated=True)
    rows += study(date(2020, 1, 1), (240,) * 3, update=2, validated=False)
    assert honduras_nicaragua(rows)[1] == 170


def test_a_month_without_a_whole_study_is_refused():
    with pytest.raises(BadInput, match=r"lacks NIC SN minimum(.|\n)*covers 2021-02"):
        from_studies(STUDIES.frame(study(date(2020, 1, 1))[:-1]), [JANUARY, FEBRUARY])


@pytest.mark.parametrize(("rules", "mean"), [("crie-50-2020", 1000), ("crie-50-2020-first", 3000)])
def test_the_amendment_discards_isolated_or_uncongested_periods(rules, mean):
    hours = [(1000, False, True), (2000, True, True), (6000, False, False), (9000, True, False)]
    history = PRICE_HISTORY.frame((date(2020, 5, 9), period, "GUA", *hour) for period, hour in enumerate(hours))
    assert monthly_means([monthly_sums(history, RULE_SETS[rules])])["price_cents"].tolist() == [mean]


def test_a_node_without_a_price_borrows_across_its_lowest_impedance_line():
    lines = LINES.frame([("X", "FAR", "1", 0.01, 0.2), ("NEAR", "X", "1", 0.01, 0.05)])
    assert borrow_from_neighbours({JANUARY: {"FAR": 1, "NEAR": 2}}, lines)[JANUARY]["X"] == 2


def test_prices_that_grow_a_tenth_a_year_are_projected_a_tenth_higher():
    case = chain([], months=14)
    means = MONTHLY_PRICES.frame(
        (month, "GUA", (10_000, 11_000, 12_100)[k // 12] * (2 if month.month == 2 else 1))
        for k, month in enumerate(history_months(CALLED_ON))
    )
    prices = project(means, case.nodes, case.lines, case.terms).prices
    assert prices[prices["node"] == "GUA"]["price_cents"].tolist() == [13_310, 26_620, *[13_310] * 11, 26_620]


def reasons(case):
    return dict(PreparedAuction(case).screening.rejected[["bid", "reason"]].to_numpy().tolist())


def with_prices(bids, capacities):
    """One more dollar a MWh in Nicaragua than in Honduras: 744 USD for a MW in January."""
    prices = PROJECTED_PRICES.frame([(JANUARY, "HON", 5000), (JANUARY, "NIC", 5100)])
    return replace(chain(bids, capacities), projected_prices=prices)


@pytest.mark.parametrize(
    ("third_agent", "capacity", "rejected"),
    [("three", 100, {"LOW": "below_minimum"}), ("three", 69, {}), ("one", 69, {"LOW": "below_minimum"})],
    ids=["room for all", "waived", "two bidders"],
)
def test_minimums_are_waived_with_three_bidders_and_a_capacity_exceeded(third_agent, capacity, rejected):
    bids = [bid("LOW", "HON", "NIC", 40, 743.99, "one"), bid("JUST", "HON", "NIC", 40, 744, "two")]
    bids.append(bid("BACK", "NIC", "HON", 10, 0, third_agent))
    assert reasons(with_prices(bids, {"HONNIC": (-100, capacity)})) == rejected


def test_each_rejected_bid_has_its_reason():
    bids = [bid(f"B{k}", "GUA", "ELS", 1, 1, "keen") for k in (10, 9, 1)]
    bids += [bid("ZERO", "GUA", "ELS", 0, 1), bid("LOOP", "GUA", "GUA", 1, 1), bid("CUT", "GUA", "PAN", 1, 1)]
    bids += [bid("DFPP", "GUA", "ELS", 1, 1, kind="DFPP"), bid("THEIRS", "GUA", "ELS", 1, 1, kind="sale", right="OLD")]
    case = chain(bids, existing=[("OLD", "GUA", "ELS", 5, "DF", "owner")], max_bids_per_agent=2, allow_sales=True)
    assert reasons(replace(case, lines=case.lines[:-1])) == {
        "B10": "too_many_bids",
        "ZERO": "no_mw",
        "LOOP": "same_node",
        "CUT": "not_connected",
        "DFPP": "financial_not_allowed",
        "THEIRS": "right_not_held",
    }


def test_a_price_for_a_misspelt_node_is_pointed_out():
    prices = PROJECTED_PRICES.frame([(JANUARY, "HON", 5000), (JANUARY, "NIC.0", 6000)])
    case = replace(chain([], {"HONNIC": (-100, 100)}), projected_prices=prices)
    (warning,) = PreparedAuction(case).warnings
    assert "«NIC.0»" in warning.en
