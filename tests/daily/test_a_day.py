"""From files to published versions."""

import zipfile
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest

from auctions.predispatch.calc.tables import COMMITMENTS, PRICES
from portal.days import gate
from portal.days.models import Run
from portal.days.signals import run_published
from portal.jobs.runner import run_waiting
from portal.notices.models import Notice
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Guarantee
from portal.sample import invented_day
from portal.submissions.calc.assembly import joined
from portal.submissions.cases import case_of
from portal.submissions.demo import file_day
from portal.tables import day as schemas
from settlement.charges.calc.tables import CHARGES
from settlement.daily.jobs import clear, start_range, start_run
from settlement.daily.publication import publish
from tests.replays import replayed
from tests.submissions.situations import DAY, at, declare, send

LIMITS = "constraint,period,min_mw,max_mw"
FEW_FILES = "A day of a few files has flags, so publishing it takes a reason."


@replayed
def file_one_contract(market):
    """CF001 for periods 8 and 9. El Salvador can import nothing in period 9."""
    declare(market.agent, "8,9,CF001,40,40,40,30")
    declare(market.buyer, "8,9,CF001,40,40,,")
    send(market.agent, "offers", "period,offer,block,node,side,mw,price", "8,A,1,1124,i,50,60", "9,A,1,1124,i,50,60")
    send(market.osom, "limits", LIMITS, "IMP_TOT_SAL,9,0,0")


@pytest.fixture
def closed(market):
    file_one_contract(market)
    with at(12):
        yield market


def solved(user, *arguments):
    run = start_run(DAY, user, *arguments)
    run_waiting()
    run.refresh_from_db()
    return run


def required(run):
    return run.table(COMMITMENTS)["required_final_kw"].tolist()


def test_files_sent_by_everyone_add_up_to_the_case_that_they_came_from(market):
    case = invented_day(DAY, periods=[9, 18])
    file_day(market, case)
    built = case_of(DAY)
    for schema in (schemas.DECLARATIONS, schemas.OFFERS, schemas.LIMITS, schemas.NATIONAL, schemas.OUTAGES):
        assert getattr(built, schema.name).equals(joined(schema, [getattr(case, schema.name)])), schema.name


def test_a_day_runs_only_once_its_gate_has_closed(market):
    with pytest.raises(Refused, match="is open"):
        start_run(DAY, market.eor)


def test_a_day_with_no_network_does_not_run(cast):
    with at(12), pytest.raises(Refused, match="No node is valid on 15/01/2021"):
        start_run(DAY, cast.eor)


def test_a_day_with_no_trade_is_published_too(market, client_of):
    with at(12):
        run = publish(solved(market.eor), market.eor)
    assert run.version == 1
    assert "No period had offers" in client_of(market.eor).get(run.get_absolute_url()).text


def test_results_are_private_until_published_and_then_each_sees_its_own(closed, client_of):
    run, agent = solved(closed.eor), client_of(closed.agent)
    for address in (f"/runs/{run.pk}/", f"/results/{run.pk}/", f"/api/v1/runs/{run.pk}/charges/"):
        assert agent.get(address).status_code == 404
        assert client_of(closed.eor).get(address).status_code == 200
    publish(run, closed.eor, FEW_FILES)

    assert agent.get(f"/api/v1/runs/{run.pk}/charges/?agent=2DDEMO01").status_code == 400
    rows = agent.get(f"/api/v1/runs/{run.pk}/charges/").json()["results"]
    assert {row["agent"] for row in rows} == {"1GDEMO01"}
    # The month's payment is 40 MW × 730 h × 6.40 USD, and all 40 MW were cut in one of January's 744 hours.
    assert [row["amount_usd"] for row in rows if row["concept"] == "REFUND"] == ["-251.18"]
    assert "251.18 <small>USD to collect" in agent.get("/results/", follow=True).text
    assert client_of(closed.operators["PAN"]).get(f"/api/v1/runs/{run.pk}/reductions/").json()["count"] == 0
    told = Notice.objects.filter(key__startswith="reduced").values_list("user__username", flat=True)
    assert sorted(told) == ["agente", "comprador"]


def test_a_published_day_names_the_limit_in_words_and_leads_to_what_if(closed, client_of):
    run, what_if = solved(closed.eor), f"/what-if/new/?day={DAY}"
    assert what_if not in client_of(closed.eor).get(f"/runs/{run.pk}/").text
    publish(run, closed.eor, FEW_FILES)
    agent = client_of(closed.agent)
    results = agent.get(f"/results/{run.pk}/").text
    assert "of El Salvador" in results
    assert what_if in results
    assert what_if in agent.get(f"/runs/{run.pk}/").text


def test_guarantee_balances_reach_only_eor_and_crie(closed, client_of):
    run = publish(solved(closed.eor), closed.eor, FEW_FILES)
    assert client_of(closed.osom).get(f"/runs/{run.pk}/case.zip").status_code == 403
    for user, part, expected in ((closed.crie, "case", True), (closed.osom, "admitted", False)):
        names = zipfile.ZipFile(BytesIO(client_of(user).get(f"/runs/{run.pk}/{part}.zip").content)).namelist()
        assert ("guarantees.csv" in names) is expected


