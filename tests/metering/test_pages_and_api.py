import pytest

from portal.jobs.runner import run_waiting
from settlement.metering import corrections, failures, interventions
from tests.filings.files import upload
from tests.metering.situations import HEADER, NOW, at, rows, send
from tests.replays import replayed


@pytest.fixture
@replayed
def records(cast, point):
    sent = send(cast.osom, rows("AHU", "main", at(16), [1500]), rows("AHU", "backup", at(16), [1600, 1700]))
    failure = failures.report(point, user=cast.osom, meter="both", started_at=at(17, 3))
    corrections.value(failure, user=cast.eor, amount_cents=100, counterpart="GUA", reason="<b>motivo</b>")
    plan = {"purpose": "review", "description": "x", "planned_on": NOW.date(), "auditor": "A"}
    work = interventions.request(point, user=cast.osom, **plan)
    return {"points": point.pk, "uploads": sent.pk, "failures": failure.pk, "interventions": work.pk}


def test_each_operator_consults_only_its_own(cast, client_of, records):
    own, other = client_of(cast.osom), client_of(cast.operators["PAN"])
    for root in ("/metering", "/api/v1/metering"):
        for kind, pk in records.items():
            assert [c.get(f"{root}/{kind}/{pk}/").status_code for c in (own, other)] == [200, 404]
    for kind in records:
        assert [len(c.get(f"/api/v1/metering/{kind}/").json()["results"]) for c in (own, other)] == [1, 0]
    point = f"/metering/points/{records['points']}"
    for address in (f"{point}/readings/", f"{point}/readings.xlsx", f"{point}/failures/new/", f"/api/v1{point}/hours/"):
        assert [c.get(address).status_code for c in (own, other)] == [200, 404]
    for tab in ("", "month/", "uploads/", "failures/", "interventions/"):
        mark = "lecturas.csv" if tab == "uploads/" else "AHU"
        assert [mark in c.get(f"/metering/{tab}").text for c in (own, other)] == [True, False]


def test_the_neighbour_reads_its_correction_and_cannot_act(cast, client_of, records):
    client, address = client_of(cast.operators["GUA"]), f"/metering/failures/{records['failures']}/"
    assert "&lt;b&gt;motivo" in client.get(address).text
    assert client.post(f"/api/v1{address}repair/", {"repaired_at": "2021-03-17T05:00"}).status_code == 409


def test_readings_go_in_and_official_values_come_out_through_the_api(cast, client_of, point):
    client, content = client_of(cast.osom), HEADER + rows("AHU", "backup", at(16), [-1500])
    sent = client.post("/api/v1/metering/uploads/new/", {"readings": upload("r.csv", content.encode())}).json()
    run_waiting()
    assert client.get(f"/api/v1/metering/uploads/{sent['id']}/").json()["summary"]["readings"] == 2
    hours = f"/api/v1/metering/points/{point.pk}/hours/"
    first = client.get(hours, {"first": "2021-03-16"}).json()["results"][0]
    assert (first["official_mw"], first["source"], first["main_mw"]) == ("-1.500", "backup", None)
    assert client.get(hours, {"first": "2019-03-16"}).status_code == 400
    (standing,) = client.get("/api/v1/metering/month/", {"month": "2021-03"}).json()["results"]
    assert (standing["backup"], standing["owed"]) == (1, 16 * 24 + 12 - 1)


def test_eor_keeps_the_register_through_forms(cast, client_of):
    client = client_of(cast.eor)
    given = {"point": "PRO", "name": "Progreso", "area": "PAN", "since": "2021-01-01"}
    page = client.post("/metering/points/new/", given)["Location"]
    meter = {"role": "main", "serial": "77", "accuracy_class": "0.5"}
    assert "its class is worse than 0.2" in client.post(f"{page}equipment/new/", meter, follow=True).text
    audit = {"meter": "main", "day": "2021-03-17", "auditor": "A", "error_percent": "0.7", "attachments": upload()}
    assert "Error to be valued" in client.post(f"{page}audits/new/", audit, follow=True).text
    assert "already registered" in client.post("/metering/points/new/", given | {"name": "Otro"}).text


@pytest.mark.browser
def test_an_operator_uploads_readings_and_sees_them_charted(cast, point, visit):
    page = visit(cast.osom)
    page.goto("/metering/")
    page.click("text=Cargar lecturas")
    content = HEADER + rows("AHU", "main", at(16), [1500]) + rows("AHU", "backup", at(16), [1600])
    page.set_input_files("[name=readings]", {"name": "r.csv", "mimeType": "text/csv", "buffer": content.encode()})
    page.click("main form button.primary")
    page.click("text=AHU · Punto AHU")
    page.wait_for_selector(".chart svg")
    assert page.inner_text(".figures div:has-text('Discrepancia') dd") == "1 h"
