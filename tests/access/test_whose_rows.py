"""A route that admits a role still shows it only its own organisation's rows."""

from datetime import date

from portal.days.models import Run
from portal.jobs.queue import enqueue
from portal.notices.delivery import notify
from portal.notices.models import Notice
from portal.text import Text
from settlement.daily.publication import publish_case
from tests.ledger.border import BUYER, PLANT, SELLER, TRADER, border_day

TEXT = Text("Test", "Prueba")


def listed(client, route, field="id"):
    return {row[field] for row in client.get(f"/api/v1/{route}/").json()["results"]}


def test_a_job_is_seen_by_its_own_organisation_and_the_portals_by_eor(cast, client_of):
    users = (cast.agent, cast.osom, cast.eor, cast.crie)
    jobs = {user: enqueue("never.run", title=TEXT, user=user).pk for user in (*users, None)}
    for user in users:
        client, own = client_of(user), {jobs[user], jobs[None]} if user == cast.eor else {jobs[user]}
        assert listed(client, "jobs") == own
        assert {pk for pk in jobs.values() if client.get(f"/jobs/{pk}/").status_code != 404} == own


def test_a_notice_is_read_and_marked_only_by_its_user(cast, client_of):
    notify([cast.agent.organisation], "test", TEXT, "/desk/")
    notice = Notice.objects.get()
    for client in map(client_of, (cast.buyer, cast.operators["GUA"], cast.eor)):
        assert listed(client, "notices") == set()
        assert client.get(f"/notices/{notice.pk}/").status_code == 404
        client.post("/notices/read/")
    assert Notice.objects.unread().get() == notice
    assert listed(client_of(cast.agent), "notices") == {notice.pk}


def test_an_operator_lists_its_areas_organisations_and_an_agent_its_own(cast, client_of):
    assert listed(client_of(cast.osom), "organisations", "code") == {"OSOM-ELS", BUYER, PLANT, TRADER, "2GDEMO02"}
    assert listed(client_of(cast.buyer), "organisations", "code") == {BUYER}


def test_the_regulator_lists_only_its_own_users(cast, client_of):
    assert listed(client_of(cast.crie), "users", "username") == {"crie"}


def test_an_unpublished_run_is_eors_alone(cast, client_of):
    run = Run.objects.create(date=date(2021, 1, 15), state=Run.State.SOLVED)
    assert listed(client_of(cast.eor), "runs") == {run.pk}
    for client in map(client_of, (cast.agent, cast.osom, cast.crie)):
        assert listed(client, "runs") == set()
        for address in (f"/runs/{run.pk}/", f"/api/v1/runs/{run.pk}/", f"/api/v1/daily-reports/{run.pk}/all.xlsx"):
            assert client.get(address).status_code == 404


def test_an_operator_cannot_ask_for_the_results_of_another_areas_agent(market, client_of):
    run, client = publish_case(border_day(), market.eor), client_of(market.osom)
    for agent, shown in ((PLANT, {PLANT}), ("", {BUYER, PLANT, TRADER})):
        assert {row["agent"] for row in client.get(f"/results/{run.pk}/?agent={agent}").context["charges"]} == shown
    for agent in (SELLER, "NOBODY"):
        assert client.get(f"/results/{run.pk}/?agent={agent}").status_code == 404
        (problem,) = client.get(f"/api/v1/runs/{run.pk}/charges/?agent={agent}").json()["error"]["problems"]
        assert (problem["column"], problem["cause"]) == ("agent", f"«{agent}» is not a value that this filter takes.")
