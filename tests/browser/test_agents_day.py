"""An agent's work before the gate, from its desk, with every click counted."""

from datetime import timedelta

import pytest

from portal import clock
from portal.submissions.current_files import matches
from portal.submissions.offer_sheet import OfferBlock
from portal.submissions.own_bids import bids_of
from tests.browser.grids import cell, paste, serious_faults
from tests.submissions.situations import DAY, declare, morning, send  # noqa: F401

pytestmark = pytest.mark.browser
COUNT_CLICKS = "addEventListener('click', () => { sessionStorage.clicks = +(sessionStorage.clicks ?? 0) + 1 }, true)"


def pair():
    return next(pair for pair in matches(DAY) if pair.contract == "CF001")


def from_the_desk(page):
    page.goto("/desk/")
    page.evaluate("sessionStorage.clicks = 0")


def clicks(page):
    return int(page.evaluate("sessionStorage.clicks"))


def test_declaring_mending_and_offering_from_the_desk(browse, live_server, transactional_db, market):
    today = DAY - timedelta(days=1)
    with clock.stopped_at(clock.now() - timedelta(days=1)):
        assert declare(market.agent, "0,23,CF001,40,30,30,55", day=today).state == "accepted"
    declare(market.buyer, "0,8,CF001,40,30,,", "9,23,CF001,35,30,,")
    send(market.agent, "offers", "period,offer,block,node,side,mw,price", "0,A,1,1124,i,10,50")
    page = browse(live_server.url, market.agent.username)
    page.add_init_script(COUNT_CLICKS)

    from_the_desk(page)
    assert serious_faults(page) == []
    page.get_by_role("link", name="Declarar mañana como hoy").click()
    page.get_by_role("button", name="Enviar la declaración").first.click()
    page.wait_for_selector("text=cuenta para el día")
    assert clicks(page) == 2
    assert pair().seller.by_period == dict.fromkeys(range(24), (40_000, 30_000))

    from_the_desk(page)
    page.get_by_role("link", name="El contrato CF001 difiere").click()
    page.wait_for_selector("[data-ready]")
    assert page.locator("[data-key='declared|CF001'] [data-tone=warn]").count() == 15
    assert serious_faults(page) == []
    page.get_by_role("button", name="Adoptar las cifras").click()
    page.wait_for_selector("text=Ahora usted declara lo mismo")
    assert (clicks(page), pair().state, len(pair().seller.blocks)) == (2, "matched", 24)

    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    page.wait_for_selector("[data-ready]")
    box = cell(page, "declared|CF001", 3).bounding_box()
    assert box["x"] + box["width"] < 390 and page.evaluate("document.documentElement.scrollWidth") <= 390

    page.get_by_role("link", name="Ofertas", exact=True).click()
    cell(page, OfferBlock("A", "1124", "injection", "", 1).key(), 0).wait_for()
    page.get_by_role("button", name="Agregar el bloque").click()
    second = OfferBlock("A", "1124", "injection", "", 2).key()
    page.wait_for_selector("#curve .trace", state="attached")
    cell(page, second, 0).click()
    page.wait_for_selector(f"[data-key='{second}'] .tabulator-range-selected")
    paste(page, "5\t6\r\n60,5\t61\r\n")
    page.wait_for_selector("#curve .trace")
    page.evaluate("() => new Promise((done) => setTimeout(done, 50))")
    assert page.evaluate("document.querySelector('#curve .chart').data[0].x") == [0, 10, 10, 15]
    assert serious_faults(page) == []
    page.get_by_role("button", name="Enviar las ofertas").first.click()
    page.wait_for_selector("text=cuenta para el día")
    blocks = {(row["period"], row["kw"], row["price_cents"]) for row in bids_of("1GDEMO01", DAY, "offers")}
    assert blocks == {(0, 10_000, 5000), (0, 5_000, 6050), (1, 6_000, 6100)}
