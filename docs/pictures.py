"""Takes the pictures of the README and of the Spanish guides, from a running demo whose history is filled in.

istmo demo --port 8000
python docs/pictures.py [--address http://127.0.0.1:8000] [NAME ...]

It changes no data, and needs the demo as it started: tomorrow open, and its filings unanswered.
"""

import argparse
import os
import shutil
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

DOCS = Path(__file__).parent
README_WIDTH, GUIDE_WIDTH = 1360, 1240
DRAWN = """() => [...document.querySelectorAll('.chart')].every((c) => !c.offsetParent || c.querySelector('svg'))
    && !document.querySelector('.hour-grid:not([data-ready])')"""

# A date field follows the browser's own language, and Chromium often comes with English alone.
DAY_FIRST = """() => document.querySelectorAll('input[type=date]').forEach((field) => {
    const {width, height, border, borderRadius, padding, fontWeight} = getComputedStyle(field);
    Object.assign(field.style, {width, minHeight: height, border, borderRadius, padding, fontWeight});
    Object.assign(field, {type: 'text', value: field.value.split('-').reverse().join('/')});
})"""


class Picture(NamedTuple):
    user: str
    """Of the demo. Empty for the public."""
    way: tuple[str | Callable[[Page], None], ...]
    """An address, and then each link to follow, as a selector, or anything else to do."""
    down_to: str | int
    """The first element that matches this selector is the last one shown. A number is a height."""
    with_menu: bool = False
    starts_at: str = ""
    """The first element shown, if it is not the top of the page."""


def a_cut(page: Page) -> None:
    """From the home page, the first contract that was cut on the latest day with a refund."""
    refunds = page.locator("#refunds .behind td a").evaluate_all("(all) => all.map((a) => [a.textContent, a.href])")
    page.goto(next(link for amount, link in reversed(refunds) if amount != "0.00"))
    page.goto(page.url.partition("charges/")[0] + "cuts/")
    page.goto(page.locator("main a[href*='/contract/']").first.get_attribute("href"))


def a_bid(page: Page) -> None:
    for field, node in (("injection_node", "1124"), ("withdrawal_node", "28161")):
        page.select_option(f"[name={field}]", node)
    page.fill("[name=kw]", "10")
    page.fill("[name=amount_cents]", "33600")
    page.wait_for_selector("#minimum :text('Su solicitud')")


def row(text: str) -> str:
    return f"main tr:has-text('{text}') a"


README = {
    "home": Picture("", ("/",), "#map", True),
    "money": Picture("", ("/dashboards/money/",), "#flows", True),
    "explain": Picture("", ("/", a_cut), "main .rule", True),
}
GUIDES = {
    "agente-escritorio": Picture("agente", ("/desk/",), 700, True),
    "agente-contratos": Picture(
        "agente", ("/desk/", "main a:has-text('Declarar mañana como hoy')"), 480, starts_at=".hour-grid"
    ),
    "agente-ofertas": Picture("agente", ("/tomorrow/offers/",), 760),
    "agente-garantia": Picture("agente", ("/guarantees/",), 600),
    "agente-programa": Picture("agente", ("/schedule/",), 760),
    "agente-solicitud": Picture(
        "agente", ("/auctions/", row("Recibe solicitudes"), "a:text('Nueva solicitud')", a_bid), "main .card"
    ),
    "agente-dter": Picture("agente", ("/statements/", row("Preliminar")), 640),
    "osom-escritorio": Picture("osom", ("/desk/",), 700, True),
    "osom-limites": Picture("osom", ("/operator/limits/",), 760),
    "osom-interconexiones": Picture("osom", ("/interconnections/",), 700),
    "osom-expediente": Picture("osom", ("/force-majeure/", row("Borrador")), 640),
    "osom-perturbacion": Picture("osom", ("/disturbances/", row("Parte enviado")), 640),
    "eor-escritorio": Picture("eor", ("/desk/",), ".card:has-text('Los próximos días')", True),
    "eor-tablero": Picture("eor", ("/board/",), 640),
    "eor-verificacion": Picture(
        "eor",
        ("/auctions/", row("Asignada"), "main a:text-is('Verificación')"),
        620,
        starts_at=".card:has-text('Ocupación')",
    ),
    "eor-cierre": Picture("eor", ("/statements/", row("Abierto")), 860),
    "eor-cobros": Picture("eor", ("/cash/",), 600),
    "crie-expediente": Picture("crie", ("/force-majeure/", row("Por resolver")), 640),
    "crie-escenario": Picture("crie", ("/what-if/", row("Periodo de prueba")), ".card:has(.chart)"),
    "publico-inicio": Picture("", ("/",), 760, True),
    "publico-mapa": Picture("", ("/dashboards/map/",), "#map"),
    "publico-explicacion": Picture("", ("/", a_cut), "main .rule"),
}


def signed_in(browser: Browser, address: str, user: str) -> Page:
    page = browser.new_page(base_url=address, locale="es")
    page.set_default_timeout(60_000)
    if user:
        page.goto("/login/")
        page.fill("[name=username]", user)
        page.fill("[name=password]", "demo")
        page.keyboard.press("Enter")
        page.wait_for_url("**/desk/")
    return page


def take(page: Page, picture: Picture, width: int) -> bytes:
    page.set_viewport_size({"width": width, "height": 700})
    for step in picture.way:
        if callable(step):
            step(page)
        else:
            page.goto(step if step.startswith("/") else page.locator(step).first.evaluate("(link) => link.href"))
    page.wait_for_function(DRAWN)
    page.evaluate(DAY_FIRST)
    page.evaluate("scrollTo(0, 0)")
    frame = page.locator("body" if picture.with_menu else ".sheet").bounding_box()
    if picture.starts_at:
        frame["y"] = page.locator(picture.starts_at).first.bounding_box()["y"] - 10
    if isinstance(picture.down_to, int):
        frame["height"] = picture.down_to
    else:
        last = page.locator(picture.down_to).first.bounding_box()
        frame["height"] = last["y"] + last["height"] + 14 - frame["y"]
    return page.screenshot(full_page=True, clip=frame)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--address", default="http://127.0.0.1:8000")
    parser.add_argument("names", nargs="*", metavar="NAME", help="Only the pictures whose names begin so.")
    options = parser.parse_args()
    chosen = {name: each for name, each in (README | GUIDES).items() if name.startswith(tuple(options.names or [""]))}
    if not chosen:
        parser.error(f"The pictures are: {', '.join(README | GUIDES)}.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("ISTMO_TEST_CHROMIUM") or shutil.which("chromium")
        )
        pages = {user: signed_in(browser, options.address, user) for user in {each.user for each in chosen.values()}}
        for name, picture in chosen.items():
            if name in README:
                path = DOCS / "images" / f"{name}.png"
                path.write_bytes(take(pages[picture.user], picture, README_WIDTH))
            else:
                path = DOCS / "manual" / "imagenes" / f"{name}.webp"
                Image.open(BytesIO(take(pages[picture.user], picture, GUIDE_WIDTH))).save(path, quality=82, method=6)
            print(path)


if __name__ == "__main__":
    main()
