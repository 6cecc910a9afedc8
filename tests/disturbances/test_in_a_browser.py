import docx
import pytest

pytestmark = pytest.mark.browser
CUTS = "Subestación;P cortada (MW);Tiempo (min.);Causa\nBeta;40;18;Sin voltaje\n".encode()
MARK_THE_REST_UNKNOWN = "boxes => boxes.forEach(box => box.checked = !box.form[box.name.slice(3)]?.value)"


def write_and_send(page, section, text, button):
    page.get_by_role("link", name="Secciones", exact=True).click()
    page.get_by_role("textbox", name=section).fill(text)
    page.locator(".unknown input").evaluate_all(MARK_THE_REST_UNKNOWN)
    with page.expect_navigation():
        page.get_by_role("button", name="Guardar el borrador").click()
    page.get_by_role("link", name=button).click()
    page.get_by_role("button", name="Enviar al EOR").click()


def type_event(page, time, equipment):
    page.get_by_role("link", name="Planillas").click()
    page.get_by_label("Hora").fill(time)
    page.get_by_label("Equipo").fill(equipment)
    page.get_by_role("button", name="Agregar la fila").click()
    page.get_by_role("cell", name=equipment).wait_for()


def test_from_draft_to_publication(visit, cast):
    from playwright.sync_api import expect

    osom = visit(cast.osom)
    osom.goto("/disturbances/")
    osom.get_by_role("link", name="Informar una perturbación").click()
    osom.get_by_label("Título").fill("Disparo de Alfa")
    osom.get_by_label("Inicio").fill("2021-03-24T14:32")
    osom.get_by_role("button", name="Abrir el informe").click()
    type_event(osom, "14:32:05.120", "Línea Alfa")
    osom.get_by_role("link", name="Cortes producidos").click()
    osom.get_by_role("link", name="Cargar la planilla").click()
    osom.get_by_label("Archivo").set_input_files({"name": "cortes.csv", "mimeType": "text/csv", "buffer": CUTS})
    osom.get_by_role("button", name="Cargar la planilla").click()
    write_and_send(osom, "Descripción de los sucesos", "Abrió Alfa.", "Enviar el parte de novedades")
    expect(osom.locator(".figures")).to_contain_text("12.000 MWh")
    osom.get_by_role("link", name="Invitar a otro OS/OM").click()
    osom.get_by_label("Honduras").check()
    osom.get_by_role("button", name="Invitar").click()

    honduras = visit(cast.operators["HON"])
    honduras.get_by_role("link", name="Aportar sus eventos").click()
    type_event(honduras, "14:32:05.090", "Línea Delta")
    honduras.get_by_role("link", name="Cronología").click()
    expect(honduras.locator(".timeline > li").first).to_contain_text("Nuevo")
    write_and_send(osom, "B10", "Revisar el recierre.", "Enviar el informe final")

    eor = visit(cast.eor)
    eor.get_by_role("link", name="Revisar y publicar").click()
    eor.get_by_role("link", name="Publicar").click()
    eor.get_by_label("Observaciones del EOR").fill("Informar en junio.")
    eor.get_by_role("button", name="Publicar").click()

    panama = visit(cast.operators["PAN"])
    panama.goto("/disturbances/")
    panama.get_by_role("link", name="PER-").click()
    with panama.expect_download() as download:
        panama.get_by_role("link", name="Word").last.click()
    with download.value.path().open("rb") as file:
        text = " ".join(paragraph.text for paragraph in docx.Document(file).paragraphs)
    assert "Revisar el recierre." in text and "Informar en junio." in text
