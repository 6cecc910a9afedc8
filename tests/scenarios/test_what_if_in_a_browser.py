import pytest

from settlement.daily.publication import publish_case
from tests.ledger.border import border_day

pytestmark = pytest.mark.browser


def test_an_agent_raises_a_limit_and_sees_what_it_would_lose(visit, cast):
    from playwright.sync_api import expect

    publish_case(border_day(), cast.eor)
    page = visit(cast.agent)
    page.get_by_text("Analizar el mercado").click()
    page.get_by_role("link", name="Qué pasaría si").click()
    page.get_by_role("link", name="Nuevo escenario").click()
    page.get_by_label("Nombre").fill("Sin restricción")
    page.get_by_label("Restricción").first.select_option("IMP_TOT_SAL")
    page.get_by_label("Máximo (MW)").first.fill("100")
    page.get_by_role("button", name="Ejecutar el escenario").click()
    expect(page.locator(".figures div", has_text="Usted pierde")).to_contain_text("2,000.00", timeout=30_000)
    expect(page.locator(".chart .bars").first).to_be_attached(timeout=15_000)
    page.locator(".figures a").first.click()
    expect(page.locator("#concepts tr", has_text="CMORC")).to_contain_text("5,000.00")
