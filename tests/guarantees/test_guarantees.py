"""The available guarantee, by hand. The cast's buyer takes 40 MW on CF001, which uses 4,000 USD an hour."""

import io
import zipfile
from datetime import date, timedelta

import pytest

from auctions.rights import calls
from auctions.rights import periodic as closing
from auctions.rights.models import unfit_bids
from portal import clock
from portal.days import market_settings
from portal.jobs.runner import run_waiting
from portal.notices.models import Notice
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Agent, Contract, Guarantee, Line, Node, Right
from portal.submissions.cases import case_of
from portal.text import Text
from reports.bundles.models import PublishedRun
from settlement.daily.jobs import start_run
from settlement.daily.publication import publish
from settlement.guarantees import demo, periodic
from settlement.guarantees.calc.available import Sum, missing, next_fall
from settlement.guarantees.terms import Terms
from settlement.guarantees.use import use_of
from settlement.ledger.calc.entries import CGC, Account, Concept, Entry
from settlement.ledger.posting import books, post
from tests.days.test_embargo import on
from tests.ledger.books import close, give_demand
from tests.ledger.border import BUYER, SELLER, border_day
from tests.rights.conftest import CLOSE, NOW, desk  # noqa: F401
from tests.submissions.situations import DAY, at, declare, send

API = "/api/v1/guarantees/"
JANUARY, DECEMBER = date(2021, 1, 1), date(2020, 12, 1)


def lodge(user, usd, last=None):
    put(Guarantee, Guarantee.schema.frame((agent, 100 * n) for agent, n in usd.items()), date(2020, 1, 1), last, user)


def charge(agent, usd, month=JANUARY, source="test"):
    entries = [Entry(Account.agent(agent), Concept.TPNC, 100 * usd), Entry(CGC, Concept.NET_CVT, -100 * usd)]
    with books():
        post(source=source, entries=entries, month=month, description=Text("Test", "Prueba"), user=None)


def told(user):
    return " ".join(notice.text["en"] for notice in Notice.objects.filter(user=user))


def solved(user, reason=""):
    run = start_run(DAY, user, reason)
    run_waiting()
    run.refresh_from_db()
    return run


def figure(case, agent=BUYER):
    return case.guarantees.set_index("agent")["available_cents"][agent]


@pytest.fixture
def trading(cast):
    """Two nodes and one contract, declared for periods 0 to 3. The buyer also bids for 10 MW at 90 in period 0."""
    case, since = border_day(DAY, payment_cents=0), date(2020, 1, 1)
    with at(9):
        agents = Agent.schema.frame([(SELLER, "Seller", "GUA"), (BUYER, "Buyer", "ELS")])
        for model, rows in {Agent: agents, Node: case.nodes, Line: case.lines, Right: case.rights}.items():
            put(model, rows, since, None, cast.eor)
        put(Contract, case.contracts.assign(contract="CF001"), since, None, cast.eor)
        lodge(cast.eor, {SELLER: 1_000_000, BUYER: 100_000})
        assert declare(cast.agent, "0,3,CF001,40,40,40,20").state == "accepted"
        assert declare(cast.buyer, "0,3,CF001,40,40,,").state == "accepted"
        send(cast.agent, "offers", "period,offer,block,node,side,mw,price", "0,SELL,1,G,i,50,30", "2,SELL,1,G,i,5,30")
        send(
            cast.buyer,
            "offers",
            "period,offer,block,node,side,mw,price",
            "0,BUY,1,S,withdrawal,10,90",
            "2,BUY,1,S,withdrawal,5,0",
        )
        yield cast


def test_the_arithmetic():
    assert (Sum(100, 60, 30, 5, 15).available, Sum(100, 60, 30, 5, 15).usable) == (-10, 0)
    assert [Sum(100, owed).is_low(20) for owed in (80, 81)] == [False, True]
    assert missing(100, [60, 40, 1, 0, 5]) == [0, 0, 1, 0, 5] and missing(100, [60, 500, 40]) == [0, 460, 0]
    first, last, after = date(2021, 1, 1), date(2021, 1, 31), date(2021, 2, 1)
    assert [next_fall([(first, last, 9)], first, days) for days in (30, 31)] == [None, (after, 0)]
    renewed = [next_fall([(first, last, 9), (after, date.max, cents)], last, 30) for cents in (9, 8)]
    assert renewed == [None, (after, 8)]


