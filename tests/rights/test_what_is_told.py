"""The portal's side of the older rules, the evidence for minimum prices, and doubts."""

from datetime import date, datetime

from auctions.rights import calls, sources
from auctions.rights.calc import inputs
from portal import clock
from portal.jobs.runner import run_waiting
from portal.market import MARKET_TIME
from tests.rights.calc.situations import JANUARY
from tests.rights.conftest import CLOSE
from tests.rights.test_announcing import HOURLY, STUDY

API = "/api/v1/public/calls/M2101/"


def upload(call, schema, content, cast):
    sources.upload(call, schema, content, "table.csv", cast.eor)
    run_waiting()


def test_a_call_announced_under_the_older_rules_takes_the_least_of_the_least(desk, cast, client_of):
    with clock.stopped_at(datetime(2020, 10, 5, 9, tzinfo=MARKET_TIME)):
        call = calls.create(cast.eor, "monthly", JANUARY, closes_at=CLOSE)
        upload(call, inputs.STUDIES, STUDY.replace(";0\n", ";100\n").encode(), cast)
        calls.announce(call, cast.eor)
    assert call.announced(inputs.CAPACITIES).set_index("constraint").at["HONNIC", "max_kw"] == 100_000
    assert "CRIE-7-2017" in client_of(None).get("/auctions/M2101/").text


def test_the_discarded_periods_and_the_flows_of_the_waiver_are_public(desk, cast, client_of):
    call, stranger = desk.draft(), client_of(None)
    upload(call, inputs.PRICE_HISTORY, HOURLY, cast)
    calls.announce(call, cast.eor)
    (period,) = stranger.get(f"{API}discarded-periods/").json()["results"]
    assert period == {"date": "2020-05-09", "period": 1, "isolated": False, "congested": False}
    assert "09/05/2020" in stranger.get("/auctions/M2101/").text
    desk.bid(call, cast.agent, 70, 2345)
    desk.bid(call, cast.buyer, 50, 1000)
    desk.clear(call)
    assert stranger.get(f"{API}waiver-flows/").status_code == 404
    desk.publish(call)
    (beyond,) = (row for row in stranger.get(f"{API}waiver-flows/").json()["results"] if row["exceeded"])
    assert (beyond["border"], float(beyond["flow_mw"])) == ("HONNIC", 120)
    assert "Minimum prices applied" in stranger.get("/auctions/M2101/results/").text
    assert b"2020-05-09,1,no,no" in call.result.stored("results")["announced_discarded_periods.csv"].read()


def test_discarded_periods_go_with_the_prices_of_their_month(desk, cast):
    call = desk.draft()
    upload(call, inputs.MONTHLY_PRICES, b"month,node,price\n2020-04,GUA,70\n", cast)
    upload(call, inputs.PRICE_HISTORY, HOURLY + b"2020-04-02,0,GUA,500,yes,yes\n", cast)
    assert call.given(inputs.MONTHLY_PRICES)["month"].tolist() == [date(2020, 5, 1)]
    upload(call, inputs.MONTHLY_PRICES, b"month,node,price\n2020-05,GUA,60\n", cast)
    assert call.given(inputs.DISCARDED_PERIODS)["date"].tolist() == [date(2020, 4, 2)]
    sources.remove(call, inputs.MONTHLY_PRICES, cast.eor)
    assert call.given(inputs.DISCARDED_PERIODS).empty


def test_a_doubtful_bid_counts_and_its_agent_is_told(desk, cast, client_of):
    call, agent = desk.announced(), client_of(cast.agent)
    desk.bid(call, cast.agent, 70, 2345)
    desk.bid(call, cast.agent, 70_000, 2345)
    assert "is for 70,000.000 MW" in agent.get("/auctions/M2101/bids/").text
    assert [len(bid["warnings"]) for bid in agent.get("/api/v1/calls/M2101/bids/").json()["results"]] == [0, 1]


def test_a_draft_warns_of_the_totals_that_it_lacks(desk, cast, client_of):
    desk.draft()
    assert "No capacity is given for EXP_TOT_GUA_NS, IMP_TOT_SAL" in client_of(cast.eor).get("/auctions/M2101/").text
