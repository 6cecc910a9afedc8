from datetime import date, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal import clock
from portal.notices.models import Notice
from portal.registry.changes import put, retire
from portal.registry.menu import pending
from portal.registry.models import REGISTRIES, Contract, Guarantee, Node, Right

API = "/api/v1/registry"
TOMORROW = date(2021, 1, 15)
NON_FIRM = {"contract": "NEW", "type": "CNFFF", "seller": "1GDEMO01", "injection_node": "1124", "buyer": "2DDEMO01"}
NON_FIRM |= {"withdrawal_node": "28161", "charge_payer": "seller", "valid_from": "2021-01-15"}


def upload(client, table, content, name="rows.csv", **more):
    return client.post(f"{API}/{table}/import/", {"file": SimpleUploadedFile(name, content), **more})


def problems(response):
    return [(p["row"], p["column"]) for p in response.json()["error"]["problems"]]


def test_every_registry_has_its_pages_and_its_export_imports_unchanged(market, client_of):
    client = client_of(market.eor, "es")
    for table, model in REGISTRIES.items():
        row = model.objects.on(TOMORROW).in_order().first()
        assert row.get_absolute_url() in client.get(f"/registry/{table}/").text
        for page in ("add/", "import/", "template.xlsx", f"{row.pk}/", f"{row.pk}/change/", f"{row.pk}/retire/"):
            assert client.get(f"/registry/{table}/{page}").status_code == 200
        for form in ("csv", "xlsx"):
            outcome = upload(client, table, client.get(f"/registry/{table}/export.{form}").content, f"x.{form}").json()
            assert outcome == {"added": 0, "changed": 0, "unchanged": model.objects.current().count()}


def test_a_bad_import_names_every_cell_and_stores_nothing(market, client_of):
    content = b"agent,available_usd\n1GDEMO01,5\n2DDEMO01,-1\nnobody,7\n1GDEMO01,6\n"
    response = upload(client_of(market.eor), "guarantees", content, valid_from="2021-01-15")
    assert problems(response) == [(3, "available_usd"), (4, "agent"), (5, "agent")]
    assert not Guarantee.objects.filter(valid_from=TOMORROW).exists()


def test_a_costa_rican_spreadsheet_imports_through_the_page(market, client_of):
    content = "Garantías de enero;;\r\nAgente;Disponible (USD);Vigente desde\r\n1GDEMO01;1.234,56;20/01/2021\r\n"
    file = SimpleUploadedFile("garantías.csv", content.encode("cp1252"))
    page = client_of(market.eor).post("/registry/guarantees/import/", {"file": file}, follow=True)
    assert "New rows: 0. Changed: 1. Unchanged: 0." in page.text
    held = Guarantee.objects.filter(agent="1GDEMO01")
    assert [held.on(date(2021, 1, day)).get().available_cents for day in (19, 20)] == [2_000_000_00, 1234_56]


def test_the_list_searches_filters_and_looks_back(market, client_of):
    retire(Contract, [("CF001",)], date(2021, 1, 10), market.eor)
    client = client_of(market.eor)

    def codes(query):
        return [row["contract"] for row in client.get(f"{API}/contracts/?{query}").json()["results"]]

    assert codes("agent=1gdemo01&type=CF&on=2021-01-09") == ["CF001", "CF002", "CF003"]
    assert codes("agent=1GDEMO01&type=CF&on=2021-01-10") == ["CF002", "CF003"]
    assert codes("area=PAN&type=CNFFF") == ["NF006"]
    assert codes("q=df001&history=true") == ["CF001", "CF001"]
    assert "CF001" not in client.get("/registry/contracts/").text
    assert "CF001" in client.get("/registry/contracts/?on=2021-01-09").text
    assert client.get("/registry/contracts/?on=never").status_code == 200
    assert client.get(f"{API}/contracts/export.csv?on=never").status_code == 400


def test_guarantees_and_contracts_are_seen_only_by_whom_they_concern(market, client_of):
    def agents(user):
        return {row["agent"] for row in client_of(user).get(f"{API}/guarantees/").json()["results"]}

    assert agents(market.agent) == {"1GDEMO01"}
    assert agents(market.osom) == {"2GDEMO01", "2GDEMO02", "2DDEMO01", "2CDEMO01"}
    assert len(agents(market.crie)) == 24
    client = client_of(market.agent)
    for table, row in (
        ("guarantees", Guarantee.objects.get(agent="2DDEMO01")),
        ("contracts", Contract.objects.get(contract="CF004")),
    ):
        assert client.get(row.get_absolute_url()).status_code == 404
        for address in (f"/registry/{table}/", f"/registry/{table}/export.csv", f"{API}/{table}/export.csv"):
            assert row.code not in client.get(address).text


