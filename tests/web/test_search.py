from datetime import date

import pytest

from portal.filings import dockets
from portal.text import Text
from portal.web.finder import SearchQuery
from tests.submissions.situations import DAY, declare, morning  # noqa: F401


@pytest.mark.parametrize(
    "typed", ["15/01/2021", "15-1-21", "2021-01-15", "15/1", "15 de enero", "15 ene 2021", "January 15, 2021", "MAÑANA"]
)
def test_a_day_is_understood_as_people_write_it(typed):
    assert SearchQuery(typed).day == date(2021, 1, 15)


@pytest.mark.parametrize("typed", ["31/02/2021", "01/2021", "2021-01", "28161", "CF 001", "1/1/9999", "9" * 40 + "/1"])
def test_what_is_no_day_is_not_taken_for_one(typed):
    assert SearchQuery(typed).day is None


def test_each_role_finds_what_it_may_see_and_no_more(market, client_of):
    receipt = declare(market.agent, "8,9,CF001,40,40,,")
    docket = dockets.open_docket(["ELS"], is_drafting=True)
    docket.title, docket.url = Text("FM-2021-001 Storm", "FM-2021-001 Tormenta en Ahuachapán").as_json(), "/inbox/"
    docket.save()
    users = {"agent": market.agent, "osom": market.osom, "panama": market.operators["PAN"], "eor": market.eor}
    clients = {name: client_of(user) for name, user in users.items()}

    def found(who, typed, sort):
        answer = clients[who].get("/api/v1/search/", {"q": typed}).json()
        return [hit for each in answer if each["name"] == sort for hit in each["hits"]]

    def who_finds(typed, sort):
        return {who for who in clients if found(who, typed, sort)}

    assert who_finds("cf-001", "contracts") == {"agent", "osom", "eor"}
    assert who_finds(f"acuse {receipt.pk}", "receipts") == who_finds("15/1/2021", "receipts") == {"agent", "eor"}
    assert who_finds("declarations.csv", "receipts") == {"agent"}
    assert who_finds("ahuachapan tormenta", "filings") == who_finds("fm-2021-001", "filings") == {"osom"}
    for typed, sort in (("CF001", "contracts"), ("df001", "rights"), ("2ddemo01", "agents"), ("1124", "nodes")):
        first = found("agent", typed, sort)[0]
        assert first["text"] == typed.upper() and typed.upper() in clients["agent"].get(first["url"]).text
    days = {who: [hit["url"] for hit in found(who, "mañana", "days")] for who in ("agent", "eor")}
    assert f"/results/?date={DAY}" in days["agent"] and f"/board/?date={DAY}" in set(days["eor"]) - set(days["agent"])
    assert [hit["url"] for hit in found("agent", "ledger", "pages")] == ["/ledger/"]

    agent = clients["agent"]
    assert "matches «&lt;b&gt;zz%»" in agent.get("/search/", {"q": "<b>zz%"}).text
    assert "at most 100 characters" in agent.get("/search/", {"q": "x" * 101}).text
    short = agent.get("/search/", {"q": "CF001"}, headers={"HX-Target": "hits"}).text
    assert "1GDEMO01 → 2DDEMO01" in short and "<html" not in short
