"""The demo, in a process of its own: the README's walk, and then every kind of page that each role can reach."""

import html
import re
from collections import deque
from datetime import timedelta
from functools import cache
from urllib.parse import urljoin, urlsplit

import pytest
from django.urls import resolve

from portal import clock

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("demo")]
SOLVING_MS = 120_000


@cache
def route_of(path):
    return resolve(path).route


def test_a_declaration_becomes_published_results(demo, browse, tmp_path):
    from playwright.sync_api import expect

    tomorrow = clock.today() + timedelta(days=1)
    agent = browse(demo, "agente")
    agent.get_by_role("link", name="Declarar y ofertar").click()
    agent.locator("#tabs").get_by_role("link", name="Enviar archivos").click()
    card = agent.locator("#declarations")
    with agent.expect_download() as download:
        card.get_by_role("link", name="Archivo de ejemplo").click()
    download.value.save_as(file := tmp_path / "declaracion.xlsx")
    card.locator("[type=file]").set_input_files(file)
    card.get_by_role("button", name="Enviar").click()
    expect(agent.locator("tbody .badge")).to_have_text(["Coinciden"] * 4)

    eor = browse(demo, "eor", language="en")
    eor.goto(f"/board/{tomorrow}/")
    eor.get_by_role("button", name="Close the gate").click()
    eor.get_by_role("button", name="Run the day").click()
    expect(eor.locator("progress")).to_be_visible()
    eor.get_by_role("button", name="Publish").click(timeout=SOLVING_MS)
    expect(eor.locator("h1 .badge")).to_have_text("Version 1", timeout=SOLVING_MS)

    agent.get_by_role("link", name="Resultados del día").click()
    agent.locator("#tabs").get_by_role("link", name="Cargos y abonos").click()
    expect(agent.locator("h1")).to_contain_text(f"{tomorrow:%d/%m/%Y}")
    expect(agent.get_by_role("heading", name="Reducciones de contratos firmes")).to_be_visible()
    expect(agent.get_by_role("cell", name="CF001").first).to_be_visible()
    assert agent.get_by_text("2DDEMO01").count() == 0

    visitor = browse(demo, width=390)
    visitor.goto("/")
    expect(visitor.get_by_role("link", name=f"{tomorrow:%d/%m/%Y}").first).to_be_visible()
    expect(visitor.locator(".js-plotly-plot").nth(2)).to_be_visible()


@pytest.mark.parametrize("username", [None, "agente", "osom", "eor", "crie"])
def test_no_link_leads_to_an_error(demo, browse, username):
    """Follows the first link found to each route."""
    page = browse(demo, username)
    waiting, seen, broken = deque([(f"{demo}/", "")]), set(), []
    while waiting:
        url, origin = waiting.popleft()
        response = page.request.get(url, timeout=SOLVING_MS)
        if not response.ok:
            broken.append((response.status, url, origin))
        elif response.headers["content-type"].startswith("text/html"):
            for link in dict.fromkeys(re.findall(r'<a [^>]*href="([/?][^"#]*)', response.text())):
                target = urljoin(response.url, html.unescape(link))
                if (route := route_of(urlsplit(target).path)) not in seen:
                    seen.add(route)
                    waiting.append((target, url))
    assert broken == []
    assert len(seen) > 30
