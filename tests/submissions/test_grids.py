"""The agent's grids, as the browser posts them."""

import json
from datetime import timedelta

import pytest

from portal.notices.models import Notice
from portal.registry.models import Guarantee, Line, MeteringPoint
from portal.submissions.current_files import counted_declarations, matches
from portal.submissions.models import StandingOrder, Submission
from portal.submissions.offer_sheet import OfferBlock
from portal.submissions.own_bids import bids_of
from tests.submissions.situations import DAY, at, declare, send

CONTRACTS, OFFERS = f"/tomorrow/?date={DAY}", f"/tomorrow/offers/?date={DAY}"


@pytest.fixture
def agent(market, client_of):
    return client_of(market.agent)


def shown(page):
    return {row["key"]: row["cells"] for row in page.context["grid"].specification}


def post(client, page, typed=(), **fields):
    """Post a page's form, with the first hours of some rows typed over."""
    view, cells = page.context["view"], json.loads(page.context["grid"].posted)
    for key, texts in dict(typed).items():
        cells[key][: len(texts)] = texts
    hidden = {"version": view.version, "by_points": view.by_points() if hasattr(view, "by_points") else ""}
    return client.post(page.context["address"], {"cells": json.dumps(cells), **hidden, **fields})


def own(day=DAY):
    return {said.contract: (said.energies, said.blocks) for said in counted_declarations(day, ["1GDEMO01"])}


def test_a_file_shows_in_the_grid_and_is_sent_back_the_same_without_the_other_partys_prices(market, agent, client_of):
    declare(market.agent, "0,1,CF001,12.345,10,12.345,77.77", "2,2,CF001,0,0,,")
    declare(market.buyer, "0,0,CF001,39,10,,")
    before, page = own(), agent.get(CONTRACTS)
    assert shown(page)["declared|CF001"][:4] == ["12.3450", "12.3450", "0", ""]
    assert shown(page)["their-declared|CF001"][:2] == ["39", ""]
    assert post(agent, page).status_code == 302
    assert own() == before
    assert b"77.77" in page.content and b"77.77" not in client_of(market.buyer).get(CONTRACTS).content


def test_a_doubtful_or_half_filled_hour_is_marked_and_nothing_is_sent(agent):
    page = agent.get(CONTRACTS)
    again = post(agent, page, {"declared|CF001": ["1,234"], "required|CF001": ["1"]})
    assert list(again.context["grid"].faults) == [("declared|CF001", 0)]
    assert shown(again)["declared|CF001"][0] == "1,234"
    typed = {
        "declared|CF001": ["10", "", "41", "10", "10"],
        "required|CF001": ["", "5", "5", "11", "5"],
        "injection.1.mw|CF001": ["", "", "", "", "5"],
    }
    assert {(key.split("|")[0], hour) for key, hour in post(agent, page, typed).context["grid"].faults} == {
        ("required", 0),
        ("declared", 1),
        ("declared", 2),
        ("required", 3),
        ("injection.1.price", 4),
    }
    assert not Submission.objects.exists()


def test_a_stale_grid_is_not_saved_over_a_newer_file_until_it_has_been_seen(market, agent):
    page = agent.get(CONTRACTS)
    declare(market.operators["GUA"], "0,0,CF001,33,33,,")
    again = post(agent, page, {"declared|CF001": ["20"], "required|CF001": ["20"]})
    assert own()["CF001"][0] == [[0, 33_000, 33_000]]
    assert (shown(again)["declared|CF001"][0], shown(again)["now-declared|CF001"][0]) == ("20", "33")
    post(agent, again)
    assert own()["CF001"][0] == [[0, 20_000, 20_000]]
    page = agent.get(CONTRACTS)
    with at(11, 30):
        post(agent, page, {"declared|CF001": ["21"]})
        assert not agent.get(CONTRACTS).context["grid"].editable
    assert (Submission.objects.first().state, own()["CF001"][0]) == ("late", [[0, 20_000, 20_000]])


def test_adopting_takes_the_energies_that_were_seen_and_keeps_ones_own_prices(market, agent):
    declare(market.agent, "0,0,CF001,40,30,30,55")
    declare(market.buyer, "0,1,CF001,38,30,,")
    address = agent.get(CONTRACTS).context["view"].unmatched()[0]["adopt"]
    declare(market.buyer, "0,1,CF001,37,30,,")
    agent.post(address)
    assert own()["CF001"][0] == [[0, 40_000, 30_000]]
    assert agent.post(f"/api/v1/days/{DAY}/matches/adopt/", {"contract": "CF001"}).status_code == 201
    assert own()["CF001"] == ([[0, 37_000, 30_000], [1, 37_000, 30_000]], [[0, "injection", 1, 30_000, 5500]])
    assert agent.post(f"/api/v1/days/{DAY}/matches/adopt/", {"contract": "CF002"}).status_code == 409


