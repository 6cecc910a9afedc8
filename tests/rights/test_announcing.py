from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auctions.predispatch.calc.tables import PRICES
from auctions.rights import calls, sources
from auctions.rights.calc import inputs
from auctions.rights.calc.history import isolated_periods
from auctions.rights.calc.results import BORDER_SUMMARY
from auctions.rights.models import Call
from portal.jobs.runner import run_waiting
from portal.problems import Refused
from portal.registry.changes import put
from portal.registry.models import Right
from portal.rulesets import rule_set
from portal.tables import day
from portal.tables.case import DayCase
from settlement.daily.publication import publish_case
from tests.rights.calc.situations import JANUARY, chain
from tests.rights.conftest import CLOSE

STUDY = "Mes;Área;Dirección;Escenario de demanda;Importación (MW);Exportación (MW);Porteo (MW)\n" + "".join(
    f"2020-01;{area};{way};{scenario};{mw};{mw};0\n"
    for area in ("GUA", "ELS", "HON", "NIC", "CRI", "PAN")
    for way in ("N-S", "S-N")
    for scenario, mw in (("Máxima", 220), ("Media", 200), ("Mínima", 190))
)
HOURLY = b"date,period,node,price,isolated,congested\n2020-05-09,0,GUA,40,no,yes\n2020-05-09,1,GUA,90,no,no\n"


def test_eor_drafts_a_call_from_a_study_and_announces_what_is_left(desk, cast, client_of):
    eor, stranger = client_of(cast.eor), client_of(None)
    held = Right.schema.frame([("OLD", "1GDEMO01", "HON", "NIC", 40_000, date(2020, 6, 1), 0)])
    put(Right, held, date(2020, 7, 1), date(2021, 1, 10), cast.eor)
    terms = {"kind": "monthly", "first_month": "2021-01-01", "closes_at": "2020-12-01T16:00", "loss_factor": "0"}
    assert eor.post("/auctions/new/", terms).url == "/auctions/M2101/inputs/"
    assert "Every border needs a capacity" in eor.post("/auctions/M2101/announce/", follow=True).text
    eor.post(
        "/auctions/M2101/inputs/", {"table": "studies", "file": SimpleUploadedFile("e.csv", STUDY.encode("cp1252"))}
    )
    assert "150.000" in eor.get("/auctions/M2101/").text
    assert (
        stranger.get("/auctions/M2101/").status_code == stranger.get("/api/v1/public/calls/M2101/").status_code == 404
    )
    eor.post("/auctions/M2101/announce/")
    offer = Call.objects.get().announced(BORDER_SUMMARY).set_index(["border", "direction"])["offered_kw"]
    assert (offer["HONNIC", "NS"], offer["HONNIC", "SN"]) == (150_000, 190_000)
    assert "OLD" in stranger.get("/auctions/M2101/announced/existing_rights.csv").text
    assert "M2101 takes bids until 01/12/2020 16:00" in cast.agent.notices.get().text["en"]
    assert len(calls.create(cast.eor, "annual", JANUARY, closes_at=CLOSE).given(inputs.STUDIES)) == 36


def test_what_is_announced_cannot_change(desk, cast):
    call = desk.announced()
    with pytest.raises(Refused, match="open for bids"):
        sources.remove(call, inputs.CAPACITIES, cast.eor)
    with pytest.raises(Refused, match="open for bids"):
        calls.change(call, cast.eor, loss_factor=0.5)


def test_a_month_has_one_call_unless_it_is_called_off(desk, cast):
    call = desk.announced()
    with pytest.raises(Refused, match="already exists"):
        desk.draft()
    calls.cancel(call, "A study was wrong", cast.eor)
    assert desk.draft().code == "M2101-2"


def test_bids_close_before_the_first_month_and_do_not_reopen_once_cleared(desk, cast):
    call = desk.contested()
    with pytest.raises(Refused, match="before the first month"):
        calls.move_close(call, CLOSE + timedelta(days=40), cast.eor)
    call.refresh_from_db()
    desk.clear(call)
    with pytest.raises(Refused, match="cannot reopen"):
        calls.move_close(call, CLOSE, cast.eor)


def test_hourly_prices_are_filtered_into_monthly_means(desk, cast):
    call = desk.draft()
    sources.upload(call, inputs.PRICE_HISTORY, HOURLY, "prices.csv", cast.eor)
    run_waiting()
    assert call.given(inputs.MONTHLY_PRICES).to_numpy().tolist() == [[date(2020, 5, 1), "GUA", 4000]]


def test_past_prices_come_from_the_congested_periods_of_the_published_days(desk, cast):
    call, network, when = desk.draft(), chain([]), date(2020, 10, 5)
    with pytest.raises(Refused, match="Upload the prices"):
        sources.use_published_days(call, cast.eor)
    offers = [
        (period, side, 1, "1GDEMO01", node, side, kw, cents)
        for period in (0, 1)
        for node, side, kw, cents in (("HON", "injection", 90_000, 3000), ("NIC", "withdrawal", 50_000, 8000))
    ]
    case = DayCase(when, rule_set(when), network.nodes, network.lines, offers=day.OFFERS.frame(offers))
    run = publish_case(replace(case, limits=day.LIMITS.frame([("HONNIC", 1, 0, 20_000)])), cast.eor)
    assert set(run.table(PRICES).query("node == 'NIC'")["price_cents"]) == {3000, 8000}
    sources.use_published_days(call, cast.eor)
    run_waiting()
    means = call.given(inputs.MONTHLY_PRICES).set_index("node")["price_cents"]
    assert (means["HON"], means["NIC"]) == (3000, 8000)


def test_an_area_is_isolated_only_while_its_last_tie_is_open():
    network = chain([])
    lines = day.LINES.frame([*network.lines.to_numpy().tolist(), ("GUA", "HON", "1", 0, 0.1)])
    outages = day.OUTAGES.frame([("GUA", "ELS", "1", 3, 6, True), ("HON", "GUA", "1", 5, 9, True)])
    assert isolated_periods(network.nodes, lines, outages) == {5, 6}
