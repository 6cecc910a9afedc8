"""What a test does to a grid of rows by 24 hours."""

PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def cell(page, key, hour):
    """Found only once its grid takes clicks and keys."""
    return page.locator(f"[data-ready] [data-key='{key}'] [tabulator-field=h{hour}]")


def paste(page, text):
    page.wait_for_selector(".hour-grid :focus")
    page.evaluate(PASTE, text)


def serious_faults(page):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page).response["violations"]
    return [(v["id"], v["nodes"][0]["html"][:200]) for v in found if v["impact"] in ("serious", "critical")]
