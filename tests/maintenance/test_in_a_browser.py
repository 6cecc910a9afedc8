import re

import pytest

from auctions.maintenance.calc.cuts import at_full_rights
from auctions.predispatch.calc.tables import COMMITMENTS
from portal import clock
from portal.submissions.cases import Inputs, case_of
from portal.submissions.intake import submit
from portal.submissions.models import SubmissionKind
from portal.submissions.samples import declaration_file
from settlement.daily.publication import publish_case
from tests.maintenance.conftest import DAY, moment

pytestmark = pytest.mark.browser


def test_from_draft_to_the_predispatch(visit, ties):
    from playwright.sync_api import expect

    osom = visit(ties.osom)
    osom.goto("/maintenance/")
    osom.get_by_role("link", name="Solicitar un mantenimiento").click()
    osom.get_by_label("Gamma – Sigma (G-S-1)").check()
    typed = {
        "Equipo": "Circuito 1",
        "Lugar": "Torre 4",
        "Inicio": "2021-03-10T07:30",
        "Final": "2021-03-10T09:00",
        "Tiempo de reposición": "2",
        "Descripción sucinta": "Cambio de aisladores.",
        "Maniobras": "Abrir ambos extremos.",
    }
    for label, text in typed.items():
        osom.get_by_label(re.compile(f"^{label}")).fill(text)
    osom.get_by_role("button", name="Guardar el borrador").click()
    osom.get_by_role("button", name="Enviar al EOR").click()
    expect(osom.locator(".lede")).to_contain_text("SOLMANT-2021-001")

    eor = visit(ties.eor)
    eor.get_by_role("link", name="Aprobar o rechazar").click()
    expect(eor.locator("#cuts tr", has_text="CF75")).to_contain_text("60.000", timeout=30_000)
    eor.get_by_role("link", name="Aprobar la solicitud").click()
    eor.get_by_role("button", name="Aprobar la solicitud").click()
    eor.get_by_role("link", name="Mantenimientos (SOLMANT)").last.click()
    expect(eor.locator(".calendar .bar.approved")).to_have_attribute("title", "07:00–09:00")

    declared = at_full_rights(Inputs.of(DAY).base, (8, 9))
    for user in (ties.agent, ties.buyer):
        submit(
            user,
            DAY,
            SubmissionKind.DECLARATIONS,
            declaration_file(declared, [user.organisation.code]),
            "declaracion.csv",
        )
    with clock.stopped_at(moment(9, 13)):
        run = publish_case(case_of(DAY), ties.eor)
    assert run.table(COMMITMENTS).groupby("period")["required_final_kw"].sum().to_dict() == {8: 60_000, 9: 100_000}
    osom.goto(f"/operation-reports/{DAY}/")
    expect(osom.locator("#outages tbody td")).to_contain_text(["G", "S", "1", "7", "8"])
