from datetime import date

import pytest

from reports.dashboards.catalogue import DASHBOARDS
from settlement.daily.publication import publish_case
from tests.public.situations import CARN_DAY, DAY, HOSTILE, two_nodes
from tests.rights.conftest import desk  # noqa: F401
from tests.sweeps import tries

pytestmark = pytest.mark.browser
LIKE_OTHERS = ("guatemala", "honduras", "nicaragua", "costa-rica", "panama", "report")
DRAWN = "[...document.querySelectorAll('.chart')].every((chart) => chart.querySelector('.trace, .hm'))"


def serious_findings(page):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page).response["violations"]
    return [(rule["id"], rule["nodes"][0]["html"]) for rule in found if rule["impact"] in ("serious", "critical")]


def test_every_dashboard_is_sound_in_spanish_on_a_desk_and_in_english_on_a_phone(browse, live_server, desk, cast):  # noqa: F811
    desk.publish(desk.contested(month=date(2021, 2, 1)))
    publish_case(two_nodes(CARN_DAY), cast.eor)
    run = publish_case(two_nodes(DAY), cast.eor)
    others = ("/", f"/explain/runs/{run.pk}/hours/9/contract/?contract=NEW", "/open-data/prices/")
    addresses = (*(f"/dashboards/{slug}/" for slug in DASHBOARDS if slug not in LIKE_OTHERS), *others)
    for turn, (language, width) in enumerate((("es", 1280), ("en", 390))):
        page = browse(live_server.url, language=language, width=width)
        for number, address in enumerate(addresses):
            page.goto(address)
            if dashboard := DASHBOARDS.get(address.removeprefix("/dashboards/").rstrip("/")):
                assert page.locator("h1").inner_text() == dashboard.title.in_language(language)
                assert page.evaluate(DRAWN) and page.locator(".chart, .flows").count(), address
                page.locator(".behind summary").first.press("Enter")
            assert page.evaluate("document.documentElement.scrollWidth") <= width, address
            if tries(number % 2 == turn, True):  # axe is slow: it sees each page once, or both times in a sweep.
                assert serious_findings(page) == [], address


def test_charts_answer_the_mouse_and_the_keyboard(visit, cast):
    from playwright.sync_api import expect

    publish_case(two_nodes(DAY), cast.eor)
    page = visit(language="en")

    def click_on(mark):
        mark.scroll_into_view_if_needed()
        box = mark.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, delay=150)

    page.goto("/dashboards/rent/")
    expect(page.locator("#holders .annotation-text").first).to_have_text(HOSTILE)
    page.locator("#holders").get_by_role("button", name="CMORC collected").press("Enter")
    expect(page.locator("#holders .bars")).to_have_count(1)
    click_on(page.locator("#holders .bars .point").first)
    expect(page.locator("main")).to_contain_text("1,200.00")
    assert "/explain/totals/rent/" in page.url

    page.goto("/")
    click_on(page.locator("#prices .scatterlayer .point").last)
    expect(page.locator(".formula").first).to_contain_text("80.00 ÷ 1 = 80.00 USD/MWh")

    page.goto("/dashboards/map/")
    page.get_by_role("slider", name="Hour").press("ArrowLeft")
    expect(page.locator("#map .finding")).to_contain_text("At 08:00 energy cost 50.00 USD/MWh")
    expect(page.locator(".borders")).to_contain_text("130.0 MW")
    assert "period=8" in page.url
