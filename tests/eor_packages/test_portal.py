from io import BytesIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.jobs.runner import run_waiting
from portal.sample import invented_day
from portal.submissions.demo import file_day
from reports.eor_packages import demo
from reports.eor_packages.models import Check
from settlement.daily.jobs import start_run
from settlement.daily.publication import publish
from tests.eor_packages.files import HEADERS, REPORTED, SELLER, SOLD, area, package, report, rights
from tests.submissions.situations import DAY, at
from tests.tables.files import parts_of

PACKAGE, REPORT = package(area(SOLD)), report([REPORTED[0], [*REPORTED[1][:-2], "42.81", "214.05"]])


def upload(given):
    return SimpleUploadedFile(given.name, given.content)


def sent(given=PACKAGE):
    held = rights(f"<b>A,{SELLER[0]},1126,27211,20,2020-01-01,")
    return {"package": upload(given), "agent": SELLER[0], "reports": [upload(REPORT)], "rights": upload(held)}


def test_an_upload_is_checked_once_in_the_background_and_stays_in_its_organisation(cast, client_of):
    client = client_of(cast.agent)
    first = client.post("/api/v1/package-checks/", sent())
    address = f"/api/v1/package-checks/{first.json()['id']}/"
    assert (first.status_code, first.json()["job"]["state"], first.json()["differences"]) == (202, "queued", None)
    page = client.post("/package-checks/new/", sent(), follow=True)
    assert "<progress" in page.text and Check.objects.count() == 1
    run_waiting()

    check = client.get(address).json()
    assert (check["date"], check["compared"], check["differences"]) == ("2020-10-01", 2, 1)
    assert [(t["concept"], t["computed_usd"], t["difference_usd"]) for t in check["totals"]] == [
        ("TPNC", "431.00", "0.50"),
        ("CMORC", "-9.90", None),
        ("RC", "19.80", None),
    ]
    (line,) = client.get(f"{address}differences/").json()["results"]
    assert (line["period"], line["outcome"], line["reported_price"], line["report_row"]) == (1, "price", "42.81", 10)
    assert client.get(f"{address}lines/").json()["count"] == 6
    here = page.request["PATH_INFO"]
    assert "1 line differs" in (text := client.get(f"{here}?all").text) and "&lt;b&gt;A" in text
    assert ",price,213.55,214.05,0.50," in client.get(f"{here}lines.csv").text

    for other in map(client_of, (cast.buyer, cast.operators["GUA"], cast.eor, cast.crie)):
        assert {other.get(url).status_code for url in (address, f"{address}lines/", here, f"{here}lines.csv")} == {404}
        assert other.get("/api/v1/package-checks/").json()["count"] == 0
        assert other.get(f"/api/v1/jobs/{check['job']['id']}/").status_code == 404


def test_a_bad_package_fails_its_job_and_says_why(cast, client_of):
    client = client_of(cast.agent)
    address = client.post("/package-checks/new/", sent(PACKAGE._replace(content=b"%PDF"))).url
    run_waiting()
    assert "not a ZIP archive" in client.get(address).text
    assert client.get(f"{address}lines.xlsx").status_code == 404


def test_a_published_run_is_public_in_eors_layout_and_the_demo_checks_it(market, client_of):
    with at(9):
        file_day(market, invented_day(DAY, periods=[9, 18]))
    with at(12):
        run = start_run(DAY, market.eor)
        run_waiting()
        assert "PUB004-PRE" not in client_of(None).get("/packages/").text
        run.refresh_from_db()
        publish(run, market.eor, "A day of two periods")
    stranger = client_of(None)
    (entry,) = stranger.get("/api/v1/public/runs/").json()["results"]
    assert f"/api/v1/public/runs/{entry['id']}/package.zip" in stranger.get("/packages/").text
    archives, stem = parts_of(stranger.get(entry["package"]).content), f"PUB004-PRE-{DAY:%Y%m%d}"
    assert list(archives) == [f"{stem}-OSO00{number}.zip" for number in range(1, 7)]
    book = openpyxl.load_workbook(BytesIO(parts_of(archives[f"{stem}-OSO001.zip"])[f"{stem}-OSO001-000001.xlsx"]))
    assert {sheet.title: [cell.value for cell in sheet[8]] for sheet in book} == {
        name: [None, *headers] for name, headers in HEADERS.items()
    }
    demo.seed(market)
    run_waiting()
    assert sorted(set(Check.objects.get().lines["outcome"])) == ["missing", "price", "same"]


@pytest.mark.browser
def test_an_agent_uploads_watches_and_reads_the_difference(cast, visit):
    page = visit(cast.agent)
    page.goto("/package-checks/new/")
    for field, file in (("package", PACKAGE), ("reports", REPORT)):
        page.set_input_files(
            f"[name={field}]", {"name": file.name, "mimeType": "application/zip", "buffer": file.content}
        )
    page.fill("[name=agent]", SELLER[0])
    page.click("text=Calcular y comparar")
    page.wait_for_selector("td:text('Otro precio')")
    assert "01/10/2020" in page.inner_text("h1")
