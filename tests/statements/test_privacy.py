"""Objections, kept workbooks and a line's hours belong to the account's holder and to those who oversee it."""

from portal.progress import silent
from settlement.daily.publication import publish_case
from settlement.ledger.models import Line
from settlement.statements.models import Objection
from settlement.statements.objections import raise_objection
from settlement.statements.workbooks import make_workbook
from tests.ledger.border import BUYER, PLANT, SELLER, border_day
from tests.statements.test_statements import API, sheets


def line_of(code):
    return Line.objects.filter(code=code).earliest("pk")


def test_an_objection_is_seen_by_its_agent_its_countrys_operator_eor_and_crie(cast, client_of, posted):
    raisers = {SELLER: cast.agent, BUYER: cast.buyer, PLANT: cast.osom}
    raised = {code: raise_objection(line=line_of(code), grounds="Wrong", user=by).pk for code, by in raisers.items()}
    for user, codes in (
        (cast.agent, [SELLER]),
        (cast.buyer, [BUYER]),
        (cast.operators["GUA"], [SELLER]),
        (cast.osom, [BUYER, PLANT]),
        (cast.operators["PAN"], []),
        (cast.eor, raised),
        (cast.crie, raised),
    ):
        client, own = client_of(user), {raised[code] for code in codes}
        assert {row["id"] for row in client.get("/api/v1/objections/").json()["results"]} == own
        assert {row.pk for row in client.get("/statements/objections/").context["object_list"]} == own
        for root in ("/api/v1", "/statements"):
            assert {pk for pk in raised.values() if client.get(f"{root}/objections/{pk}/").status_code != 404} == own


def test_nobody_objects_from_the_page_to_anothers_line(cast, client_of, posted):
    address = f"/statements/lines/{line_of(SELLER).pk}/object/"
    for client in map(client_of, (cast.buyer, cast.osom)):
        assert client.get(address).status_code == client.post(address, {"grounds": "Wrong"}).status_code == 404
    client_of(cast.agent).post(address, {"grounds": "Wrong"})
    assert Objection.objects.get().raised_by == cast.agent


def test_a_kept_workbook_is_given_only_for_its_own_part(cast, client_of, posted):
    make_workbook(silent, statement_id=posted.pk, area="", agent="", language="en")
    for user, expected in ((cast.eor, [SELLER, BUYER, PLANT]), (cast.osom, [BUYER, PLANT]), (cast.buyer, [BUYER])):
        book = str(sheets(client_of(user).get(f"{API}dter.xlsx")))
        assert [code for code in (SELLER, BUYER, PLANT) if code in book] == expected


def test_a_line_of_offers_shows_only_its_own_agents_hours(cast, client_of):
    publish_case(border_day(), cast.eor)
    hours = client_of(cast.osom).get(line_of(PLANT).get_absolute_url()).context["hours"]
    assert [(hour["agent"], hour["amount_cents"]) for hour in hours] == [(PLANT, -20 * 80_00)]
