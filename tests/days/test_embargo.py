"""The embargo on offers, by every way out and for every role, and a gate that is reopened."""

from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from portal import clock
from portal.accounts.models import AuditEntry
from portal.days import embargo, gate, market_settings
from portal.jobs.runner import run_waiting
from portal.market import MARKET_TIME
from portal.submissions.cases import case_of
from portal.web.navigation import pending_for
from reports.scenarios import jobs
from settlement.daily.publication import publish_case
from tests.dispatch_2002.test_portal import run as run_dispatch
from tests.ledger.border import DAY, border_day
from tests.submissions import situations as filing

API = "/api/v1/"
SECRET = "123.45"
"""The price of an offer that is not accepted, so that no result repeats it."""


def on(day, hour=12, minute=0):
    return clock.stopped_at(datetime(day.year, day.month, day.day, hour, minute, tzinfo=MARKET_TIME))


def secret_day(day=DAY):
    case = border_day(day)
    case.offers.loc[len(case.offers)] = case.offers.iloc[2].to_dict() | {"offer": "DEAR", "price_cents": 123_45}
    return replace(case, offers=case.offers.astype(border_day().offers.dtypes))


def test_no_version_gives_its_offers_away_until_the_embargo_ends(cast, client_of):
    clients = {role: client_of(getattr(cast, role, None)) for role in ("stranger", "agent", "osom", "eor", "crie")}
    limits = [{"constraint": "IMP_TOT_SAL", "max_kw": 100_000}]
    with on(DAY - timedelta(1)):
        market_settings.change(cast.eor, embargo_days=2)
        first, second = publish_case(secret_day(), cast.eor), publish_case(secret_day(), cast.eor, "Again")
        trial = jobs.start(user=cast.eor, name="Trial", first=DAY, last=DAY, limits=limits, is_trial=True)
        run_waiting()
    public = [
        f"{API}public/runs/{run.bundle.pk}/{name}.zip" for run in (first, second) for name in ("bundle", "package")
    ]
    public += [f"{API}public/data/{name}" for name in ("offers.csv", "awards/", f"offers/?first={DAY}&version=1")]
    private = [f"{root}runs/{first.pk}/{part}.zip" for root in ("/", API) for part in ("admitted", "results")]
    private += [f"/what-if/{trial.pk}/{DAY}/files/case.zip", f"{API}scenarios/{trial.pk}/days/{DAY}/results.zip"]
    hour = f"/explain/runs/{first.pk}/hours/7/"
    what_if = {"name": "Probe", "first": DAY, "last": DAY, "limits": [{"constraint": "IMP_TOT_SAL", "max_mw": "1"}]}
    with on(DAY + timedelta(1), 23, 59):
        for role, client in clients.items():
            allowed = role in ("eor", "crie")
            for address in public + private * (role != "stranger"):
                answer = client.get(address)
                assert answer.status_code == (200 if allowed else 403), (role, address)
                assert allowed or "12/01/2019" in answer.text
            assert (SECRET in client.get(f"{hour}offer/?offer=DEAR").text) == allowed, role
            told = client.get(f"{API}public/explain/{first.pk}/hours/7/offer/?code=NORTH").text
            assert ("200.000" in told) == allowed
            assert ("offer=NORTH" in client.get(f"{hour}price/?node=G").text) == allowed
        stranger, agent = clients["stranger"], clients["agent"]
        assert "20.00" in agent.get(f"{hour}offer/?offer=FLEX").text
        assert agent.post(f"{API}scenarios/", what_if, "application/json").status_code == 409
        entry = stranger.get(f"{API}public/runs/{second.bundle.pk}/").json()
        assert (entry["embargo_ends"], entry["sha256"]) == ("2019-01-12", second.bundle.file.sha256)
        assert ",80.00," in stranger.get(f"{API}public/data/prices.csv").text
        for page in ("/repeat/", f"/repeat/days/{first.pk}/"):
            assert "12/01/2019" in (text := stranger.get(page).text) and "bundle.zip" not in text
    with on(DAY + timedelta(2), 0):
        assert {agent.get(address).status_code for address in public + private} == {200}
        publish_case(border_day(DAY + timedelta(3)), cast.eor)
        assert SECRET in stranger.get(f"{API}public/data/offers.csv").text
        assert stranger.get(f"{API}public/data/offers.csv?first={DAY}").status_code == 403


