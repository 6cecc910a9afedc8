"""An agent's and an OS/OM's most usual tasks, from the desk, with their clicks counted."""

from datetime import timedelta

import pytest

from portal import clock
from portal.days.models import next_open_day
from portal.submissions.intake import submit
from portal.submissions.models import Submission
from settlement.daily.publication import publish_case
from tests.browser.grids import cell, serious_faults
from tests.disturbances.reports import opened
from tests.ledger.border import border_day

pytestmark = pytest.mark.browser


def counting_clicks(page):
    """A list that gets an item for each click from now on, whichever page it is on."""
    clicks = []
    page.expose_function("countClick", lambda: clicks.append(page.url))
    listen = "addEventListener('pointerdown', () => countClick(), true)"
    page.add_init_script(listen)
    page.evaluate(listen)
    return clicks


def test_an_agent_reads_tomorrows_schedule_on_a_phone_in_one_click(cast, visit):
    publish_case(border_day(clock.today() + timedelta(days=1)), cast.eor)
    page = visit(cast.agent, width=390)
    clicks = counting_clicks(page)
    page.get_by_role("link", name="Ver el programa de mañana").click()
    page.wait_for_selector("[data-ready]")
    rows = ("declared", "reduced", "scheduled", "price")
    shown = [cell(page, f"{row}:contract:CF:seller:G", 7) for row in rows]
    assert [box.inner_text() for box in shown] == ["100", "40", "60", "30.00"]
    assert all(box.is_visible() for box in shown) and len(clicks) == 1
    assert "a cobrar" in page.inner_text("main")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.wait_for_selector(".chart .bars")
    assert serious_faults(page) == []


def test_an_operator_lowers_a_limit_for_three_hours_in_four_clicks(cast, visit):
    standing = b"constraint,first_period,last_period,min_mw,max_mw\nGUAELS,0,23,-200,300"
    submit(cast.osom, next_open_day(), "limits", standing, "limits.csv")
    page = visit(cast.osom)
    clicks = counting_clicks(page)
    page.get_by_role("link", name="Cambiar un límite").click()
    page.wait_for_selector("[data-ready]")
    cell(page, "max:GUAELS", 9).click()
    cell(page, "max:GUAELS", 11).click(modifiers=["Shift"])
    page.keyboard.type("80\n")
    assert serious_faults(page) == []
    page.get_by_role("button", name="Enviar", exact=True).click()
    page.wait_for_url("**/receipts/*/")
    assert len(clicks) == 4
    assert Submission.objects.first().frame()["max_kw"].tolist() == [300_000] * 9 + [80_000] * 3 + [300_000] * 12


def test_a_reports_text_survives_leaving_the_page_at_once(cast, visit):
    report = opened(cast.osom)
    page, url = visit(cast.osom), f"/disturbances/{report.pk}/edit/"
    page.goto(url)
    page.fill("[name=title]", "Mi título")
    page.fill("[name=chronology]", "Abrió Alfa.\nAbrió Beta.")
    page.goto("/inbox/")
    type(report).objects.update(title="El de mi colega")
    page.goto(url)
    assert page.input_value("[name=chronology]") == "Abrió Alfa.\nAbrió Beta."
    assert page.input_value("[name=title]") == "El de mi colega"
    assert "Mi título" in page.inner_text("[data-overtaken]")
    page.locator("[name=chronology]").press_sequentially("!")
    page.get_by_role("button", name="Guardar el borrador").click()
    page.wait_for_url(f"**/disturbances/{report.pk}/")
    report.refresh_from_db()
    assert "!" in report.sections["chronology"]
    page.goto(url)
    assert page.locator("[data-restored]").is_hidden()
