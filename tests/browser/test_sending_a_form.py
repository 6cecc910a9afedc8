"""A form is sent once and whole, whatever is pressed while a slow server answers."""

import pytest

from tests.disturbances.reports import opened

pytestmark = pytest.mark.browser


def centre(locator):
    """Where to press with the mouse, which unlike a locator does not wait for the page to be ready."""
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.fixture
def sheet(visit, cast):
    page = visit(cast.osom)
    page.set_viewport_size({"width": 1280, "height": 2000})
    page.goto(f"/disturbances/{opened(cast.osom).pk}/sheets/events/")
    return page


def type_a_row(page):
    page.get_by_label("Hora").fill("14:32:05.120")
    page.get_by_label("Equipo").fill("Línea Alfa")
    return centre(page.get_by_role("button", name="Agregar la fila"))


def test_a_link_does_not_lose_a_form_that_waits_for_its_text_to_be_kept(sheet):
    from playwright.sync_api import expect

    held = []
    sheet.route("**/autosave/", lambda route: held.append(route))
    link = centre(sheet.get_by_role("link", name="Cronología"))
    with sheet.expect_request("**/autosave/"):
        button = type_a_row(sheet)
        sheet.mouse.click(*button)
    sheet.mouse.click(*button)
    sheet.mouse.click(*link)
    sheet.wait_for_timeout(300)
    sheet.unroute("**/autosave/")  # This lets the held request go on.
    expect(sheet.get_by_role("cell", name="Línea Alfa")).to_have_count(1)


def test_a_double_click_sends_a_form_once(sheet):
    from playwright.sync_api import expect

    with sheet.expect_response("**/autosave/"):
        type_a_row(sheet)
    expect(sheet.locator(".autosave [role=status]")).to_contain_text("hasta que envíe")
    sent = sheet.evaluate(
        """() => {
            const [button, sent] = [document.querySelector("form.card .primary"), []];
            addEventListener("submit", (event) => sent.push(!event.defaultPrevented));
            button.click();
            button.click();
            return sent;
        }"""
    )
    assert sent == [True, False]
    expect(sheet.get_by_role("cell", name="Línea Alfa")).to_have_count(1)