def test_rows_are_added_for_a_contract_by_its_points_and_a_days_differences_are_one_notice(market, agent, client_of):
    points = {row.agent: row.point for row in MeteringPoint.objects.on(DAY)}
    ends = {"injection_point": points["1GDEMO01"], "withdrawal_point": points[market.buyer.organisation.code]}
    code = "NF-" + "-".join(ends.values())
    for client, mw in ((agent, "10"), (client_of(market.buyer), "9")):
        page = client.get(CONTRACTS)
        if f"declared|{code}" not in shown(page):
            page = post(client, page, add="new", payer="buyer", **ends)
            page = post(client, page, add="block", block="injection.2.mw|CF001")
            assert "injection.2.price|CF001" in shown(page)
        post(client, page, {f"declared|{code}": [mw], "declared|CF001": [mw], "required|CF001": ["0"]})
    assert [pair.contract for pair in matches(DAY) if pair.state == "different"] == ["CF001", code]
    (notice,) = Notice.objects.filter(user=market.agent, key__startswith="differs")
    assert f"CF001, {code}" in notice.text["en"] and notice.url == CONTRACTS


def test_offers_are_typed_flagged_copied_and_repeated(market, agent):
    first = OfferBlock("O1", "1124", "injection", "", 1)
    page = post(agent, agent.get(OFFERS), add="new", node="1124", side="injection")
    post(agent, page, {first.key(): ["10", "12,5"], first.key("price"): ["5000", "0"]})
    blocks = [(row["period"], row["kw"], row["price_cents"]) for row in bids_of("1GDEMO01", DAY, "offers")]
    assert blocks == [(0, 10_000, 500_000), (1, 12_500, 0)]
    assert b"far above the market" in agent.get(OFFERS).content

    days = [DAY + timedelta(ahead) for ahead in (1, 2, 3)]
    page = agent.get(f"/tomorrow/offers/?date={days[0]}&copy={DAY}")
    assert bids_of("1GDEMO01", days[0], "offers") == []
    post(agent, page, through=days[1], repeats="on")
    assert bids_of("1GDEMO01", days[1], "offers") == bids_of("1GDEMO01", DAY, "offers")
    assert StandingOrder.objects.get().first_day == days[2]
    assert shown(agent.get(f"/tomorrow/offers/?date={days[2]}"))[first.key()][:3] == ["10", "12.5", ""]
    assert agent.get("/tomorrow/offers/?date=2021-02-30").status_code == 400


def test_the_desk_shows_a_rejected_correction_the_guarantee_and_outages_at_the_agents_nodes(market, agent):
    good, bad = declare(market.agent, "0,23,CF001,40,30,,"), declare(market.agent, "0,23,CF001,41,30,,")
    for address in (CONTRACTS, f"/submissions/{DAY}/", bad.get_absolute_url()):
        page = agent.get(address).content.decode()
        assert good.get_absolute_url() in page and "above the 40" in page
    Guarantee.objects.on(DAY).filter(agent="1GDEMO01").update(available_cents=10_000_00)
    lines = Line.objects.on(DAY)
    near, far = lines.filter(to_node="1124").first() or lines.filter(from_node="1124")[0], lines.order_by("pk").last()
    rows = [f"{line.from_node},{line.to_node},{line.circuit},8,11,yes" for line in (near, far)]
    header = "from_node,to_node,circuit,first_period,last_period,out_of_service"
    assert send(market.eor, "outages", header, *rows, day=DAY + timedelta(3)).state == "accepted"

    desk = agent.get("/desk/").content.decode()
    assert "has errors, and does not count" in desk
    # 40 MW at 100 USD/MWh is 4,000 USD an hour: the third hour passes 10,000.
    assert "<b>02:00</b>" in desk and "12,000.00 USD" in desk
    assert f"{near.from_node}–{near.to_node}" in desk and "08:00–12:00" in desk
    assert f"{far.from_node}–{far.to_node}" not in desk
    declare(market.agent, "0,23,CF001,39,30,,")
    assert "does not count" not in agent.get("/desk/").content.decode()
