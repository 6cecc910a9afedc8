"""The grid of rows by 24 hours, on a page of its own with no server behind it."""

import json

import pytest
from django.contrib.staticfiles import finders
from django.template import engines
from django.utils import translation

from portal.web.hour_grid import HourGrid, HourRow
from tests.browser.grids import cell, paste, serious_faults

pytestmark = pytest.mark.browser

PAGE = """<!doctype html><html lang="es"><meta charset="utf-8"><title>Grid</title>
<link rel="stylesheet" href="/static/istmo/layout.css"><link rel="stylesheet" href="/static/istmo/parts.css">
{% include "web/hour_grid_scripts.html" %}<main><form>{% include "web/hour_grid.html" %}<button>Send</button></form>"""


def test_typing_filling_and_pasting_from_the_keyboard(browse, settings):
    fifty = dict.fromkeys(range(24), 50_000)
    rows = [
        HourRow("own", "<b>Own</b>", fifty, group="CF-1", editable=True),
        HourRow("theirs", "Theirs", fifty | {1: 40_000}, group="CF-1", compares="own", differs="They differ"),
        HourRow("other", "Other", {}, group="CF-2", editable=True),
    ]
    with translation.override("en"):
        html = engines["django"].from_string(PAGE).render({"grid": HourGrid("Contracts", rows)})

    def serve(route):
        _, _, asset = route.request.url.partition("/static/")
        policy = "; ".join(f"{k} {' '.join(v)}" for k, v in settings.CONTENT_SECURITY_POLICY["DIRECTIVES"].items())
        headers = {"Content-Security-Policy": policy, "Content-Type": "text/html"}
        route.fulfill(path=finders.find(asset)) if asset else route.fulfill(body=html, headers=headers)

    page = browse("http://localhost")
    page.route("**/*", serve)
    page.goto("/")
    page.wait_for_selector("[data-ready]")

    def posted(key):
        page.evaluate("() => new Promise((done) => setTimeout(done, 20))")
        return json.loads(page.input_value("[name=cells]"))[key]

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    assert page.locator("[data-tone=warn]").count() == 2
    assert page.get_by_text("<b>Own</b>").count() == 1
    press("Tab", "ArrowRight", "4", "0", "Tab", "7", "ArrowRight")
    assert posted("own")[:4] == ["50", "40", "7", "50"]
    assert cell(page, "own", 1).get_attribute("data-tone") is None
    assert cell(page, "own", 2).get_attribute("data-tone") == "warn"

    # A range is filled even where its first cell already has the figure, and Escape fills nothing.
    press("ArrowLeft", "Shift+ArrowRight", "Shift+ArrowRight", "7", "Enter")
    assert posted("own")[:6] == ["50", "40", "7", "7", "7", "50"]
    cell(page, "own", 0).click()
    press("Shift+ArrowRight", "9", "Escape")
    assert posted("own")[:2] == ["50", "40"]

    # What would spill into the other party's row, or past the last hour, is not pasted at all.
    before = posted("own")
    for text in ("1\t2\r\n3\t4\r\n", "\t".join(["1"] * 25)):
        paste(page, text)
        assert posted("own") == before
        assert "Nothing was pasted" in page.inner_text("[role=status]")
    paste(page, "1,234\t\t0\r\n")
    assert posted("own")[:4] == ["1,234", "", "0", "7"]
    press("Control+z")
    assert posted("own")[2] == "7"

    cell(page, "other", 0).click()
    paste(page, "".join(f"{hour}\r\n" for hour in range(24)))
    assert posted("other") == [str(hour) for hour in range(24)]
    press("Delete", "Tab")
    page.keyboard.type("1234567.891\n")
    assert posted("other") == ["1234567.891"] * 24
    assert cell(page, "other", 3).evaluate("box => box.scrollWidth <= box.clientWidth")
    assert page.url == "http://localhost/"
    assert serious_faults(page) == []
