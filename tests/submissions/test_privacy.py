from portal.days import gate
from portal.jobs.runner import run_waiting
from portal.submissions.sources import submissions_behind
from settlement.daily.jobs import start_run
from settlement.daily.publication import publish
from tests.submissions.situations import DAY, at, declare


def test_a_bid_opens_to_eor_at_the_gate_and_to_crie_on_publication(market, client_of):
    receipt = declare(market.agent, "0,0,CF001,40,40,40,31.57")
    declare(market.buyer, "0,0,CF001,40,40,,")
    users = [market.agent, market.operators["GUA"], market.buyer, market.osom, market.eor, market.crie]

    def answers():
        addresses = (f"/receipts/{receipt.pk}/original/", f"/api/v1/submissions/{receipt.pk}/original/")
        page, api = ([client_of(user).get(address).status_code for user in users] for address in addresses)
        assert page == api
        return page

    assert answers() == [200, 200, 404, 404, 403, 403]
    with at(10):
        gate.close(DAY, market.eor)
        assert answers() == [200, 200, 404, 404, 200, 403]
        run = start_run(DAY, market.eor)
        run_waiting()
        run = publish(run, market.eor, "A day of one file")
        assert answers() == [200, 200, 404, 404, 200, 200]
        assert submissions_behind(run, market.agent, contract="CF001") == [receipt]
        assert submissions_behind(run, market.operators["PAN"], contract="CF001") == []


def test_the_other_party_sees_the_energies_but_not_the_offer(market, client_of):
    declare(market.agent, "0,0,CF001,38,37,30,31.57")
    client = client_of(market.buyer)
    for address in (f"/submissions/{DAY}/", f"/api/v1/days/{DAY}/matches/"):
        text = client.get(address).text
        assert "38.000" in text
        assert "31.57" not in text
        assert "CF002" not in text
    assert client.get("/api/v1/submissions/").json()["count"] == 0


def test_an_agent_cannot_open_the_file_that_its_operator_sent_for_several(market, client_of):
    receipt = declare(market.operators["GUA"], "0,0,CF001,5,5,,", "0,0,CF004,5,5,5,77")
    client = client_of(market.agent)
    assert client.get(receipt.get_absolute_url()).status_code == 404
    assert "Sent by your OS/OM" in client.get(f"/submissions/{DAY}/").text
    assert b"CF004" not in client.get(f"/submissions/{DAY}/declarations/template.csv").content
