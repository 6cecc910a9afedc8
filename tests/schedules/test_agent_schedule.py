"""An agent's published hours. The figures are those worked by hand in `tests.ledger.border`."""

import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from portal import clock
from portal.days import market_settings
from portal.days.models import Run
from portal.tables import day as schemas
from settlement.daily.publication import publish_case
from tests.ledger.border import BUYER, DAY, PLANT, SELLER, border_day
from tests.replays import replayed


@pytest.fixture
@replayed
def redispatched(cast):
    """The import limit of 60 MW becomes 45 in version 2."""
    first = publish_case(border_day(), cast.eor)
    return first, publish_case(border_day(limit_mw=45), cast.eor, "Menos capacidad")


def rows_of(page):
    return {row.key: row for row in page.context["grid"].rows}


def figures(page):
    return {key: row.values.get(7) for key, row in rows_of(page).items()}


def test_the_hours_their_changes_and_the_month(cast, client_of, redispatched):
    client, contract = client_of(cast.agent, "es"), "contract:CF:seller:G"
    first = client.get(f"/schedule/?date={DAY}&version=1")
    assert figures(first) == {
        **{"injected": 60_000, "collects": 2_000_00},
        **{f"declared:{contract}": 100_000, f"reduced:{contract}": 40_000, f"scheduled:{contract}": 60_000},
        **{f"moved:{contract}": 60_000, f"price:{contract}": 30_00},
    } | {
        f"{name}:offer:FLEX:injection:G": value
        for name, value in (("declared", 100_000), ("reduced", 40_000), ("scheduled", 60_000), ("price", 30_00))
    }
    assert all(mark.tone != "info" for row in rows_of(first).values() for mark in row.marks.values())
    assert '<span class="badge warn">Reducido. Ábralo' in first.text

    page = client.get("/schedule/")
    rows = rows_of(page)
    assert rows[f"scheduled:{contract}"].values == {7: 45_000}
    assert rows[f"scheduled:{contract}"].marks == {7: ("info", "En la versión 1: 60")}
    assert not rows[f"declared:{contract}"].marks and page.context["changed"] == [(7, 7)]
    assert [client.get(url).status_code for row in rows.values() for url in row.links.values()].count(200) == 8
    # CMORC is 45 × 50, and rent 100 × 50.
    assert [(code, cents) for code, _, cents in page.context["concepts"]] == [("CMORC", 2_250_00), ("RC", -5_000_00)]
    assert "2,250.00 a pagar" in page.text and "2,750.00 a cobrar" in page.text

    buyer = figures(client_of(cast.buyer).get("/schedule/"))
    assert (buyer["withdrawn"], buyer["price:contract:CF:buyer:S"], buyer.get("injected")) == (45_000, 80_00, None)
    assert "no está publicado" in client.get("/schedule/?date=2019-01-11").text
    assert client.get(f"/schedule/?date={DAY}&version=3").status_code == 404


def test_pages_say_which_way_money_goes_and_files_keep_the_sign(cast, client_of, redispatched):
    client, run = client_of(cast.agent, "es"), redispatched[1]
    for url in ("/desk/", f"/results/{run.pk}/", "/ledger/?month=2019-01", f"/explain/runs/{run.pk}/charges/"):
        text = client.get(url).text
        assert "a cobrar" in text and "−5,000.00" not in text, url
    assert "-5000.00" in client.get(f"/results/{run.pk}.csv").text
    lines = client.get(f"/schedule/{run.pk}.csv").text.splitlines()
    assert lines[1] == "7,contract,CF,seller,G,,admitted,100.000,55.000,45.000,45.000,30.00,yes,60.000"
    charges = openpyxl.load_workbook(io.BytesIO(client.get(f"/schedule/{run.pk}.xlsx").content)).worksheets[1]
    assert any(-5000 in row for row in charges.values)
    answer = client.get(f"/api/v1/runs/{run.pk}/schedule/").json()["results"]
    assert [(row["reference"], float(row["net_injection_mw"])) for row in answer] == [("CF", 45), ("FLEX", 0)]


def test_a_schedule_is_its_agents_and_only_once_published(market, client_of):
    run = publish_case(border_day(), market.eor)
    for url in ("/schedule/", f"/schedule/{run.pk}.csv", f"/api/v1/runs/{run.pk}/schedule/"):
        assert client_of(market.agent).get(url, {"agent": BUYER}).status_code == 404
        assert client_of(market.osom).get(url, {"agent": SELLER}).status_code == 404
        assert client_of(market.osom).get(url, {"agent": PLANT}).status_code == 200
    assert client_of(market.eor).get(f"/api/v1/runs/{run.pk}/schedule/").status_code == 400
    unpublished = Run.objects.create(date=DAY, state="solved")
    assert client_of(market.agent).get(f"/schedule/{unpublished.pk}.csv").status_code == 404


