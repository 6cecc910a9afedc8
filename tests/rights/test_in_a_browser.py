import pytest
from pypdf import PdfReader

pytestmark = pytest.mark.browser


def test_from_a_sealed_bid_to_its_certificate(visit, desk, cast):
    from playwright.sync_api import expect

    desk.bid(desk.announced(), cast.buyer, 50, 1000)
    agent = visit(cast.agent)
    agent.get_by_role("link", name="Solicitar derechos en M2101").click()
    agent.get_by_role("link", name="Nueva solicitud").click()
    agent.get_by_label("Nodo de inyección").select_option("HON")
    agent.get_by_label("Nodo de retiro").select_option("NIC")
    agent.get_by_label("MW", exact=True).fill("70")
    agent.get_by_label("Monto (USD)").fill("50000")
    expect(agent.locator("#minimum")).to_contain_text("52,080.00 USD")
    expect(agent.locator("#minimum")).to_contain_text("bajo el mínimo")
    agent.get_by_label("Monto (USD)").fill("140000")
    expect(agent.locator("#minimum")).not_to_contain_text("bajo el mínimo")
    agent.get_by_role("button", name="Enviar la solicitud sellada").click()
    expect(agent.get_by_text("registrada y sellada")).to_be_visible()

    eor = visit(cast.eor)
    eor.goto("/auctions/M2101/clearing/")
    eor.get_by_role("button", name="Cerrar las solicitudes ahora").click()
    eor.get_by_role("button", name="Ejecutar la asignación").click()
    expect(eor.locator(".heat tr", has_text="HONNIC").locator("td")).to_have_text("100", timeout=30_000)
    eor.get_by_role("button", name="Publicar el resultado").click()
    expect(eor.locator(".chart .bars").first).to_be_attached(timeout=15_000)

    agent.reload()
    agent.get_by_role("link", name="1GDEMO01-01").click()
    with agent.expect_download() as download:
        agent.get_by_role("link", name="Certificado (PDF)").click()
    text = PdfReader(download.value.path()).pages[0].extract_text()
    assert "Certificado de derecho firme" in text and "70,000.00" in text