def test_debts_warn_until_eor_turns_them_on_and_then_put_the_agent_out(trading, client_of):
    charge(BUYER, 91_000)
    charge(SELLER, -5_000, source="credit")
    lodge(trading.eor, {SELLER: 2_000_000}, date(2021, 1, 31))
    use = use_of(BUYER, DAY)
    assert [tuple(hour) for hour in use.hours] == [
        (0, 4_900_00, 4_900_00, 4_100_00),
        (1, 4_000_00, 8_900_00, 100_00),
        (2, 4_000_00, 12_900_00, -3_900_00),
    ]
    assert (use.runs_out_in, use_of(SELLER, DAY).used_cents, figure(case_of(DAY))) == (2, 16_000_00, 100_000_00)
    with at(10):
        periodic.tick()
    assert all(words in told(trading.buyer) for words in ("running low: 9,000.00", "from 02:00 on. For now"))
    assert "from 01/02/2021 it has 1,000,000.00" in told(trading.agent) and "running" not in told(trading.agent)
    market_settings.change(trading.eor, guarantees_from=DAY)
    assert (figure(case_of(DAY)), figure(case_of(DAY), SELLER)) == (9_000_00, 2_000_000_00)
    assert "guarantee is 9000.00" in str(declare(trading.buyer, "0,3,CF001,40,40,,").flags)
    buyer, seller, eor = map(client_of, (trading.buyer, trading.agent, trading.eor))
    own = buyer.get(f"{API}agents/{BUYER}/").json()
    assert (own["available_usd"], own["use"]["runs_out_in"]) == ("9000.00", 2)
    assert "91,000.00" in buyer.get(own["items"]["unbilled"][0]["url"]).text
    assert "Runs out" in buyer.get("/guarantees/", follow=True).text and ">Low<" in eor.get("/guarantees/").text
    assert eor.get(f"{API}agents/{BUYER}/").json()["use"] is None
    assert [row["agent"] for row in client_of(trading.osom).get(API).json()["results"]] == [BUYER]
    with at(12):
        run = publish(solved(trading.eor), trading.eor, "No schedules.")
    assert figure(run.case("case")) == 9_000_00
    bundle = zipfile.ZipFile(
        io.BytesIO(b"".join(client_of(None).get(f"/api/v1/public/runs/{PublishedRun.objects.get().pk}/bundle.zip")))
    )
    assert not any(b"9000" in bundle.read(name) for name in bundle.namelist() if name.endswith(".csv"))
    hour = f"/explain/runs/{run.pk}/hours/2"
    for address in (
        f"{hour}/contract/?contract=CF001",
        f"{hour}/offer/?offer=BUY",
        f"/guarantees/runs/{run.pk}/{BUYER}/",
    ):
        assert "used 8,900.00 USD before 02:00 and needed 4,000.00 USD more" in buyer.get(address).text
        assert all("8,900" not in other.get(address).text for other in (seller, client_of(None)))
    assert f"/guarantees/runs/{run.pk}/{BUYER}/" in buyer.get(f"/results/{run.pk}/").text
    assert seller.get(f"{API}agents/{BUYER}/").status_code == 404


def test_a_waiting_run_and_a_redispatch_count_each_debt_once(trading):
    market_settings.change(trading.eor, guarantees_from=DAY)
    with at(12):
        run = solved(trading.eor)
        charge(BUYER, 90_000)
        with pytest.raises(Refused, match=f"guarantee of {BUYER} changed"):
            publish(run, trading.eor, "No schedules.")
        charge(BUYER, 1_000)
        publish(run, trading.eor, "No schedules.")
        # The day itself charged the buyer 10 MW at 30.
        assert Terms(DAY + timedelta(1)).sums[BUYER].unbilled == 1_300_00
        again = publish(solved(trading.eor, "Again."), trading.eor, "No schedules.")
        assert figure(again.case("case")) == 99_000_00
    with on(DAY + timedelta(5)):
        charge(BUYER, 99_999)
        assert figure(case_of(DAY)) == 99_000_00


def test_a_charge_counts_once_as_it_is_billed_and_not_if_billed_before_the_date(trading):
    charge(BUYER, 30_000, DECEMBER)
    give_demand(trading.eor, DECEMBER)
    assert Terms(DAY).sums[BUYER] == Sum(100_000_00, 0, 30_000_00)
    close(DECEMBER, trading.eor)
    terms = Terms(DAY)
    assert terms.sums[BUYER] == Sum(100_000_00, 30_000_00, 0) and terms.items["unpaid"][0].url
    for first, cents in ((clock.today(), 70_000_00), (DAY, 100_000_00)):
        market_settings.change(trading.eor, guarantees_from=first)
        assert figure(case_of(DAY)) == cents


