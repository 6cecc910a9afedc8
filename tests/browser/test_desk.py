"""The frame round every page, as a user meets it: the search box, the date picker and the phone's menu."""

import pytest

from tests.browser.grids import serious_faults
from tests.submissions.situations import morning  # noqa: F401

pytestmark = pytest.mark.browser


def test_eor_searches_picks_a_day_and_keeps_it_on_a_phone(market, visit):
    from playwright.sync_api import expect

    page = visit(market.eor, width=390)
    expect(page.locator("#first-day .done").first).to_contain_text("Cargar los nodos")
    page.keyboard.type("/cf001")
    expect(page.locator("#hits a").first).to_contain_text("CF001")
    assert serious_faults(page) == [] and page.evaluate("document.documentElement.scrollWidth") == 390
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("CF001")

    page.goto("/board/")
    page.locator(".date-picker [name=date]").fill("2021-01-20")
    expect(page.locator("h1")).to_contain_text("20/01/2021")
    page.get_by_role("button", name="Menú").click()
    page.get_by_role("link", name="Garantía disponible").click()
    expect(page.locator(".date-picker [name=date]")).to_have_value("2021-01-20")
