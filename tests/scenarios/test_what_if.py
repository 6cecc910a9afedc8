"""The amounts follow by hand from `tests.ledger.border`."""

import io
import zipfile
from dataclasses import replace
from datetime import timedelta

import openpyxl
import pytest

from portal.days.models import Run
from portal.jobs.models import Job, StoredFile
from portal.jobs.runner import run, run_waiting
from portal.problems import Refused
from portal.tables import day as schemas
from reports.scenarios import jobs
from reports.scenarios.models import Effect, Scenario, ScenarioDay
from settlement.carn.models import CarnShare
from settlement.daily.publication import publish_case
from settlement.ledger.models import Line
from tests.ledger.border import BUYER, DAY, PLANT, SELLER, TRADER, border_day
from tests.replays import replayed

API = "/api/v1/scenarios/"
RANGE = {"name": "Test", "first": DAY, "last": DAY}
FULL_LIMIT = [{"constraint": "IMP_TOT_SAL", "max_kw": 100_000}]


@pytest.fixture
@replayed
def published(cast):
    return publish_case(border_day(), cast.eor)


def finished(user, **terms):
    scenario = jobs.start(user=user, **RANGE | terms)
    run_waiting()
    return scenario


def gains(client, scenario_id, query=""):
    rows = client.get(f"{API}{scenario_id}/gains/{query}").json()["results"]
    return {row["account"]: (row["gain_usd"], row["received_mw"]) for row in rows}


def test_a_higher_limit_moves_the_uncovered_rent_and_leaves_the_books_alone(cast, client_of, published):
    books = [list(model.objects.values()) for model in (Line, CarnShare, Run)]
    client = client_of(cast.buyer)
    body = RANGE | {"limits": [{"constraint": "IMP_TOT_SAL", "max_mw": "100"}]}
    started = client.post(API, body, "application/json")
    assert (started.status_code, started.json()["total"], started.json()["done"]) == (202, 1, 0)
    run_waiting()
    # The whole contract runs, so its CMORC rises by 40 × 50 and covers the rent.
    assert gains(client, started.json()["id"]) == {
        "carn:ELS": ("2000.00", "0.000"),
        "cgc": ("2000.00", "0.000"),
        f"agent:{BUYER}": ("0.00", "40.000"),
        f"agent:{SELLER}": ("-2000.00", "-40.000"),
        "carn": ("-2000.00", "0.000"),
    }
    effects = client.get(f"{API}{started.json()['id']}/effects/?account=agent:{SELLER}&day={DAY}").json()["results"]
    sides = {row["concept"]: (row["before_usd"], row["after_usd"]) for row in effects}
    assert sides == {"CMORC": ("3000.00", "5000.00"), "RC": ("-5000.00", "-5000.00"), "TPNC": ("0.00", "0.00")}
    assert [list(model.objects.values()) for model in (Line, CarnShare, Run)] == books


def test_the_rules_of_2020_pay_rent_on_what_ran_and_refund_the_rest(cast, client_of, published):
    scenario = finished(cast.agent, rules="crie-50-2020", rights="newer")
    client, page = client_of(cast.agent), scenario.get_absolute_url()
    # Rent falls from 5,000 to 3,000, and 40 MWh are refunded at 1 USD each.
    found = gains(client, scenario.pk)
    assert [found[key][0] for key in (f"agent:{SELLER}", "cgc", "carn:ELS")] == ["-1960.00", "1960.00", "2000.00"]
    assert client.get(page).context["headlines"][0][:2] == ("You lose", "1,960.00")
    own = client.get(f"{page}{DAY}/?account=agent:{SELLER}").context["listings"][0].frame
    assert dict(zip(own["concept"], own["gain_cents"], strict=True))["REFUND"] == 40_00
    reports = openpyxl.load_workbook(io.BytesIO(client.get(f"{page}{DAY}/files/reports.xlsx").content))
    refunds = list(reports["Reintegros"].values)
    assert refunds[-1][-1] == 40 and "sin efectos comerciales" in refunds[3][0]


