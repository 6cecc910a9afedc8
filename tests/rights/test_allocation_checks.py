"""`istmo auction-check` from a page and the API. HONNIC carries 100 MW, so 120 MW exceed it by 20."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.allocation_checks.models import AllocationCheck
from auctions.rights.calc.folder import auction_case_files
from auctions.rights.models import Call, Clearing
from auctions.rights.stored_files import store_all
from portal import clock
from portal.archives import zipped
from portal.jobs.runner import run_waiting
from tests.rights.calc.situations import bid, chain

API = "/api/v1/auction-checks/"


@pytest.fixture(scope="module")
def case():
    return auction_case_files(chain([bid("SOUTH", "HON", "NIC", 150, 590)], {"HONNIC": (-100, 100)}, months=1))


def awarding(mw):
    text = f"Mes;Solicitud;mw;payment_usd\r\n\r\n2021-01;SOUTH;{mw},0;0\r\n"
    return SimpleUploadedFile("asignación.csv", text.encode("cp1252"))


def loose(files):
    return [SimpleUploadedFile(name, content) for name, content in files.items()]


def test_loose_files_a_bundle_and_a_published_call_give_the_same_verdict(case, cast, client_of):
    agent = client_of(cast.agent)
    call = Call.objects.create(code="M2101", first_month="2021-01-01", closes_at=clock.now(), state="announced")
    call.result = Clearing.objects.create(call=call)
    call.result.case_files.set(store_all(case))
    call.save()
    assert "No published auction" in agent.post(API, {"allocations": awarding(120), "call": "M2101"}).text
    Call.objects.update(state="published")
    bundle = zipped({f"case/{name}": content for name, content in case.items()} | {"results/run.json": b"{}"})

    page = agent.post("/auction-checks/new/", {"allocations": awarding(120), "case": loose(case)}).url
    zipped_one = agent.post(API, {"allocations": awarding(120), "case": loose({"bundle.ZIP": bundle})}).json()
    of_call = agent.post(API, {"allocations": awarding(120), "call": "m2101"}).json()
    within = agent.post(API, {"allocations": awarding(100), "call": "M2101"}).json()
    assert [each["file"] for each in zipped_one["unread"]] == ["results/"] and within["passes"] is None
    assert "<progress" in agent.get(page).text
    run_waiting()

    assert "HONNIC is exceeded by 20.000 MW" in agent.get(page).text
    for check in (zipped_one, of_call):
        ended = agent.get(f"{API}{check['id']}/").json()
        assert ended["passes"] is False and "HONNIC is exceeded by 20.000 MW" in ended["failures"][0]
    assert agent.get(f"{API}{within['id']}/").json()["passes"] is True
    flows = agent.get(f"{page}verification.csv").content
    assert b"violated" in flows and flows == agent.get(f"{API}{of_call['id']}/verification.csv").content
    assert agent.get("/auction-checks/").text.count("They fail") == 3
    eor = client_of(cast.eor)
    assert eor.get(page).status_code == eor.get(f"{API}{of_call['id']}/verification.csv").status_code == 404


def test_careless_files_are_named(case, cast, client_of):
    agent = client_of(cast.agent)
    two = zipped({"a/case.toml": b"", "b/case.toml": b""})
    for files, cause in (
        ([], "one of the two"),
        (loose({"case.zip": b"not one"}), "not a ZIP"),
        (loose({"case.zip": two}), "more than one case"),
        (loose({"case.zip": zipped({"C:bids.csv": b""})}), "unusual signs"),
        (loose({"bids.csv": b"a", "BIDS.csv": b"b"}), "Two files have this name"),
    ):
        assert cause in agent.post("/auction-checks/new/", {"allocations": awarding(1), "case": files}).text
    assert not AllocationCheck.objects.exists()
    page = agent.post("/auction-checks/new/", {"allocations": awarding("x"), "case": loose(case)}).url
    run_waiting()
    assert "asignación.csv" in agent.get(page).text and AllocationCheck.objects.get().job.problems[0]["row"] == 3
    assert agent.get(f"{page}verification.csv").status_code == 404