def test_participants_write_no_registry_but_contracts(market, client_of):
    for client in map(client_of, (market.agent, market.osom)):
        for table, model in REGISTRIES.items():
            if model is not Contract:
                pk = model.objects.visible_to(market.agent).first().pk
                pages = [f"/registry/{table}/{page}/" for page in ("add", "import", f"{pk}/change", f"{pk}/retire")]
                routes = [f"{API}/{table}/{route}" for route in ("", "import/", f"{pk}/retire/")]
                assert {client.post(address).status_code for address in pages + routes} <= {403, 404}


def test_a_holder_registers_the_contract_of_its_new_right(market, client_of):
    right = ("DF900", "1GDEMO01", "1124", "28161", 5000, date(2020, 12, 1), 100)
    put(Right, Right.schema.frame([right]), date(2021, 2, 1), date(2021, 2, 28), market.eor)
    (todo,) = pending(market.agent)
    client = client_of(market.agent)
    form = client.get(todo.url).context["form"].initial | {
        "contract": "CF900",
        "buyer": "2DDEMO01",
        "charge_payer": "buyer",
    }
    assert "Only its right&#x27;s holder" in client_of(market.buyer).post(todo.url, form).text
    assert client.post(todo.url, form).status_code == 302
    contract = Contract.objects.get(contract="CF900")
    assert (contract.right, contract.valid_from, contract.valid_to) == ("DF900", date(2021, 2, 1), date(2021, 2, 28))
    assert pending(market.agent) == []
    assert [notice.user for notice in Notice.objects.all()] == [market.buyer]
    assert "already in use" in client.post(todo.url, form).text


@pytest.mark.parametrize(
    ("who", "change", "column"),
    [
        ("agent", {}, None),
        ("osom", {}, None),
        ("agent", {"seller": "1GDEMO02"}, "seller"),
        ("agent", {"contract": "NF002"}, "contract"),
        ("buyer", {"contract": "CF001"}, "contract"),
        ("agent", {"valid_from": "2021-01-14"}, "valid_from"),
        ("eor", {"valid_from": "2021-01-14"}, None),
    ],
)
def test_who_may_register_which_contract(market, client_of, who, change, column):
    response = client_of(getattr(market, who)).post(f"{API}/contracts/", NON_FIRM | change, "application/json")
    if column:
        assert problems(response) == [(None, column)]
    else:
        assert response.json()["recorded_by"] == getattr(market, who).username


def test_an_agent_cannot_end_a_contract_for_a_closed_day(market, client_of):
    address = f"{API}/contracts/{Contract.objects.get(contract='CF001').pk}/retire/"
    assert client_of(market.buyer).post(address, {"first_day": "2021-02-01"}).status_code == 403
    client = client_of(market.agent)
    with clock.stopped_at(datetime.fromisoformat("2021-01-14T11:30")):
        assert client.post(address, {"first_day": "2021-01-15"}).status_code == 409
        assert client.post(address, {"first_day": "2021-01-16"}).status_code == 204
    assert Contract.objects.current().get(contract="CF001").valid_to == TOMORROW


def test_a_change_by_form_keeps_its_code_and_shows_in_the_history(market, client_of):
    client, old = client_of(market.eor), Node.objects.get(node="1124")
    form = {"node": "other", "name": "<b>Renamed</b>", "area": "GUA", "kv": "230", "valid_from": "2021-01-15"}
    page = client.post(f"/registry/nodes/{old.pk}/change/", form, follow=True)
    assert "&lt;b&gt;Renamed" in page.text and "History" in page.text
    assert [row.name for row in Node.objects.current().filter(node="1124").in_order()] == [old.name, "<b>Renamed</b>"]


@pytest.mark.parametrize("change", [{"limit_mw": "99999999999"}, {"circuit": "a\x07"}, {"x_pu": "1e300"}])
def test_a_typed_row_meets_the_limits_of_a_file(market, client_of, change):
    line = {"from_node": "1124", "to_node": "28161", "circuit": "9", "r_pu": 0, "x_pu": 0.1, "valid_from": "2021-01-15"}
    client = client_of(market.eor)
    assert client.post(f"{API}/lines/", line | change, "application/json").status_code == 400
    assert client.post(f"{API}/lines/", line, "application/json").json()["limit_mw"] is None


def test_a_list_takes_a_fixed_number_of_queries(market, client_of, django_assert_max_num_queries):
    client = client_of(market.eor)
    for address in ("/registry/lines/", f"{API}/lines/?page_size=300"):
        with django_assert_max_num_queries(8):
            assert client.get(address).status_code == 200


def test_contract_types_keep_the_markets_names(market, client_of):
    page = client_of(market.eor, "es").get("/registry/contracts/?on=").text
    assert ">CNFFF</td>" in page and "non-firm" not in page


@pytest.mark.parametrize("page", ["", "add/", "import/"])
def test_what_a_payment_and_a_missing_guarantee_mean_is_said_before_they_are_entered(cast, client_of, page):
    client = client_of(cast.eor)
    assert "in each month of its validity" in client.get(f"/registry/rights/{page}").text
    assert "counts as having zero" in client.get(f"/registry/guarantees/{page}").text
