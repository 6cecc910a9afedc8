from datetime import date

import pytest

from portal.market import AREAS
from settlement.carn.uploads import upload_demand
from tests.filings.files import PDF
from tests.force_majeure.conftest import at
from tests.ledger.books import close

pytestmark = pytest.mark.browser


def test_from_filing_to_the_adjustment_in_the_dter(visit, carn, cast):
    from playwright.sync_api import expect

    osom, eor, crie = visit(cast.osom), visit(cast.eor), visit(cast.crie)
    with at(2018, 12, 28):
        osom.goto("/force-majeure/")
        osom.get_by_role("link", name="Invocar fuerza mayor").click()
        osom.get_by_label("Título").fill("Incendio en la subestación")
        osom.get_by_label("Tipo de evento").select_option("fire")
        osom.get_by_label("Hechos").fill("Ardió un transformador.")
        osom.get_by_label("Justificación").fill("No pudo preverse.")
        osom.get_by_label("Adjuntos").set_input_files(
            {"name": "acta.pdf", "mimeType": "application/pdf", "buffer": PDF}
        )
        osom.get_by_role("button", name="Guardar el borrador").click()
        expect(osom.locator("#stake")).to_contain_text("5,340.49")
        osom.get_by_role("button", name="Presentar al EOR").click()
        expect(osom.locator("h1")).to_contain_text("En opinión del EOR")

    with at(2019, 1, 4):
        close(date(2018, 12, 1), cast.eor)
        eor.goto("/inbox/")
        eor.get_by_role("link", name="FM-2018-001").click()
        eor.get_by_role("link", name="Remitir a la CRIE").click()
        eor.get_by_label("Calificarla en parte").check()
        eor.get_by_label("Opinión técnica").fill("Solo los periodos 7 y 8.")
        eor.get_by_role("button", name="Remitir a la CRIE").click()
        expect(eor.locator("h1")).to_contain_text("Por resolver")

    with at(2019, 1, 25):
        crie.goto("/inbox/")
        crie.get_by_role("link", name="FM-2018-001").click()
        crie.get_by_role("link", name="Registrar la resolución").click()
        crie.get_by_label("Es fuerza mayor", exact=True).check()
        crie.get_by_label("Resolución", exact=True).fill("CRIE-01-2019")
        crie.get_by_label("Fundamentos").fill("Se acoge la opinión.")
        crie.locator("[name=hours-2-DELETE]").check()
        crie.get_by_role("button", name="Registrar la resolución").click()
        expect(crie.locator("#stake")).to_contain_text("30.00")

    demand = "month,area,demand_mwh\n" + "".join(f"2019-01,{area},1000\n" for area in AREAS)
    upload_demand(demand.encode(), "demand.csv", cast.eor)
    close(date(2019, 1, 1), cast.eor)
    osom.reload()
    osom.get_by_role("link", name="DTER 01/2019").click()
    expect(osom.locator("h1")).to_contain_text("efinitivo")
    expect(osom.locator("tr", has_text="Fuerza mayor: CARN del 27/12/2018")).to_contain_text("5,310.49 a cobrar")
