"""Takes the README's pictures from a running demo whose history is filled in.

istmo demo --port 8000
python docs/pictures.py [http://127.0.0.1:8000]
"""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

IMAGES = Path(__file__).parent / "images"
WIDTH = 1360


def take(page: Page, name: str, down_to: str) -> None:
    """Save the page from its top to the bottom of the first element that matches `down_to`."""
    page.wait_for_function("() => [...document.querySelectorAll('.chart')].every((c) => c.querySelector('svg'))")
    bottom = page.locator(down_to).first.evaluate("(part) => part.getBoundingClientRect().bottom + scrollY")
    clip = {"x": 0, "y": 0, "width": WIDTH, "height": bottom + 14}
    page.screenshot(path=IMAGES / f"{name}.png", full_page=True, clip=clip)
    print(IMAGES / f"{name}.png")


def main(address: str = "http://127.0.0.1:8000") -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("ISTMO_TEST_CHROMIUM") or shutil.which("chromium")
        )
        page = browser.new_page(base_url=address, locale="es", viewport={"width": WIDTH, "height": 700})
        page.set_default_timeout(120_000)
        page.goto("/")
        take(page, "home", "#map")
        refunds = page.locator("#refunds .behind td a").evaluate_all("(all) => all.map((a) => [a.textContent, a.href])")
        page.goto("/dashboards/money/")
        take(page, "money", "#flows")
        # The first contract that was cut on the latest day with a refund.
        page.goto(next(link for amount, link in reversed(refunds) if amount != "0.00"))
        page.goto(page.url.partition("charges/")[0] + "cuts/")
        page.goto(page.locator("main a[href*='/contract/']").first.get_attribute("href"))
        take(page, "explain", "main .rule")


if __name__ == "__main__":
    main(*sys.argv[1:])