def test_the_form_derates_a_line_and_can_be_filled_from_another_scenario(cast, client_of, published):
    client = client_of(cast.osom)
    line = {"from_node": "S", "to_node": "G", "circuit": "1", "limit_reverse_kw": "45"}
    body = RANGE | {"name": "<b>=1+1</b>", "rules": "crie-50-2020"} | {f"lines0-{k}": v for k, v in line.items()}
    page = client.post("/what-if/new/", body).url
    assert "Days cleared: 0 of 1" in client.get(page).text
    run_waiting()
    assert client.get(f"{page}progress/").headers["HX-Refresh"] == "true"
    shown = client.get(f"{page}{DAY}/")
    assert shown.context["listings"][-1].frame[["before_kw", "after_kw"]].to_numpy().tolist() == [[60_000, 45_000]]
    assert "<b>=1+1" not in shown.text
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{page}comparison.xlsx").content))
    assert (SELLER, 750, -2000, -2750, 15) in book["By account"].values
    assert 'value="45.000"' in client.get(f"/what-if/new/?like={Scenario.objects.get().pk}").text


def test_screening_is_kept_and_no_guarantee_gets_out(cast, client_of):
    """The second contract fails its guarantee, yet counts as declared when the CARN is shared."""
    case = border_day(limit_mw=100)
    second = {
        "rights": [("DF2", "1CDEMO01", "G", "S", 50_000, DAY - timedelta(99), 0)],
        "contracts": [("CF2", "CF", "1CDEMO01", "G", TRADER, "S", "DF2", "seller")],
        "declarations": [(7, "CF2", 50_000, 50_000)],
    }
    tables = {
        name: getattr(schemas, name.upper()).frame([*getattr(case, name).to_dict("records"), *rows])
        for name, rows in second.items()
    }
    balances = schemas.GUARANTEES.frame((agent, 7_654_321_00) for agent in (SELLER, BUYER, PLANT, TRADER))
    publish_case(replace(case, guarantees=balances, **tables), cast.eor)
    scenario, client = finished(cast.agent, rules="crie-112-2018"), client_of(cast.agent)
    assert Effect.objects.get(kind="carn", code="ELS").after_cents == 2_500_00
    assert gains(client, scenario.pk) == {}
    for name in ("case.zip", "results.zip"):
        archive = zipfile.ZipFile(io.BytesIO(client.get(f"{API}{scenario.pk}/days/{DAY}/{name}").content))
        content = b"".join(map(archive.read, archive.namelist()))
        assert b"CF" in content and b"7654321" not in content and b"guarantees" not in content


def test_only_its_own_organisation_sees_or_deletes_a_scenario(
    cast, client_of, published, django_capture_on_commit_callbacks
):
    scenario = finished(cast.agent, limits=FULL_LIMIT)
    page, api = scenario.get_absolute_url(), f"{API}{scenario.pk}/"
    addresses = [page + end for end in ("", "progress/", "comparison.csv", f"{DAY}/", f"{DAY}/files/results.zip")]
    addresses += [api + end for end in ("", "days/", "gains/", "effects/", f"days/{DAY}/results.zip")]
    addresses.append(f"/what-if/new/?like={scenario.pk}")
    for user in (cast.buyer, cast.operators["GUA"], cast.eor, cast.crie):
        client = client_of(user)
        assert {client.get(address).status_code for address in addresses} == {404}
        assert client.get(API).json()["results"] == [] and page not in client.get("/what-if/").text
        assert client.delete(api).status_code == client.post(f"{page}delete/").status_code == 404
    owner, results = client_of(cast.agent), scenario.days.get().results
    assert {owner.get(address).status_code for address in addresses} == {200}
    with django_capture_on_commit_callbacks(execute=True):
        assert owner.delete(api).status_code == 204
    assert not Effect.objects.exists() and not StoredFile.objects.filter(pk=results.pk).exists()
    with pytest.raises(FileNotFoundError):
        results.read()


