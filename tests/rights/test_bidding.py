from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.rights import calls, clearing_jobs, periodic, sealed_bids
from portal import clock
from portal.accounts.models import AuditEntry
from portal.problems import BadInput, Refused
from tests.rights.conftest import CLOSE

API = "/api/v1/calls/M2101/bids/"
HEADER = "injection_node,withdrawal_node,mw,amount_usd,agent\n"


def standing(call, user):
    return [(bid.number, bid.kw // 1000) for bid in sealed_bids.standing(call, user)]


def test_an_agent_places_amends_and_withdraws_until_the_close(desk, cast, client_of):
    call, agent = desk.announced(), client_of(cast.agent)
    body = {"injection_node": "HON", "withdrawal_node": "NIC", "mw": "10", "amount_usd": "9000.50"}
    assert agent.post(API, body, "application/json").json()["bid"] == "1GDEMO01-01"
    agent.post("/auctions/M2101/bids/new/", body | {"kw": "5", "amount_cents": "100"})
    assert agent.put(f"{API}1/", body | {"mw": "12"}, "application/json").json()["amount_usd"] == "9000.50"
    assert standing(call, cast.agent) == [(1, 12), (2, 5)]
    assert "Below the minimum" in agent.get("/auctions/M2101/bids/").text
    assert agent.delete(f"{API}2/").status_code == 204
    with clock.stopped_at(CLOSE):
        late = agent.post(API, body, "application/json"), agent.delete(f"{API}1/")
    assert [response.status_code for response in late] == [409, 409]
    assert standing(call, cast.agent) == [(1, 12)]


def test_a_bid_that_arrived_before_the_close_counts_until_a_clearing_begins(desk, cast):
    call, second = desk.announced(), timedelta(seconds=1)
    with clock.stopped_at(CLOSE + 20 * second):
        periodic.tick()
        with clock.arrived_at(CLOSE), pytest.raises(Refused, match="have closed"):
            desk.bid(call, cast.agent, 5, 1000)
        with clock.arrived_at(CLOSE - second):
            assert desk.bid(call, cast.agent, 10, 1000).placed_at == CLOSE - second
        assert AuditEntry.objects.filter(action="bids.changed").count() == 1 and call.screened_at
        clearing_jobs.start(call, cast.eor)
        with clock.arrived_at(CLOSE - second), pytest.raises(Refused, match="have closed"):
            sealed_bids.withdraw(call, cast.agent, 1)
    assert standing(call, cast.agent) == [(1, 10)]


def test_a_refused_amendment_leaves_the_bid_standing(desk, cast):
    call = desk.contested()
    with pytest.raises(BadInput, match="same node"):
        sealed_bids.place(
            call, cast.agent, {"injection_node": "HON", "withdrawal_node": "HON", "kw": 1, "amount_cents": 1}, 1
        )
    assert standing(call, cast.agent) == [(1, 70)]


def test_the_minimum_is_the_price_difference_over_the_months_hours(desk, client_of):
    desk.announced()
    path = {"injection_node": "GUA", "withdrawal_node": "PAN"}
    page = client_of(None).post("/auctions/M2101/minimum/", path | {"kw": "10", "amount_cents": "7439.99"}).text
    assert "7,440.00 USD" in page and "below the minimum" in page
    sale = client_of(None).post("/auctions/M2101/minimum/", {"kind": "sell", "kw": "10", "amount_cents": "14880"}).text
    assert "<b>2.00 USD/MWh</b>" in sale and "Minimum" not in sale
    answer = client_of(None).post("/api/v1/public/calls/M2101/minimum/", path | {"mw": "10"}, "application/json")
    assert answer.json()["minimum_usd"] == "7440.00"


def test_a_file_replaces_only_the_uploaders_bids_and_its_own_workbook_reads_back(desk, cast, client_of):
    call, agent = desk.contested(), client_of(cast.agent)
    file = SimpleUploadedFile("b.csv", f"{HEADER}GUA,ELS,5,100,\nGUA,NIC,6,100,1GDEMO01\n".encode())
    assert agent.post(f"{API}upload/", {"file": file}).status_code == 200
    workbook = SimpleUploadedFile("b.xlsx", agent.get("/auctions/M2101/bids.xlsx").content)
    assert agent.post("/auctions/M2101/bids/", {"file": workbook}).status_code == 302
    assert (standing(call, cast.agent), standing(call, cast.buyer)) == ([(2, 5), (3, 6)], [(1, 50)])


def test_a_bad_file_names_every_cell_and_changes_nothing(desk, cast):
    call, rows = desk.contested(), "GUA,MEX,5,100,\nGUA,ELS,cinco,100,\nGUA,ELS,5,100,2DDEMO01\nGUA,ELS,0,100,\n"
    with pytest.raises(BadInput) as refusal:
        sealed_bids.upload(call, cast.agent, (HEADER + rows).encode(), "b.csv")
    places = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert places == [(2, "withdrawal_node"), (3, "mw"), (4, "agent"), (5, "mw")]
    assert standing(call, cast.agent) == [(1, 70)]


def test_a_call_caps_each_agents_bids(desk, cast):
    call = desk.contested(max_bids_per_agent=1)
    with pytest.raises(Refused, match="at most 1 bids"):
        desk.bid(call, cast.agent, 1, 900)


@pytest.mark.parametrize("stage", ["open", "cleared", "cancelled"])
def test_nobody_else_sees_a_bid_before_publication(desk, cast, client_of, stage):
    call = desk.announced()
    desk.bid(call, cast.agent, 70, 2345)
    if stage != "open":
        desk.clear(call)
    if stage == "cancelled":
        calls.cancel(call, "No reason", cast.eor)
    pages = ["", "bids/", "bids/1/", "clearing/", "results/", "results/1/", "results/bids.csv", "verification/2021-01/"]
    routes = ["calls/M2101/" + end for end in ("", "bids/", "bids/1/", "clearing/", "clearing/verification/")]
    routes += ["public/calls/M2101/" + end for end in ("", "awards/", "bids/", "allocations/", "minimums/")]
    addresses = [f"/auctions/M2101/{page}" for page in pages] + [f"/api/v1/{route}" for route in routes]
    for user in (cast.buyer, cast.operators["GUA"], cast.eor, cast.crie, None):
        client = client_of(user)
        seen = "".join(client.get(address).text for address in addresses).replace(",", "")
        assert "164150" not in seen and "1GDEMO01" not in seen, user
    assert "164,150.00" in client_of(cast.agent).get("/auctions/M2101/bids/").text
    assert "164" not in str(list(AuditEntry.objects.values_list("description")))
    assert client_of(cast.buyer).delete(f"{API}1/").status_code == 404
