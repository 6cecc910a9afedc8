from datetime import datetime

from django.core.files.uploadedfile import SimpleUploadedFile

from portal.disturbances.calc.content import Content
from portal.disturbances.models import Disturbance
from portal.filings.dockets import open_docket
from portal.jobs.models import StoredFile
from portal.market import MARKET_TIME
from portal.notices.models import Notice
from portal.quality.calc.records import judge
from portal.quality.charts import BUCKETS, thinned
from portal.quality.models import Assessment

CLEAN = b"time,node,kv\n2021-01-15 10:00,28161,230.5\n2021-01-15 10:05,28161,216.2\n"
COSTA_RICAN = "Tensión\n\nFecha y hora;Nodo;Tensión (kV)\n15/01/2021 10:00;28161;230,5\n15/01/2021 10:05;28161;216,2\n"


def send(client, content, address="/quality/voltage/"):
    return client.post(address, {"voltage": SimpleUploadedFile("tension.csv", content)})


def test_a_record_is_judged_charted_and_kept_from_other_areas(market, client_of):
    own = client_of(market.osom)
    address = send(own, CLEAN).url
    page = own.get(address).text
    assert "1 breach" in page and "Outside the normal band" in page and 'class="chart"' in page
    assert own.get(f"{address}original/").content == CLEAN
    assert own.get(f"/api/v1{address}excursions/").json()["results"][0]["worst"] == 94
    assert Notice.objects.filter(user=market.eor).count() == 1
    other = client_of(market.operators["HON"])
    for private in (address, f"{address}original/", f"{address}findings.csv", f"/api/v1{address}samples/"):
        assert (other.get(private).status_code, client_of(market.crie).get(private).status_code) == (404, 200)
    assert other.get("/api/v1/quality/").json()["results"] == []


def test_a_costa_rican_file_gives_the_same_findings(market, client_of):
    for content in (CLEAN, COSTA_RICAN.encode("cp1252")):
        assert send(client_of(market.osom), content, "/api/v1/quality/voltage/").status_code == 201
    first, second = Assessment.objects.all()
    assert first.samples_file.sha256 == second.samples_file.sha256


def test_a_bad_record_stores_nothing(market, client_of):
    page = send(client_of(market.operators["HON"]), CLEAN).text
    assert "no voltage for a node «28161» in your area" in page
    assert not Assessment.objects.exists() and not StoredFile.objects.exists()


def test_a_disturbance_s_shedding_counts_the_area_s_own_relays(cast, client_of):
    began = datetime(2021, 1, 15, 10, tzinfo=MARKET_TIME)
    disturbance = Disturbance.objects.create(
        docket=open_docket(["ELS"]), area="ELS", code="PER-2021-001", began_at=began
    )
    cuts = ("ELS", 1, 30_000), ("ELS", 1, 20_000), ("ELS", 2, 10_000), ("GUA", 2, 90_000)
    relays = [{"area": area, "stage": stage, "cut_kw": kw} for area, stage, kw in cuts]
    stored = Content("", "ELS", began.replace(tzinfo=None), sheets={"relays": relays}).as_json()
    disturbance.reports.create(version=1, kind="notice", stored=stored)
    fields = {"disturbance": "per-2021-001", "demand_mw": "1000", "lowest_hz": 59}
    assert client_of(cast.operators["HON"]).post("/api/v1/quality/shedding/", fields).status_code == 409
    own = client_of(cast.osom)
    pk = own.post("/api/v1/quality/shedding/", fields).json()["id"]
    stages = own.get(f"/api/v1/quality/{pk}/stage_findings/").json()["results"]
    assert [row["difference_mw"] for row in stages[:3]] == ["0.000", "-40.000", "0.000"]
    assert "Shed too little" in own.get(f"/quality/{pk}/").text
    assert '<option value="PER-2021-001">' in own.get("/quality/shedding/").text
    assert "PER-2021-001" not in client_of(cast.operators["HON"]).get("/quality/shedding/").text


def test_a_long_series_keeps_its_peaks_on_the_chart():
    rows = (f"2021-01-15 {k // 3600}:{k // 60 % 60:02d}:{k % 60:02d},{59 if k == 7777 else 60}" for k in range(9000))
    shown = thinned(judge("frequency", "\n".join(["time,hz", *rows]).encode(), "f.csv", "ELS", {}).samples)
    assert len(shown) <= 2 * BUCKETS and shown["value"].min() == 59
