"""EOR uploads a network, reviews what it changes, and applies it."""

from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.networks import demo, imports
from auctions.networks.models import NetworkImport
from portal.accounts.models import AuditEntry
from portal.days.models import Run
from portal.problems import BadInput, Refused
from portal.registry.changes import put
from portal.registry.models import Agent, Line, MeteringPoint, Node
from tests.networks.raw import Raw, three_countries
from tests.replays import replayed

EARLIER, START = date(2090, 1, 1), date(2090, 3, 1)


@pytest.fixture
@replayed
def eor(cast):
    """With two countries in the registries."""
    nodes = [("1", "A", "GUA", 230), ("2", "B", "GUA", 230), ("3", "C", "GUA", 230), ("4", "D", "GUA", 69)]
    nodes += [("21", "Lempa", "ELS", 230), ("22", "Sur", "ELS", 230)]
    lines = [("1", "2", "1", 0.01, 0.1, 100_000), ("2", "3", "1", 0.01, 0.1), ("3", "4", "1", 0.01, 0.1)]
    lines += [("21", "1", "1", 0.01, 0.1), ("21", "22", "1", 0.01, 0.1)]
    points = [("1_4_001", "1GDEMO01", "4")]
    for model, rows in ((Node, nodes), (Line, lines), (Agent, [("1GDEMO01", "G", "GUA")]), (MeteringPoint, points)):
        put(model, model.schema.frame(rows), EARLIER, None, cast.eor)
    return cast.eor


def guatemala():
    """Nodes 3 and 4 are gone and 5 is new; line 1-2 is uprated; the tie is written from its other end."""
    raw = Raw()
    for bus in ((1, "A"), (2, "B"), (5, "<b>E</b>"), (21, "LEM-230", 230, 2), (81, "MEX", 400, 8)):
        raw.bus(*bus)
    for line in ((1, 2, 0.01, 0.1, 150), (2, 5, 0.02, 0.2), (1, 21, 0.01, 0.1), (81, 1, 0, 0.1)):
        raw.line(*line)
    return raw.content()


def upload(user, content=None, **options):
    return imports.upload(content or guatemala(), "gua.raw", user, valid_from=START, **options)


def registered(day):
    return sorted(node.node for node in Node.objects.on(day)), sorted("-".join(row.key) for row in Line.objects.on(day))


def test_a_national_case_replaces_only_its_own_area_from_its_date(eor):
    before = registered(START)
    record = upload(eor)
    assert record.areas == ["GUA"]
    assert [change[:3] for change in record.changes] == [
        ("node", "retired", "3"),
        ("node", "kept", "4"),
        ("node", "added", "5"),
        ("node", "added", "81"),
        ("line", "changed", "1-2-1"),
        ("line", "added", "81-1-1"),
        ("line", "retired", "2-3-1"),
        ("line", "added", "2-5-1"),
        ("line", "retired", "3-4-1"),
    ]
    assert record.changes[4][4:] == ("100 MW", "150 MW")
    assert registered(START) == before

    imports.apply(record.pk, eor)
    assert registered(START - timedelta(days=1)) == before
    assert registered(START) == (
        ["1", "2", "21", "22", "4", "5", "81"],
        ["1-2-1", "2-5-1", "21-1-1", "21-22-1", "81-1-1"],
    )
    assert Node.objects.on(START).get(node="21").name == "Lempa"
    assert [change.change for change in upload(eor).changes] == ["kept"]


def test_uploading_or_applying_twice_does_it_once(eor):
    record = upload(eor)
    assert upload(eor).pk == record.pk
    imports.apply(record.pk, eor)
    rows = Line.objects.count()
    imports.apply(record.pk, eor)
    assert (Line.objects.count(), AuditEntry.objects.filter(action="network.applied").count()) == (rows, 1)
    with pytest.raises(Refused):
        imports.discard(record.pk, eor)


def test_a_preview_that_the_registry_has_overtaken_must_be_seen_again(eor):
    record = upload(eor)
    put(Node, Node.schema.frame([("9", "Nuevo", "GUA", 230)]), EARLIER, None, eor)
    with pytest.raises(Refused):
        imports.apply(record.pk, eor)
    assert "5" not in registered(START)[0]
    assert NetworkImport.objects.get().counts["node"]["retired"] == 2
    imports.apply(record.pk, eor)
    assert "9" not in registered(START)[0]


def test_a_published_day_keeps_its_network(eor):
    record = upload(eor)
    Run.objects.create(date=START, state=Run.State.PUBLISHED, version=1, is_current=True)
    for attempt in (lambda: imports.apply(record.pk, eor), lambda: upload(eor)):
        with pytest.raises(Refused):
            attempt()
    assert "5" not in registered(START)[0]


def test_a_discarded_import_cannot_be_applied(eor):
    record = imports.discard(upload(eor).pk, eor)
    with pytest.raises(Refused):
        imports.apply(record.pk, eor)


def test_an_area_that_the_file_only_touches_cannot_be_replaced(eor):
    with pytest.raises(BadInput, match="within ELS"):
        upload(eor, areas=["GUA", "ELS"])
    assert not NetworkImport.objects.exists()


def test_the_pages_lead_from_the_upload_to_the_registry(eor, cast, client_of):
    client = client_of(eor)
    bad = client.post("/networks/upload/", {"file": SimpleUploadedFile("a.raw", b"0,100,27"), "valid_from": START})
    assert "version 27" in bad.text
    good = {"file": SimpleUploadedFile("a.raw", guatemala()), "valid_from": START}
    page = client.post("/networks/upload/", good, follow=True)
    address = page.request["PATH_INFO"]
    assert "&lt;b&gt;E&lt;/b&gt;" in page.text and "of area 8 MEXICO" in page.text and "Apply the changes" in page.text
    assert "2-5-1" not in client.get(address, {"kind": "line", "change": "retired"}).text
    assert "Apply the changes" not in client_of(cast.crie).get(address).text
    assert client.get(f"{address}original/").content == guatemala()
    assert "Line,Changed,1-2-1,GUA,100 MW,150 MW" in client.get(f"{address}changes.csv").text
    assert "The network is in the registries" in client.post(f"{address}apply/", follow=True).text
    assert "Applied" in client.get("/networks/").text


def test_the_api_does_the_same(eor, client_of):
    client = client_of(eor)
    body = {"file": SimpleUploadedFile("a.raw", three_countries().content()), "valid_from": START, "areas": ["HON"]}
    record = client.post("/api/v1/networks/", body).json()
    assert (record["state"], record["areas"], record["lines"]["added"]) == ("preview", ["HON"], 4)
    address = f"/api/v1/networks/{record['id']}/"
    added = {row["element"] for row in client.get(f"{address}changes/").json()["results"] if row["kind"] == "node"}
    assert added == {"3101", "3102", "1101", "1103", "2101"}
    assert client.get(f"{address}adjustments/").json()["results"][0]["treatment"] == "outside_attached"
    assert client.post(f"{address}apply/").json()["state"] == "applied"
    assert client.post(f"{address}discard/").status_code == 409


def test_the_demo_has_a_network_waiting_for_review(market):
    demo.seed(market)
    counts = NetworkImport.objects.get().counts
    assert [counts["node"][change] for change in imports.CHANGES] == [3, 0, 0, 0]
    assert [counts["line"][change] for change in imports.CHANGES] == [3, 1, 1, 0]