def test_what_was_invalidated_unmatched_or_dropped_still_shows(cast, client_of):
    case = border_day()
    publish_case(case, cast.eor)
    above_its_right = schemas.DECLARATIONS.frame([(7, "CF", 120_000, 100_000)])
    offers = case.offers[case.offers["offer"] != "FLEX"]
    run = publish_case(replace(case, declarations=above_its_right, offers=offers), cast.eor, "Otra declaración", "Sí")
    unmatched = [{"contract": "CF", "seller": SELLER, "buyer": BUYER, "periods": [8]}]
    Run.objects.filter(pk=run.pk).update(sources=run.sources | {"unmatched": unmatched})
    rows = rows_of(client_of(cast.agent).get("/schedule/"))
    scheduled, dropped = rows["scheduled:contract:CF:seller:G"], rows["scheduled:offer:FLEX:injection:G"]
    assert (scheduled.values, rows["declared:contract:CF:seller:G"].values) == ({7: 0, 8: 0}, {7: 120_000})
    assert "Invalidated" in scheduled.marks[7].note and scheduled.marks[8].tone == "bad"
    assert (dropped.values, dropped.marks[7].note) == ({7: 0}, "In version 1: 60")


def test_an_areas_interconnections(cast, client_of, redispatched):
    run = redispatched[1]
    page = client_of(cast.osom).get("/interconnections/")
    assert figures(page) == {"exports": None, "imports": 45_000, "border:GUA": -45_000, "line:G-S-1": -45_000}
    assert rows_of(page)["imports"].marks[7].note == "In version 1: 60"
    assert [trace["y"][7] for trace in page.context["flows"]["data"]] == [-45, -45]
    lines = client_of(cast.operators["GUA"]).get(f"/interconnections/{run.pk}.csv").text.splitlines()
    assert lines[1:] == [f"7,{what},45.000,0.000,yes,60.000" for what in ("net,,", "border,ELS,", "line,ELS,G-S-1")]
    assert "No line joins" in client_of(cast.operators["PAN"]).get("/interconnections/").text
    assert client_of(cast.osom).get("/interconnections/?area=GUA").status_code == 404
    assert client_of(cast.crie).get(f"/api/v1/runs/{run.pk}/interconnections/?area=ELS").json()["count"] == 3


def test_a_non_firm_contracts_bid_is_set_against_the_price_difference(cast, client_of):
    """The price difference is 80 − 30 = 50. Of the two blocks, that at 65 runs and that at 42 does not."""
    case = border_day()
    bids = [(7, "T", block, SELLER, "G", "transmission", 10_000, usd * 100, "NF") for block, usd in ((1, 65), (2, 42))]
    others = case.offers[case.offers["offer"] != "FLEX"].to_dict("records")
    case = replace(
        case,
        limits=schemas.LIMITS.frame([("IMP_TOT_SAL", 7, -300_000, 15_000, "ELS")]),
        contracts=schemas.CONTRACTS.frame([("NF", "CNFFF", SELLER, "G", BUYER, "S", "", "seller")]),
        declarations=schemas.DECLARATIONS.frame([(7, "NF", 20_000, 0)]),
        offers=schemas.OFFERS.frame([*others, *bids]),
    )
    url = f"/explain/runs/{publish_case(case, cast.eor).pk}/hours/7/contract/?contract=NF"

    def read(user):
        return client_of(user).get(url).text.replace("\N{NO-BREAK SPACE}", " ")

    with clock.stopped_at(datetime(2019, 1, 10, 12)):  # noqa: DTZ001
        market_settings.change(cast.eor, embargo_days=2)
        own, counterpartys = read(cast.agent), read(cast.buyer)
    assert "It bid 65.00 USD/MWh for 10.000 MW, which is 15.00 USD/MWh above the difference: 10.000 MW" in own
    assert "It bid 42.00 USD/MWh for 10.000 MW, which is 8.00 USD/MWh short of the difference: 0.000 MW" in own
    assert "80.00 − 30.00" in counterpartys and "under embargo" in counterpartys
    assert "65.00" not in counterpartys and "42.00" not in counterpartys