def test_the_demo_has_it_on_with_room_to_trade(trading):
    charge(BUYER, 3_170_000)
    demo.seed(trading)
    assert figure(case_of(DAY)) == (100_000 + 6_500_000 - 3_170_000) * 100


def test_bids_that_do_not_fit_are_flagged_then_rejected_and_an_award_keeps_its_payment(desk, client_of):  # noqa: F811
    cast, call = desk.cast, desk.announced()
    lodge(cast.eor, {SELLER: 50_000, BUYER: 10_000})
    desk.bid(call, cast.buyer, 50, 1000)
    fits, late = desk.bid(call, cast.agent, 70, 3000), desk.bid(call, cast.agent, 20, 2500)
    # 42,000 and 10,000 are set aside, of 50,000.
    assert fits.warnings == [] and "2,000.00 USD more" in late.warnings[0]["en"]
    assert "counts all the same" in late.warnings[0]["en"]
    market_settings.change(cast.eor, guarantees_from=NOW.date())
    agent = client_of(cast.agent)
    assert "will be rejected" in agent.get(f"/api/v1/calls/{call.code}/bids/").text
    seen = [client.get(f"{API}agents/{SELLER}/").json() for client in (agent, client_of(cast.eor))]
    assert [(each["bids_usd"], "bids" in each["items"]) for each in seen] == [("52000.00", True), ("0.00", False)]
    calls.move_close(call, None, cast.eor)
    closing.tick()
    assert f"rejected: {late.code}." in told(cast.agent) and Terms(clock.today()).sums[SELLER].bids == 42_000_00
    calls.move_close(call, CLOSE, cast.eor)
    assert Terms(clock.today()).sums[SELLER].bids == 52_000_00
    desk.publish(call)
    late.refresh_from_db()
    assert not late.awards.exists() and "available guarantee" in agent.get(late.get_absolute_url()).text
    assert agent.get(call.get_absolute_url()).status_code == 200
    # 70 MW at the buyer's 1,000 USD: set aside until January, and then owed.
    assert Terms(clock.today()).sums[SELLER] == Sum(50_000_00, awards=70_000_00)
    assert Terms(JANUARY).sums[SELLER] == Sum(50_000_00, unbilled=70_000_00)


def test_an_oversized_bid_is_rejected_alone_and_two_calls_share_one_guarantee(desk):  # noqa: F811
    cast, first, second = desk.cast, desk.announced(), desk.announced(month=date(2021, 2, 1))
    put(Guarantee, Guarantee.schema.frame([(SELLER, 123_456_78)]), date(2020, 1, 1), None, cast.eor)
    market_settings.change(cast.eor, guarantees_from=NOW.date())
    # They set aside 10,000,000, 100,000, 40,000 and 20,000 USD.
    wanted = ((first, 1_000_000), (second, 10_000), (first, 4_000), (first, 2_000))
    bids = [desk.bid(call, cast.agent, 50, usd) for call, usd in wanted]
    calls.move_close(first, None, cast.eor)
    closing.tick()
    for bid in bids:
        bid.refresh_from_db()
    assert [bool(bid.rejection) for bid in bids] == [True, False, True, False]
    # The bid that passed its close keeps its 20,000, though the other is older.
    charge(SELLER, 10_000, DECEMBER)
    assert "6,543.22 USD more" in unfit_bids()[bids[1].pk].en and len(unfit_bids()) == 1


def test_a_transferred_award_counts_against_its_new_holder(desk):  # noqa: F811
    desk.publish(desk.contested())
    right = Right.objects.on(JANUARY).get(holder=SELLER)
    put(Right, Right.schema.frame([right.values | {"holder": BUYER}]), JANUARY, right.valid_to, desk.cast.eor)
    assert Terms(clock.today(), [SELLER, BUYER]).sums == {SELLER: Sum(), BUYER: Sum(awards=100_000_00)}
    assert Terms(JANUARY, [SELLER, BUYER]).sums == {SELLER: Sum(), BUYER: Sum(unbilled=100_000_00)}
    assert all(item.url for item in Terms(JANUARY).items["unbilled"])


def test_once_debts_count_an_agent_has_nothing_when_every_guarantee_has_expired(trading, cast):
    with at(9):
        Guarantee.objects.update(valid_to=date(2020, 12, 31))
        assert case_of(DAY).guarantees is None
        market_settings.change(cast.eor, guarantees_from=DAY)
        case = case_of(DAY)
    assert (figure(case, SELLER), figure(case, BUYER)) == (0, 0)
