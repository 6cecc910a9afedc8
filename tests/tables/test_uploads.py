"""Every upload's answer names what was not read, and a doubt about its dates can be answered."""

from datetime import date

from portal import clock
from portal.jobs.runner import run_waiting
from portal.registry.models import Agent
from tests.filings.files import upload
from tests.metering.situations import HEADER, NOW, add_point

AGENTS = "agent,name,area,Notas,valid_from\nA1,Uno,GUA,nuevo,{}\n"


def test_a_registrys_answer_names_an_unread_column(cast, client_of):
    client, content = client_of(cast.eor, "es"), AGENTS.format("2150-01-01").encode()
    answer = client.post("/api/v1/registry/agents/import/", {"file": upload("a.csv", content)}).json()
    assert (answer["added"], [unread["column"] for unread in answer["unread"]]) == (1, ["Notas"])
    page = client.post("/registry/agents/import/", {"file": upload("a.csv", content)}, follow=True)
    assert "a.csv, columna Notas: La columna no se leyó." in page.text


def test_a_form_asks_the_order_of_dates_and_takes_the_answer(cast, client_of):
    client, content = client_of(cast.eor), AGENTS.format("12/3/2150 12:00 AM").encode()
    assert 'value="month_first"' in client.post("/registry/agents/import/", {"file": upload("a.csv", content)}).text
    assert "was not read" not in client.get("/registry/agents/").text
    for root, order, day in (("", "day_first", date(2150, 3, 12)), ("/api/v1", "month_first", date(2150, 12, 3))):
        file = upload("a.csv", content.replace(b"A1", order.encode()))
        client.post(f"{root}/registry/agents/import/", {"file": file, "date_order": order})
        assert Agent.objects.get(agent=order).valid_from == day


def test_readings_are_asked_about_and_their_drift_is_taken_up(cast, client_of, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: NOW)
    add_point(cast, "AHU", "ELS")
    client = client_of(cast.osom)

    def send(stamps, **fields):
        content = HEADER.replace("\n", ",quality\n") + "".join(f"AHU,main,12/3/2020 {at} AM,0,50,ok\n" for at in stamps)
        fields["readings"] = upload("r.csv", content.encode())
        pk = client.post("/api/v1/metering/uploads/new/", fields).json()["id"]
        run_waiting()
        return client.get(f"/api/v1/metering/uploads/{pk}/").json()

    stamps = ["12:29:58", "1:00:02", "1:29:15", "2:00:45"]
    assert "date_order" in send(stamps)["job"]["problems"][0]["remedy"]
    stored = send(stamps, date_order="month_first")
    summary = stored["summary"]
    assert (summary["first_day"], summary["intervals"], summary["readings"]) == ("2020-12-03", [30], 4)
    assert "quality" in [unread["column"] for unread in stored["job"]["unread"]]
    assert "4 times were up to 45 s" in client.get(f"/metering/uploads/{stored['id']}/").text
    late = send([*stamps, "2:31:05"], date_order="month_first")
    assert [problem["row"] for problem in late["job"]["problems"]] == [6]


def test_a_file_sent_under_a_name_that_the_route_lacks_is_refused(cast, client_of):
    files = {name: upload("a.csv", AGENTS.format("2150-01-01").encode()) for name in ("file", "file2")}
    answer = client_of(cast.eor).post("/api/v1/registry/agents/import/", files).json()
    assert [problem["column"] for problem in answer["error"]["problems"]] == ["file2"] and not Agent.objects.exists()