def test_the_bids_of_a_2002_dispatch_wait_too(cast, client_of):
    eor, agent = client_of(cast.eor), client_of(cast.agent)
    with on(date(2002, 9, 3)):
        market_settings.change(cast.eor, embargo_days=1)
        pk = run_dispatch(eor).json()["id"]
        eor.post(f"{API}dispatch-2002/{pk}/publish/")
        ways = [f"/dispatch-2002/{pk}/{name}" for name in ("files.zip", "results.xlsx")]
        ways += [f"{API}dispatch-2002/{pk}/{name}/" for name in ("files", "awards")]
        ways += [
            f"{API}public/data/dispatch_2002_awards.csv",
            eor.get(f"{API}public/runs/").json()["results"][0]["bundle"],
        ]
        for client, status in ((eor, 200), (agent, 403)):
            assert {client.get(address).status_code for address in ways} == {status}
            assert ("90.00" in client.get(f"/dispatch-2002/{pk}/").text) == (status == 200)


def test_eor_is_asked_to_choose_and_a_later_embargo_undoes_no_reading(cast, client_of):
    eor, address = client_of(cast.eor), f"{API}market-settings/"

    def asked():
        return "/settings/" in [item.url for item in pending_for(cast.eor)]

    with on(DAY - timedelta(1), 13):
        assert asked() and embargo.public_since(DAY) is None
        run = publish_case(border_day(), cast.eor)
    with on(DAY - timedelta(1), 14):
        for wrong in ({"embargo_days": -1}, {"bid_percent": 101}, {"guarantees_from": "2019-01-08"}):
            assert eor.post(address, wrong, "application/json").status_code == 400
        saved = eor.post(address, {"embargo_days": 5}, "application/json").json()
        assert (saved["embargo_days"], saved["bid_percent"], asked()) == (5, 20, False)
        assert "— → 5" in AuditEntry.objects.get(action="settings.changed").description["en"]
        assert embargo.public_since(DAY) == run.published_at
        assert "public since 09/01/2019 13:00" in eor.get(f"/board/{DAY}/reopen/").text
        body = {"until": clock.now() + timedelta(hours=1), "reason": "Outage."}
        reopened = eor.post(f"{API}days/{DAY}/reopen/", body, "application/json").json()
        assert reopened["offers_may_change"] and "public since" in reopened["warning"]
        assert "public since" in AuditEntry.objects.get(action="day.reopened").description["en"]
        publish_case(border_day(later := DAY + timedelta(1)), cast.eor)
        assert embargo.public_since(later) == datetime(2019, 1, 16, tzinfo=MARKET_TIME)
        assert gate.exposure(later, clock.now() + timedelta(hours=1)) is None


@pytest.mark.parametrize("may_change", [False, True])
def test_a_reopened_gate_takes_new_offers_only_if_eor_says_so(market, client_of, may_change):
    def offer(price):
        return filing.send(
            market.agent, "offers", "period,offer,block,node,side,mw,price", f"7,A,1,1124,injection,30,{price}"
        )

    with filing.at(9):
        assert offer(50).state == filing.declare(market.agent, "7,7,CF001,40,40,40,55").state == "accepted"
    with filing.at(12):
        form = {"until": "2021-01-14T13:00", "reason": "Outage.", "offers_may_change": may_change}
        assert client_of(market.eor).post(f"/board/{filing.DAY}/reopen/", form).status_code == 302
        assert filing.declare(market.agent, "7,7,CF001,40,30,40,55").state == "accepted"
        states = {offer(49).state, filing.declare(market.agent, "7,7,CF001,40,30,40,54").state}
        assert states == {"accepted" if may_change else "rejected"}
        assert case_of(filing.DAY).offers["price_cents"].tolist() == [49_00 if may_change else 50_00]