def test_an_agent_is_told_of_its_invalidation(closed):
    put(Guarantee, Guarantee.schema.frame([("2DDEMO01", 0)]), DAY, DAY, closed.eor)
    publish(solved(closed.eor), closed.eor, FEW_FILES)
    assert "CF001" in Notice.objects.get(key__startswith="invalidated", user=closed.buyer).text["en"]


def test_asking_twice_makes_one_run_one_set_of_files_and_one_version(closed):
    run = start_run(DAY, closed.eor)
    assert start_run(DAY, closed.eor) == run
    run_waiting()
    files = run.files.count()
    clear(lambda *_: None, run.pk)
    assert run.files.count() == files
    assert publish(run, closed.eor, FEW_FILES).version == publish(run, closed.eor, FEW_FILES).version == 1


def test_a_run_that_is_out_of_date_cannot_be_published(closed):
    first, second = solved(closed.eor), solved(closed.eor)
    gate.reopen(DAY, datetime(2021, 1, 14, 20, tzinfo=UTC), "mistake", closed.eor)
    with pytest.raises(Refused, match="is open"):
        publish(first, closed.eor)
    declare(closed.buyer, "8,8,CF001,40,40,,")
    gate.close(DAY, closed.eor)
    with pytest.raises(Refused, match="changed after this run began"):
        publish(first, closed.eor)
    third = publish(solved(closed.eor), closed.eor, FEW_FILES)
    assert third.sources["unmatched"] == [
        {"contract": "CF001", "seller": "1GDEMO01", "buyer": "2DDEMO01", "periods": [9]}
    ]
    with pytest.raises(Refused, match="Another version"):
        publish(second, closed.eor)


def test_a_redispatch_changes_only_its_periods_and_keeps_the_first_version(closed, client_of):
    first = publish(solved(closed.eor), closed.eor, FEW_FILES)
    send(closed.eor, "limits", LIMITS, "IMP_TOT_SAL,8,0,0", "IMP_TOT_SAL,9,-300,300")
    with pytest.raises(Refused, match="Give its reason"):
        start_run(DAY, closed.eor, " ", [9])
    second = publish(solved(closed.eor, "The line is back", [9]), closed.eor, FEW_FILES)

    assert (required(first), required(second)) == ([40_000, 0], [40_000, 40_000])
    assert first.table(PRICES).query("period == 8").equals(second.table(PRICES).query("period == 8"))
    assert list(Run.objects.current()) == [second]
    changes = client_of(closed.agent).get(f"/api/v1/runs/{second.pk}/differences/").json()
    assert changes["energy"] == [{"period": 9, "contract": "CF001", "before_mw": "0.000", "after_mw": "40.000"}]
    assert [row["change_usd"] for row in changes["money"] if row["concept"] == "REFUND"] == ["251.18"]
    assert "The line is back" in client_of(None).get(second.get_absolute_url()).text
    assert len(first.table(CHARGES).query("concept == 'REFUND'")) == 1


def test_a_failure_in_what_follows_publication_publishes_nothing(closed):
    def fail(**signal):
        raise OSError

    run = solved(closed.eor)
    run_published.connect(fail)
    try:
        with pytest.raises(OSError):  # noqa: PT011
            publish(run, closed.eor, FEW_FILES)
    finally:
        run_published.disconnect(fail)
    assert not Run.objects.published().exists()
    assert not Notice.objects.filter(key__startswith="published").exists()


def test_a_run_that_fails_says_why_and_cannot_be_published(market, client_of):
    client, too_early = client_of(market.eor), "2018-12-20"
    run = client.post(f"/api/v1/days/{too_early}/runs/", {}, "application/json").json()["id"]
    run_waiting()
    answer = client.get(f"/api/v1/runs/{run}/").json()
    assert answer["state"] == "failed"
    assert "No rule set" in answer["problems"][0]["cause"]
    assert "No rule set" in client.get(f"/runs/{run}/").text
    assert client.post(f"/api/v1/runs/{run}/publish/").status_code == 409


def test_a_range_runs_the_days_that_are_closed_and_unpublished(closed):
    publish(solved(closed.eor), closed.eor, FEW_FILES)
    runs = start_range(DAY - timedelta(days=2), DAY + timedelta(days=2), closed.eor)
    assert [run.date.day for run in runs] == [13, 14]


def test_the_board_shows_who_owes_what(closed, client_of):
    rows = client_of(closed.eor).get(f"/api/v1/days/{DAY}/arrivals/").json()["results"]
    missing = {row["organisation"]: row["missing"] for row in rows}
    assert missing["OSOM-ELS"] == ["national"]
    assert missing["OSOM-PAN"] == ["national", "limits"]
    assert (missing["1GDEMO01"], missing["1GDEMO02"], missing["6CDEMO01"]) == ([], ["declarations"], [])
