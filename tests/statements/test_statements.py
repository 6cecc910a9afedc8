"""The day's amounts follow by hand from `tests.ledger.border`."""

import io
from datetime import date

import openpyxl
import pytest
from pypdf import PdfReader

from portal import clock
from portal.jobs.runner import run_waiting
from portal.months import last_day
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Agent
from portal.sample import AGENTS
from settlement.daily.publication import publish_case
from settlement.ledger import verify
from settlement.ledger.models import Line
from settlement.statements import closing, workbooks
from settlement.statements.models import Statement
from tests.ledger.books import close, month
from tests.ledger.border import PLANT, SELLER, TRADER, border_day
from tests.replays import replayed

API, PAGE = "/api/v1/statements/2019-01/", "/statements/2019-01/"


@pytest.fixture
@replayed
def run(cast):
    return publish_case(border_day(), cast.eor)


@pytest.fixture
@replayed
def preliminary(cast, run):
    return close(month(1), cast.eor, final=False)


def sheets(response):
    """Each sheet's rows, without the letterhead and the header."""
    book = openpyxl.load_workbook(io.BytesIO(response.content))
    return {sheet.title: list(sheet.values)[sheet[sheet.freeze_panes].row - 1 :] for sheet in book}


def pdf_text(response):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages)


def test_a_month_with_an_unsettled_day_cannot_close(cast, client_of, run):
    client = client_of(cast.eor)
    assert "not settled: 1–9, 11–31" in client.post(f"{API}closing/").json()["error"]["message"]
    client.post(f"{API}idle-days/", {"first": "2019-01-01", "last": "2019-01-30", "reason": "Before Istmo"})
    assert client.get(f"{API}closing/").json()["unsettled_days"] == ["2019-01-31"]
    assert "not settled: 31." in client.post(f"{PAGE}close/", follow=True).text
    assert not Statement.objects.exists()
    client.post(f"{PAGE}idle-days/", {"first": "2019-01-31", "last": "2019-01-31", "reason": "Before Istmo"})
    assert [client.post(f"{API}closing/").status_code for _ in range(2)] == [201, 409]
    assert client.get(API).json()["idle_days"] == [{"days": "1–9, 11–31", "reason": "Before Istmo"}]
    with pytest.raises(Refused, match="final statement of 2019-01 first"):
        close(month(2), cast.eor)


def test_a_day_still_to_come_cannot_be_declared_idle(cast):
    this = clock.today().replace(day=1)
    with pytest.raises(Refused, match="Only a past day"):
        closing.declare_idle(month=this, first=this, last=last_day(this), reason="Test", user=cast.eor)


def test_the_screen_the_pdf_and_the_workbook_show_the_same_month(cast, client_of, preliminary):
    client = client_of(cast.eor)
    content = client.get(API).json()
    assert {row["agent"]: row["total_usd"] for row in content["agents"]} == {
        SELLER: "-2000.00",
        TRADER: "1600.00",
        PLANT: "-1600.00",
    }
    assert {row["area"]: row["total_usd"] for row in content["countries"]} == {"GUA": "-2000.00", "ELS": "0.00"}
    assert (content["cgc_opening_usd"], content["cgc_closing_usd"]) == ("0.00", "-2000.00")
    assert "5,000.00 to collect" in client.get(PAGE).text and "-5,000.00" in pdf_text(client.get(f"{PAGE}dter.pdf"))
    book = sheets(client.get(f"{PAGE}dter.xlsx"))
    assert book["By agent"][-1] == ("Total", None, 0, 3000, -5000, 0, 0, 0, -2000)
    assert [row[1:] for row in book["RC"]] == [(7, SELLER, "DF", 100, "G", 30, "S", 80, -5000, 0, -5000)]
    # CRIE-38-2020 reads columns E and F of CARN, and column F of CARN_RES.
    assert [row[4:6] for row in book["CARN"]] == [(5000, 3000)] and [row[5] for row in book["CARN_RES"]] == [2000]


def test_a_redispatch_leaves_a_closed_statement_as_it_was_and_adjusts_the_next(cast, client_of, preliminary):
    def files():
        return [client.get(f"{API}{name}").content for name in ("", "dter.pdf", "dter.xlsx")]

    client = client_of(cast.eor)
    closing.issue_final(month(1), cast.eor)
    issued = files()
    publish_case(border_day(limit_mw=70), cast.eor, "The limit was 70 MW")
    close(month(2), cast.eor)
    assert files() == issued
    february = client.get("/api/v1/statements/2019-02/").json()
    assert (february["cgc_opening_usd"], february["cgc_closing_usd"]) == ("-2000.00", "-1500.00")
    assert [(row["original_usd"], row["adjustments_usd"]) for row in february["summary"]] == [("0.00", "500.00")]
    assert [row[-3:] for row in sheets(client.get("/statements/2019-02/dter.xlsx"))["CMORC"]] == [(3500, 3000, 500)]


