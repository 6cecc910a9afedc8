"""The portal's bundles, as a stranger finds and repeats them."""

from hashlib import sha256
from io import BytesIO
from zipfile import ZipFile

from auctions.rights import publication
from reports.bundles.calc.format import read_bundle
from settlement.daily.publication import publish_case
from settlement.daily.solutions import solved_run
from tests.bundles.situations import rehashed, restricted_day
from tests.dispatch_2002 import test_portal as dispatching
from tests.rights.conftest import desk  # noqa: F401

RUNS = "/api/v1/public/runs/"


def test_every_version_of_a_day_is_listed_and_repeats(cast, client_of, verify):
    stranger, first = client_of(None), publish_case(restricted_day(), cast.eor)
    before = stranger.get(stranger.get(RUNS).json()["results"][0]["bundle"]).content
    publish_case(restricted_day(limit_mw=50), cast.eor, "More room")
    listed = stranger.get(RUNS).json()["results"]
    assert [(run["kind"], run["date"], run["version"], run["current"], run["rules"]) for run in listed] == [
        ("day", "2019-01-15", 2, True, "crie-112-2018"),
        ("day", "2019-01-15", 1, False, "crie-112-2018"),
    ]
    for run, carn in zip(listed, (b"1,ELS,40.000,1200.00", b"1,ELS,50.000,1500.00"), strict=True):
        content = stranger.get(run["bundle"], HTTP_ACCEPT="application/zip").content
        assert (sha256(content).hexdigest(), len(content)) == (run["sha256"], run["size"])
        assert verify(content, "--fingerprint", run["fingerprint"])[0] == 0
        bundle = read_bundle(content)
        assert carn in bundle.files["results/carn.csv"]
        assert bundle.manifest["publication"]["version"] == run["version"]
        for secret in ("guarantees.csv", "3141.59", "777.77", first.stored("case")["guarantees.csv"].sha256):
            assert secret.encode() not in bundle.listing + b"".join(bundle.files.values())
    assert content == before
    page = stranger.get(f"/repeat/days/{first.pk}/").text
    assert listed[1]["fingerprint"] in page
    assert "A redispatch replaced this version" in page
    assert "15/01/2019, version 2" in stranger.get("/repeat/").text


def test_an_agents_download_of_the_results_has_no_hash_to_try_balances_against(cast, client_of):
    run = publish_case(restricted_day(), cast.eor)
    for user, has_it in ((cast.agent, False), (cast.crie, True)):
        archive = ZipFile(BytesIO(client_of(user).get(f"/api/v1/runs/{run.pk}/results.zip").content))
        assert (run.stored("case")["guarantees.csv"].sha256.encode() in archive.read("run.json")) == has_it


def test_a_day_under_review_has_no_bundle_even_for_eor(cast, client_of):
    run, client = solved_run(restricted_day(), cast.eor), client_of(cast.eor)
    assert client.get(RUNS).json()["results"] == []
    assert client.get(f"/repeat/days/{run.pk}/").status_code == 404


def test_an_auction_has_a_bundle_only_once_its_bids_are_unsealed(desk, client_of, verify):  # noqa: F811
    stranger, call = client_of(None), desk.contested(loss_factor=0.1)
    desk.clear(call)
    assert stranger.get(RUNS).json()["results"] == []
    assert stranger.get(f"/repeat/auctions/{call.code}/").status_code == 404
    publication.publish(call, desk.cast.eor)
    (run,) = stranger.get(RUNS, {"kind": "auction", "first": "2021-01-01"}).json()["results"]
    assert (run["call"], run["date"]) == ("M2101", "2021-01-01")
    assert stranger.get(RUNS, {"kind": "day"}).json()["results"] == []
    content = stranger.get(run["bundle"]).content
    assert verify(content, "--fingerprint", run["fingerprint"])[0] == 0
    call.refresh_from_db()
    assert read_bundle(content).manifest["files"]["results/run.json"] == call.result.record_hash
    assert f"/repeat/auctions/{call.code}/" in stranger.get(call.get_absolute_url()).text


def test_a_day_of_2002_is_listed_and_repeats_too(cast, client_of, verify):
    eor, stranger = client_of(cast.eor), client_of(None)
    pk = dispatching.run(eor).json()["id"]
    assert stranger.get(RUNS).json()["results"] == []
    eor.post(f"{dispatching.API}{pk}/publish/")
    (run,) = stranger.get(RUNS).json()["results"]
    assert (run["kind"], run["date"], run["version"], run["rules"]) == ("day", "2002-09-04", 1, "rtmer-2002")
    bundle = read_bundle(stranger.get(run["bundle"]).content)
    assert verify(bundle, "--fingerprint", run["fingerprint"])[0] == 0
    status, said = verify(rehashed(bundle, welfare_usd="1.00"))
    assert status == 1
    assert "run.json, welfare_usd: the bundle has 1.00" in said
    assert run["fingerprint"] in stranger.get(f"/repeat/days-2002/{pk}/").text
