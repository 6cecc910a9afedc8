import io
import zipfile
from datetime import date

import pytest

from auctions.dispatch_2002.calc import tables
from portal.cli import main
from portal.days.models import Run
from portal.jobs.runner import run_waiting
from portal.problems import Refused
from portal.tables.write import to_csv
from settlement.daily.publication import publish_case
from tests.bundles.situations import restricted_day
from tests.dispatch_2002.cases import curves
from tests.filings.files import upload

BIDS = "period,bid,agent,side,node,mw,price\n7,S,A,injection,GES,80,-50\n7,B,B,withdrawal,15S,52,90\n"
API = "/api/v1/dispatch-2002/"


def run(client, day="2002-09-04", bids=BIDS, with_curves=True):
    files = {"cvt_curves": upload("curvas.csv", to_csv(tables.CURVES, curves()))} if with_curves else {}
    response = client.post(f"{API}new/", {"day": day, "bids": upload("ofertas.csv", bids.encode())} | files)
    run_waiting()
    return response


def test_a_draft_is_eors_alone_and_a_published_day_can_be_repeated_by_anyone(cast, client_of, tmp_path):
    eor, agent, stranger = map(client_of, (cast.eor, cast.agent, None))
    pk = run(eor).json()["id"]
    page = f"/dispatch-2002/{pk}/"
    assert {agent.get(f"{API}{pk}/awards/").status_code, stranger.get(f"{page}files.zip").status_code} == {404}
    assert eor.post(f"{API}{pk}/publish/").json()["version"] == 1
    prices = {row["node"]: row["price"] for row in agent.get(f"{API}{pk}/prices/").json()["results"]}
    # Two tolls, 0.35 and 0.11, and El Salvador's CVT of 1.00.
    assert [prices[node] for node in ("GES", "FESGU", "AHU", "15S")] == ["50.00", "50.35", "50.46", "51.46"]
    assert "2,675.92" in stranger.get(page, {"period": "99"}).text
    assert stranger.get(f"{page}results.xlsx").content.startswith(b"PK")
    zipfile.ZipFile(io.BytesIO(stranger.get(f"{page}files.zip").content)).extractall(tmp_path)
    assert main(["day", str(tmp_path / "case"), "--out", str(tmp_path / "again")]) == 0
    assert (tmp_path / "again/run.json").read_bytes() == (tmp_path / "results/run.json").read_bytes()


def test_a_weeks_curves_serve_until_its_sunday(cast, client_of):
    eor = client_of(cast.eor)
    eor.post(f"{API}{run(eor).json()['id']}/publish/")
    sunday = run(eor, "2002-09-08", with_curves=False).json()["id"]
    # 52 × (90 − 51.46)
    assert eor.get(f"{API}{sunday}/").json()["welfare_usd"] == "2004.08"
    assert run(eor, "2002-09-09", with_curves=False).status_code == 409


def test_a_bad_row_is_shown_and_cannot_be_published(cast, client_of):
    eor = client_of(cast.eor)
    pk = run(eor, bids=BIDS + "7,X,A,transmission,GES,5,3\n").json()["id"]
    assert "Wheeling needs two different nodes" in eor.get(f"/dispatch-2002/{pk}/").text
    assert eor.post(f"{API}{pk}/publish/").status_code == 409


def test_a_second_version_replaces_the_first_and_an_older_draft_cannot(cast, client_of):
    eor = client_of(cast.eor)
    first, older, newer = (run(eor).json()["id"] for _ in range(3))
    assert [eor.post(f"{API}{pk}/publish/").status_code for pk in (first, newer, older)] == [201, 201, 409]
    listed = client_of(cast.crie).get(API).json()["results"]
    assert [(row["version"], row["is_current"]) for row in listed] == [(2, True), (1, False)]


def test_a_day_is_not_cleared_under_two_rule_sets(cast, client_of):
    Run.objects.create(date=date(2002, 9, 4), state="published", version=1, is_current=True)
    eor = client_of(cast.eor)
    assert "one rule set" in eor.post(f"{API}{run(eor).json()['id']}/publish/").json()["error"]["message"]


@pytest.mark.parametrize(("annuity", "shown"), [("1314", "3.20 USD/MWh"), ("mucho", "row 2")])
def test_the_toll_page_is_the_printed_table_and_tries_other_inputs(cast, client_of, annuity, shown):
    assert "2.55 USD/MWh" in client_of(None).get("/dispatch-2002/tolls/").text
    agent = client_of(cast.agent)
    assert agent.get(f"{API}tolls/").json()["total"] == "2.55"
    printed = agent.get("/dispatch-2002/blank/tolls.xlsx").content
    assert agent.post(f"{API}tolls/", {"file": upload("t.xlsx", printed)}).json()["total"] == "2.55"
    inputs = f"link,cost_per_km,km,bays,bay_cost,annuity,capacity_mw\nGES-FESGU,50,100,2,500,{annuity},150\n"
    assert shown in agent.post("/dispatch-2002/tolls/", {"file": upload("t.csv", inputs.encode())}).text


def test_a_dispatched_day_takes_no_predispatch(cast, client_of):
    eor, case = client_of(cast.eor), restricted_day()
    assert eor.post(f"{API}{run(eor, case.date).json()['id']}/publish/").status_code == 201
    with pytest.raises(Refused, match="one rule set"):
        publish_case(case, cast.eor)
    assert not Run.objects.published().exists()
