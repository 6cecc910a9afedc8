"""What an auction says beside its awards: the older rules, the evidence for minimum prices, and its doubts."""

import json
from dataclasses import replace
from datetime import date

import pytest

from auctions.rights.calc.inputs import (
    AREA_LIMITS,
    CAPACITIES,
    EXISTING_RIGHTS,
    PRICE_HISTORY,
    PROJECTED_PRICES,
    STUDIES,
)
from auctions.rights.calc.run import PreparedAuction, run_auction
from portal.market import AREAS, TRANSFER_LIMITS
from portal.rulesets import RULE_SETS
from tests.rights.calc.situations import FEBRUARY, JANUARY, awards, bid, chain
from tests.rights.calc.test_before_clearing import study

LIMITS = dict.fromkeys(TRANSFER_LIMITS, (-100, 100))
BID = bid("A", "HON", "NIC", 50, 900)


def warnings(case):
    auction = PreparedAuction(case)
    return " ".join(warning.en for warning in auction.warnings + auction.doubts)


def lines(files, name):
    return files[name].decode("utf-8-sig").splitlines()[1:]


@pytest.mark.parametrize(("rules", "mw"), [("crie-112-2018", 60), ("crie-50-2020-first", 190), ("crie-50-2020", 190)])
def test_an_older_rule_set_takes_the_least_of_the_least_and_says_what_it_lacks(rules, mw):
    # Honduras exports 120 and wheels 250; Nicaragua imports 190 at least, and wheels 60.
    case = chain([bid("A", "GUA", "PAN", 300, 900)], rules=RULE_SETS[rules])
    case = replace(case, studies=STUDIES.frame(study(date(2020, 1, 1))))
    assert PreparedAuction(case).case.capacities.set_index("constraint").at["HONNIC", "max_kw"] == 1000 * mw
    assert awards(case)["A"][0] == 60  # Nicaragua's own wheeling limit holds under either.
    assert ("CRIE-7-2017" in warnings(case)) == (mw == 60)


@pytest.mark.parametrize(("agents", "waived"), [("XYZ", True), ("XYY", False)])
def test_the_flows_behind_a_waiver_are_published_for_every_month(agents, waived):
    bids = [bid(f"B{k}", "HON", "NIC", 30, 900, agent) for k, agent in enumerate(agents)]
    case = chain(bids, {"HONNIC": (-100, 100)}, months=2)
    prices = PROJECTED_PRICES.frame((month, area, 5000) for month in (JANUARY, FEBRUARY) for area in AREAS)
    existing = EXISTING_RIGHTS.frame([(FEBRUARY, "OLD", "HON", "NIC", 20_000)])
    files = run_auction(replace(case, projected_prices=prices, existing_rights=existing), {})
    assert [line for line in lines(files, "waiver_flows.csv") if "HONNIC" in line] == [
        "2021-01,HONNIC,-100.000,100.000,90.000,no",
        "2021-02,HONNIC,-100.000,100.000,110.000,yes",
    ]
    record = json.loads(files["run.json"])
    assert (record["bidders"], record["minimums_waived"]) == (len(set(agents)), waived)


@pytest.mark.parametrize(
    ("rules", "discarded"),
    [("crie-50-2020", ["1,yes,yes", "2,no,no", "3,yes,no"]), ("crie-50-2020-first", ["3,yes,no"])],
)
def test_the_discarded_periods_of_the_36_months_are_published(rules, discarded):
    flags = [(False, True), (True, True), (False, False), (True, False)]
    days = date(2020, 5, 4), date(2016, 5, 4)
    history = PRICE_HISTORY.frame((day, k, "HON", 5000, *flag) for day in days for k, flag in enumerate(flags))
    files = run_auction(replace(chain([BID], rules=RULE_SETS[rules]), price_history=history), {})
    assert lines(files, "announced_discarded_periods.csv") == [f"2020-05-04,{row}" for row in discarded]


def test_an_ordinary_case_is_not_doubted():
    assert warnings(chain([BID, bid("FREE", "HON", "NIC", 50, 0)], LIMITS, [("OLD", "HON", "NIC", 30)])) == ""


@pytest.mark.parametrize(
    ("bids", "said"),
    [
        ([bid("A", "HON", "NIC", 50_000, 900)], "Bid A is for 50,000.000 MW"),
        ([bid("A", "HON", "NIC", 50, 744_000)], "Bid A comes to 1,000.0000 USD/MWh"),
        ([bid("A", "HON", "NIC", 50, 0.744)], "Bid A comes to 0.0010 USD/MWh"),
        ([bid(f"B{k}", "HON", "NIC", 5000, 900) for k in range(23)], "3 more bids"),
        ([], "There are no bids"),
    ],
)
def test_a_bid_in_other_units_is_doubted(bids, said):
    assert said in warnings(chain(bids, LIMITS))


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        (
            {"capacities": CAPACITIES.frame((JANUARY, name, 0, 1) for name in LIMITS if name != "IMP_TOT_SAL")},
            "No capacity is given for IMP_TOT_SAL in 2021-01",
        ),
        ({"capacities": CAPACITIES.frame([(JANUARY, "HONNIC", 0, 90_000_000)])}, "HONNIC 2021-01 has 90,000.000 MW"),
        ({"existing_rights": EXISTING_RIGHTS.frame([(JANUARY, "R", "HON", "NIC", 30_000_000)])}, "R 2021-01 has 30,0"),
        (
            {"existing_rights": EXISTING_RIGHTS.frame([(date(2020, 1, 1), "R", "HON", "NIC", 30_000)])},
            "Existing rights: there are rows, but none for 2021-01 … 2021-02",
        ),
        ({"area_limits": AREA_LIMITS.frame([(JANUARY, "HON", "NS", 10_000)])}, "limits: there are rows, but none for"),
        ({"projected_prices": PROJECTED_PRICES.frame([(JANUARY, "HON", 5000)])}, "rows, but none for 2021-02"),
    ],
)
def test_a_table_that_is_partial_or_too_large_is_doubted(tables, said):
    assert said in warnings(replace(chain([BID], LIMITS, months=2), **tables))