def test_a_trial_follows_each_publication_and_every_user_reads_it(cast, client_of):
    terms = RANGE | {"last": DAY + timedelta(180), "limits": FULL_LIMIT}
    trial, client = jobs.start(user=cast.eor, is_trial=True, **terms), client_of(cast.agent)
    assert "as soon as it is published" in client.get(trial.get_absolute_url()).text
    publish_case(border_day(), cast.eor)
    pinned = finished(cast.agent, limits=FULL_LIMIT)
    publish_case(border_day(limit_mw=90), cast.eor, "Redispatch")
    publish_case(border_day(DAY + timedelta(1), limit_mw=80), cast.eor)
    run_waiting()
    assert gains(client, trial.pk)["cgc"][0] == "1500.00"
    assert gains(client, trial.pk, f"?day={DAY}")["cgc"][0] == "500.00"
    assert gains(client, pinned.pk)["cgc"][0] == "2000.00"
    assert "were redispatched after" in client.get(pinned.get_absolute_url()).text
    assert client.delete(f"{API}{trial.pk}/").status_code == 404
    assert client.post(API, RANGE | {"rules": "crie-50-2020", "is_trial": True}, "application/json").status_code == 409


def test_a_day_that_fails_is_named_and_left_out(cast, client_of, published):
    later = border_day(DAY + timedelta(1))
    publish_case(replace(later, lines=later.lines.assign(circuit="2")), cast.eor)
    line = {"from_node": "G", "to_node": "S", "circuit": "2", "limit_forward_kw": 45_000}
    scenario, client = finished(cast.crie, last=later.date, lines=[line], rules="crie-50-2020"), client_of(cast.crie)
    days = client.get(f"{API}{scenario.pk}/days/").json()["results"]
    assert [day["state"] for day in days] == ["failed", "done"] and "G-S-2" in days[0]["problems"][0]["cause"]
    assert gains(client, scenario.pk)["cgc"][0] == "-750.00"
    assert "could not be cleared" in client.get(scenario.get_absolute_url()).text


def test_a_long_scenario_holds_up_neither_the_queue_nor_a_short_one(cast, published):
    Run.objects.bulk_create(Run(date=DAY + timedelta(k), state="published", is_current=True) for k in range(1, 9))
    long = jobs.start(user=cast.agent, rules="crie-50-2020", **RANGE | {"last": DAY + timedelta(8)})
    short = jobs.start(user=cast.buyer, rules="crie-50-2020", **RANGE)
    assert (long.total, Job.objects.filter(state="queued").count()) == (9, 4)
    first = long.days.first()
    run(first.job_id)
    assert short.days.get().job is not None and long.days.filter(job=None).count() == 5
    effects = Effect.objects.count()
    jobs.clear(lambda *step: None, first.pk)
    assert Effect.objects.count() == effects
    jobs.delete(long, cast.agent)
    run_waiting()
    assert [day.state for day in ScenarioDay.objects.all()] == ["done"]


def test_what_cannot_run_is_refused_at_once(cast, client_of, published):
    client, rules = client_of(cast.agent), {"rules": "crie-50-2020"}
    refusals = {
        "Change something": {},
        "from 1 to 62 days": rules | {"last": DAY + timedelta(62)},
        "No day of that range": rules | {"first": DAY + timedelta(1), "last": DAY + timedelta(2)},
        "no line G-X-1": {"lines": [{"from_node": "G", "to_node": "X", "circuit": "1"}]},
        "not a valid choice": {"rules": "rtmer-2002"},
        "less than or equal to 0": {"limits": [{"constraint": "GUAELS", "min_mw": "5"}]},
    }
    for cause, terms in refusals.items():
        response = client.post(API, RANGE | terms, "application/json")
        assert response.status_code in (400, 409) and cause in response.text
    assert "required" in client.post("/what-if/new/", RANGE | {"limits0-max_kw": "5"}).text
    assert not Scenario.objects.exists()
    for _ in range(3):
        jobs.start(user=cast.agent, **RANGE, **rules)
    with pytest.raises(Refused, match="3 scenarios under way"):
        jobs.start(user=cast.agent, **RANGE, **rules)
