"""CVT curves computed from three like countries of two nodes, N and S, joined by one line."""

import io
import shutil
import zipfile

import pytest

from auctions.dispatch_2002 import demo
from auctions.dispatch_2002.calc.curves.run import run_folder
from portal.cli import main
from portal.jobs.runner import run_waiting
from portal.problems import BadInput
from tests.dispatch_2002.test_portal import API, run
from tests.filings.files import upload

HEADERS = {
    "nodes": "node,area",
    "lines": "from_node,to_node,circuit,r_pu,x_pu,limit_mw",
    "demand": "first_period,last_period,node,mw",
    "units": "unit,node,mw,cost,first_period,last_period",
    "terminals": "area,north_node,south_node",
}
LOSSY = {
    "nodes": "@N,@\n@S,@",
    "lines": "@N,@S,1,0.02,0.1,",
    "demand": "0,23,@S,0",
    "units": "@1,@N,200,50,,",
    "terminals": "@,@N,@S",
}
CONGESTED = {"lines": "@N,@S,1,0,0.1,60", "demand": "0,23,@S,40", "units": "@1,@N,200,30,,\n@2,@S,200,80,,"}


def files(**changes):
    """In the rows, @ stands for each country."""
    return {
        name: "\n".join([HEADERS[name], *(rows.replace("@", area) for area in ("ELS", "NIC", "CRI"))]).encode()
        for name, rows in (LOSSY | changes).items()
        if rows
    }


def computed(folder, settings="step_mw = 50\nup_to_mw = 100", **changes):
    (folder / "case.toml").write_text(f"date = 2002-09-04\n{settings}")
    for name, content in files(**changes).items():
        (folder / f"{name}.csv").write_bytes(content)
    return run_folder(folder, folder / "out")


def steps(result, direction, first=0):
    rows = result.curves.query("area == 'NIC' and direction == @direction and first_period == @first")
    return list(zip(rows["up_to_kw"] // 1000, rows["price_cents"], strict=True))


def test_a_step_costs_the_losses_that_it_adds(tmp_path):
    # F = W + L/2 and L = 0.02 F²/100: 0.505 MW at 50 and 2.041 MW at 100, each at 50 USD/MWh.
    result = computed(tmp_path)
    assert steps(result, "southward") == [(50, 51), (100, 154)]
    assert result.workings["losses_kw"].head(3).tolist() == [0, 505, 2041]


def test_a_flow_that_saves_losses_costs_zero_and_each_block_has_its_curve(tmp_path):
    result = computed(tmp_path, demand="0,17,@S,0\n18,23,@S,100")
    assert steps(result, "northward", 18) == [(50, 0), (100, 0)]
    assert result.workings.query("first_period == 18 and direction == 'northward'")["increment_cents"].iloc[1] == -154
    assert steps(result, "southward") == [(50, 51), (100, 154)]


def test_a_full_line_costs_the_redispatch_and_ends_the_curve(tmp_path):
    # 20 MW fit beside the national 40. Each further MW moves one from the unit at 30 to that at 80, until the line
    # carries nothing else. Northward, the line takes 60 MW and the 40 of national flow that they undo.
    result = computed(tmp_path, "step_mw = 25", **CONGESTED)
    assert steps(result, "southward") == [(25, 1000), (50, 5000), (60, 5000)]
    assert steps(result, "northward") == [(25, 0), (50, 0), (75, 0), (100, 0)]
    assert result.warnings == []


def test_a_country_that_can_carry_nothing_has_a_closed_curve(tmp_path):
    result = computed(tmp_path, **CONGESTED | {"demand": "0,23,@S,60", "units": "@1,@N,200,30,,"})
    assert steps(result, "southward") == [(0, 0)]


def test_demand_that_no_line_reaches_is_named(tmp_path):
    result = computed(tmp_path, nodes="@N,@\n@S,@\n@X,@", demand="0,23,@S,0\n0,23,@X,7")
    assert "3 rows with 21.000 MW were not used, as their nodes (CRIX, ELSX, NICX)" in result.warnings[0].en


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": "0,23,@S,4000"}, "units of 200.000 MW cannot serve a demand of 4,000.000 MW"),
        ({"demand": "0,21,@S,1"}, "Nicaragua has no demand in periods 22, 23"),
        ({"demand": "0,23,@S,1\n23,23,@N,1"}, "more than one block in periods 23"),
        ({"demand": "0,23,@Z,1"}, "row 2, column node: «ELSZ» is not in nodes.csv"),
        ({"units": "@1,@N,200,50,0,11"}, "only part of a block"),
        ({"units": "@1,@N,9,50,,\n@1,@N,9,50,18,23", "demand": "0,17,@S,1\n18,23,@S,1"}, "another row for these"),
        ({"units": ""}, "units.csv: The table is missing"),
        ({"terminals": ""}, "no 230 kV node named Masaya"),
        ({"terminals": "@,@N,ELSS"}, "«ELSS» is not a node of NIC"),
        ({"nodes": "@N,@\n@S,@\n@X,@", "terminals": "@,@N,@X"}, "not connected inside El Salvador"),
        ({"settings": "step_mw = 1"}, "60 steps at most"),
    ],
)
def test_a_case_that_would_give_wrong_curves_is_refused(tmp_path, changes, message):
    with pytest.raises(BadInput, match=message):
        computed(tmp_path, **changes)
    assert not (tmp_path / "out").exists()