def test_each_reader_gets_only_its_own_part(cast, client_of, preliminary):
    for user, own, others, net, forbidden in (
        (cast.agent, SELLER, (PLANT, TRADER), "-2000.00", (f"agent={PLANT}", "area=GUA")),
        (cast.osom, PLANT, (SELLER,), "0.00", (f"agent={SELLER}", "area=GUA")),
    ):
        client = client_of(user)
        assert client.get(API).json()["net_usd"] == net
        texts = [client.get(address).text for address in (PAGE, f"{PAGE}lines/", f"{API}lines/")]
        texts += [pdf_text(client.get(f"{API}dter.pdf")), str(sheets(client.get(f"{API}dter.xlsx")))]
        assert all(own in text and not any(other in text for other in others) for text in texts)
        addresses = [base + end for base in (PAGE, API) for end in ("", "lines/", "dter.pdf", "dter.xlsx")]
        assert {client.get(f"{address}?{query}").status_code for address in addresses for query in forbidden} == {404}


def test_an_objection_is_answered_before_the_final_statement_which_carries_its_correction(cast, client_of, preliminary):
    agent, buyer, eor = (client_of(user) for user in (cast.agent, cast.buyer, cast.eor))
    body = {"line": Line.objects.get(concept="CMORC").pk, "grounds": "<i>Too high</i>", "claimed_usd": "2900"}
    assert buyer.post("/api/v1/objections/", body).status_code == 404
    address = f"objections/{agent.post('/api/v1/objections/', body).json()['id']}/"
    assert agent.post("/api/v1/objections/", body).status_code == 409
    assert buyer.get(f"/api/v1/{address}").status_code == buyer.get(f"/statements/{address}").status_code == 404
    assert "&lt;i&gt;Too high" in eor.get(f"/statements/{address}").text
    assert "unanswered: 1" in eor.post(f"{API}final/").text

    answer = {"upheld": True, "answer": "=It is", "correction_usd": "-100"}
    assert eor.post(f"/api/v1/{address}answer/", answer | {"upheld": False}).status_code == 409
    assert eor.post(f"/api/v1/{address}answer/", answer | {"against": "agent:NOBODY"}).status_code == 409
    assert [eor.post(f"/api/v1/{address}answer/", answer).status_code for _ in range(2)] == [200, 409]
    assert eor.post(f"{API}final/").status_code == 201
    nets = [agent.get(API, {"stage": stage}).json()["net_usd"] for stage in ("preliminary", "final")]
    assert nets == ["-2000.00", "-2100.00"]
    assert "only until the final" in agent.post("/api/v1/objections/", body).text
    assert verify.problems() == []


def test_a_long_workbook_is_made_by_one_job_and_kept(cast, client_of, preliminary, monkeypatch):
    monkeypatch.setattr(workbooks, "QUICK_BYTES", 0)
    client = client_of(cast.agent)
    first, second = (client.get(f"{API}dter.xlsx") for _ in range(2))
    assert first.status_code == 202 and first.json()["id"] == second.json()["id"]
    run_waiting()
    assert [row[-1] for row in sheets(client.get(f"{API}dter.xlsx"))["CMORC"]] == [3000]


def test_the_daily_reports_are_in_spanish_with_the_readers_own_rows(cast, client_of):
    put(Agent, Agent.schema.frame(agent[:3] for agent in AGENTS), month(1), None, cast.eor)
    run = publish_case(border_day(date(2021, 1, 10), called_on=date(2020, 11, 3)), cast.eor)
    address = f"/api/v1/daily-reports/{run.pk}/"
    book = sheets(client_of(cast.agent).get(f"{address}all.xlsx"))
    assert book["Reducción de Contratos Firmes"] == [(7, "CF", SELLER, "2DDEMO01", "IMP_TOT_SAL", 100, 60, 100, 60)]
    assert [book[name][0][-1] for name in ("Renta de Congestión", "Reintegros")] == [-3000, 40]
    assert PLANT not in str(book)
    header, *rows = client_of(cast.osom).get(f"{address}tpnc.csv").text.splitlines()
    assert "Precio Exante (US$)" in header and {row.split(",")[0] for row in rows} == {PLANT, TRADER, "2DDEMO01"}


def test_the_workbook_says_that_the_compensation_account_has_the_other_sign(cast, client_of, preliminary, settings):
    settings.DEMO = True
    book = openpyxl.load_workbook(io.BytesIO(client_of(cast.agent).get(f"{PAGE}dter.xlsx").content))
    assert [sheet.title for sheet in book if "in the account's favour" in sheet["A4"].value] == [
        "Compensation account (CGC)"
    ]
    assert all("invented" in sheet["A1"].value for sheet in book)


def test_months_still_to_come_do_not_bury_the_statements(cast, client_of, preliminary):
    for number in (2, 3, 4):
        publish_case(border_day(date(2019, number, 10)), cast.eor)
    page = client_of(cast.agent).get("/statements/").context
    assert [row[0] for row in page["rows"]] == [month(2), month(1)]
    assert page["others"] == [month(3), month(4)]
