"""A day is cleared, settled and published through the portal, from files with the slips that people make."""

from io import BytesIO
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.predispatch.calc import run as engine
from auctions.predispatch.calc.clearing import clear_period
from portal.days.models import Run
from portal.jobs.runner import run_waiting
from portal.problems import RunFailed
from portal.registry.changes import put
from portal.registry.models import Agent, Line, Node
from portal.text import Text
from tests.submissions.situations import DAY, at

API = "/api/v1"
HEAD = "Periodo;Oferta;Bloque;Nodo;Tipo de oferta;MW;Precio (USD/MWh)\n"
SELLING = HEAD + "7;G;1;1;inyección;200;40\n"
SCHEDULE = "period,node,generation_mw,demand_mw\n"


@pytest.fixture
def portal(cast, client_of):
    """Lossless: node 1 in Guatemala, and nodes 2 and 3 in El Salvador, joined by a line of 160 MW."""
    put(Agent, Agent.schema.frame([("1GDEMO01", "G", "GUA"), ("2DDEMO01", "D", "ELS")]), DAY, None, cast.eor)
    put(Node, Node.schema.frame([("1", "", "GUA"), ("2", "", "ELS"), ("3", "", "ELS")]), DAY, None, cast.eor)
    lines = [("1", "2", "1", 0, 0.1, 300_000), ("2", "3", "1", 0, 0.1, 160_000)]
    put(Line, Line.schema.frame(lines), DAY, None, cast.eor)

    def send(user, kind, content):
        file = SimpleUploadedFile(
            f"{kind} (1).csv", content if isinstance(content, bytes) else content.encode("cp1252")
        )
        answer = client_of(user).post(f"{API}/days/{DAY}/submissions/{kind}/", {"file": file})
        assert answer.status_code == 201, answer.json()
        return answer.json()

    send(cast.agent, "offers", SELLING)
    send(cast.buyer, "offers", HEAD + "7;D;1;2;retiro;100,5;150\n7;L;1;2;inyección;100;95\n")
    send(cast.operators["GUA"], "national", SCHEDULE + "".join(f"{period},1,50,50\n" for period in range(24)))
    return send


def schedule(slipped="99.04"):
    at_seven = {7: slipped}
    return SCHEDULE + "".join(
        f"{p},3,{at_seven.get(p, 99.04)},0\n{p},2,0,{at_seven.get(p, 99.04)}\n" for p in range(24)
    )


def run_day(eor):
    run = eor.post(f"{API}/days/{DAY}/runs/", {}, "application/json").json()["id"]
    run_waiting()
    return run


def test_slips_are_caught_before_they_become_money(portal, cast, client_of):
    eor, osom = client_of(cast.eor), client_of(cast.osom)
    limits = "Restricción;Periodo inicio;Periodo fin;MIN;MAX\nGUAELS;0;23;-60;60\n"
    assert not portal(cast.osom, "limits", limits)["warnings"]
    blank = portal(cast.osom, "limits", osom.get(f"{API}/days/{DAY}/submissions/limits/template.csv").content)
    assert blank["withdraws"] == ["GUAELS, in periods 0–23."]
    slipped = portal(cast.osom, "national", schedule("9904"))
    assert [warning["row"] for warning in slipped["warnings"]] == [16, 17]
    large = portal(cast.agent, "offers", SELLING.replace("200", "45000"))

    with at(12):
        first = run_day(eor)
        refusal = eor.post(f"{API}/runs/{first}/publish/")
        assert refusal.status_code == 409
        for cause in (
            "9904 MW on 2-3-1",
            "no transfer limits",
            *(f"receipt {r['id']} " for r in (blank, slipped, large)),
        ):
            assert cause in refusal.json()["error"]["message"]
        review = client_of(cast.eor, "es").get(f"/runs/{first}/").text
        assert "Límite muy excedido" in review
        assert "el flujo nacional por sí solo excede" in review
        eor.post(f"/runs/{first}/publish/", {"reason": " "})
        assert not Run.objects.published().exists()
        eor.post(f"{API}/days/{DAY}/reopen/", {"until": "2021-01-14T12:30:00-06:00", "reason": "Slips"})
        assert not portal(cast.osom, "limits", limits)["warnings"]
        assert not portal(cast.osom, "national", schedule())["warnings"]
    with at(13):
        second = run_day(eor)
        assert [flag["receipt"] for flag in eor.get(f"{API}/runs/{second}/").json()["flags"]] == [large["id"]]
        client_of(cast.agent).post(f"/receipts/{large['id']}/confirm/")
        published = eor.post(f"{API}/runs/{second}/publish/").json()
    assert (published["version"], published["flags"], published["publication_reason"]) == (1, [], "")
    # 60 MW cross at 40 USD, and the other 40.5 MW are bought at home for 95: the border earns 60 × 55 USD.
    charges = eor.get(f"{API}/runs/{second}/charges/").json()["results"]
    assert sorted(row["amount_usd"] for row in charges) == ["-2400.00", "-3847.50", "9547.50"]
    assert published["net_cvt_usd"] == "3300.00"


@pytest.mark.parametrize("prefix", ["", API])
def test_publishing_over_a_flag_keeps_and_shows_the_reason_but_no_bid(portal, cast, client_of, prefix):
    portal(cast.osom, "national", schedule())
    portal(cast.agent, "offers", SELLING.replace("200", "45000"))
    eor = client_of(cast.eor)
    with at(12):
        (run,) = eor.post(f"{API}/runs/range/", {"first": DAY, "last": DAY}).json()["runs"]
        run_waiting()
        eor.post(f"{prefix}/runs/{run['id']}/publish/")
        assert not Run.objects.published().exists()
        eor.post(f"{prefix}/runs/{run['id']}/publish/", {"reason": "Checked by <b>telephone</b>"})
    page = client_of(None).get(f"/runs/{run['id']}/").text
    assert "Checked by &lt;b&gt;telephone" in page
    assert "no transfer limits" in page
    assert "45000" not in page


def test_a_run_that_loses_a_period_keeps_the_others_for_eor_alone(portal, cast, client_of, monkeypatch):
    def lose_a_period(grid, *rest):
        if grid.period == 7:
            raise RunFailed([Text("No optimum.", "Sin óptimo.")])
        return clear_period(grid, *rest)

    portal(cast.agent, "offers", SELLING + "8;G;1;1;inyección;200;40\n")
    monkeypatch.setattr(engine, "clear_period", lose_a_period)
    eor = client_of(cast.eor, "es")
    with at(12):
        run = run_day(eor)
        assert eor.post(f"{API}/runs/{run}/publish/", {"reason": "Anyway"}).status_code == 409
    page, address = eor.get(f"/runs/{run}/").text, f"/runs/{run}/partial.zip"
    assert "El periodo 7 no se pudo despachar por ninguna de 7 vías." in page
    assert address in page
    assert b"8,1,40.00" in ZipFile(BytesIO(eor.get(API + address).content)).read("prices.csv")
    assert client_of(cast.crie).get(address).status_code == 404