def test_the_sample_week_s_curves_feed_the_sample_dispatch(tmp_path):
    week, case, day = str(tmp_path / "week"), str(tmp_path / "case"), ("--date", "2002-09-04")
    assert main(["sample", "--cvt", *day, "--out", week]) == main(["cvt", week, "--out", f"{week}/out"]) == 0
    assert main(["sample", "--rules", "rtmer-2002", *day, "--out", case]) == 0
    shutil.copy(f"{week}/out/cvt_curves.csv", case)
    assert main(["day", case, "--out", f"{case}/out"]) == 0


def start(client, **changes):
    sent = {name: upload(f"{name}.csv", content) for name, content in files(**changes).items()}
    response = client.post(f"{API}curves/new/", {"date": "2002-09-08", "step_mw": "50", "up_to_mw": "100"} | sent)
    run_waiting()
    return response.json()


def test_published_curves_feed_the_week_s_dispatches_and_can_be_repeated(cast, client_of, tmp_path):
    eor, stranger = client_of(cast.eor), client_of(None)
    pk = start(eor)["id"]
    page = f"/dispatch-2002/curves/{pk}/"
    assert {stranger.get(f"{page}files.zip").status_code, client_of(cast.osom).get(page).status_code} == {404}
    assert run(eor, with_curves=False).status_code == 409
    assert eor.post(f"{API}curves/{pk}/publish/").json()["week"] == "2002-09-02"
    assert "102.05" in stranger.get(page, {"area": "CRI"}).text
    draft, given = (run(eor, with_curves=own).json()["id"] for own in (False, True))
    # 52 MW cross El Salvador: 50.46 at AHU plus the second step's 1.54, or plus the uploaded curve's 1.00.
    prices = [eor.get(f"{API}{each}/prices/").json()["results"][3]["price"] for each in (draft, given)]
    assert prices == ["52.00", "51.46"]
    zipfile.ZipFile(io.BytesIO(stranger.get(f"{page}files.zip").content)).extractall(tmp_path)
    assert main(["cvt", str(tmp_path / "case"), "--out", str(tmp_path / "again")]) == 0
    assert (tmp_path / "again/run.json").read_bytes() == (tmp_path / "results/run.json").read_bytes()
    eor.post(f"{API}curves/{start(eor)['id']}/publish/")
    assert "have been replaced" in eor.post(f"{API}{draft}/publish/").json()["error"]["message"]


def test_the_registry_s_network_serves_when_none_is_uploaded(market, client_of):
    sent = {
        "demand": "first_period,last_period,node,mw\n0,23,28181,10\n0,23,4404,10\n0,23,56050,10",
        "units": "unit,node,mw,cost\nA,28161,99,50\nB,4403,99,50\nC,50000,99,50",
    }
    eor, form = client_of(market.eor), {name: upload("t.csv", text.encode()) for name, text in sent.items()}
    page = eor.post("/dispatch-2002/curves/new/", {"date": "2021-01-15", "up_to_mw": "20"} | form).url
    run_waiting()
    assert "28161 – 28181" in eor.get(page).text and "Liberia has several 230 kV nodes" in eor.get(page).text


def test_the_demo_has_a_week_s_curves(cast, client_of):
    demo.seed(cast)
    (week,) = client_of(cast.agent).get(f"{API}curves/").json()["results"]
    assert "AHU – 15S" in client_of(None).get(f"/dispatch-2002/curves/{week['id']}/").text
    assert "Version 1" in client_of(None).get("/dispatch-2002/curves/").text
