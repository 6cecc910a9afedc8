"""Chromium, and a portal for it to visit."""

import os
import shutil

import pytest

UNUSED_FEATURES = (
    "BackForwardCache",
    "InitialWebUI",
    "RenderDocument",
    "SpareRendererForSitePerProcess",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxPopup",
    "WebUIReloadButton",
    # Playwright turns these off too, but the last such flag replaces its own. Several would reach for the internet.
    "AimEnabled",
    "AvoidCorsURLLoaderRestartOnRedirect",
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "HttpsFirstBalancedModeAutoEnable",
    "HttpsUpgrades",
    "LensOverlay",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PaintHolding",
    "PreconnectToSearch",
    "ThirdPartyStoragePartitioning",
    "Translate",
)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    # These halve the cost of a window: it needs no emulated graphics card, no address bar and no spare process.
    "--disable-gpu",
    "--disable-software-rasterizer",
    f"--disable-features={','.join(UNUSED_FEATURES)}",
]


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    found = [shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome")]
    executable = os.environ.get("ISTMO_TEST_CHROMIUM") or next(filter(None, found), None)
    assert executable, "Install Chromium, or name it in ISTMO_TEST_CHROMIUM."
    # Playwright keeps an event loop in this thread, which Django would take for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=FLAGS)


@pytest.fixture
def browse(chromium):
    """`browse(url, username)` opens a page in a window of its own, and accepts its confirmations.

    The test fails on any error in the console, and on any request that leaves the portal.
    """
    windows, faults = [], []

    def open_window(url, username=None, language="es", width=1280):
        windows.append(window := chromium.new_context(base_url=url, viewport={"width": width, "height": 900}))
        window.add_cookies([{"name": "django_language", "value": language, "url": url}])
        page = window.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(f"{page.url}: {message.text}"))
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("request", lambda sent: sent.url.startswith((url, "data:", "blob:")) or faults.append(sent.url))
        page.on("dialog", lambda dialog: dialog.accept())
        if username:
            page.goto("/login/")
            page.fill("[name=username]", username)
            page.fill("[name=password]", "demo")
            page.press("[name=password]", "Enter")
            page.wait_for_url("**/desk/")
        return page

    yield open_window
    for window in windows:
        window.close()
    assert faults == []


@pytest.fixture
def visit(browse, live_server, transactional_db):
    """`visit(user)` opens the test's own portal, whose background jobs run as in the demo."""
    from portal.jobs.embedded import Worker

    worker = Worker()
    worker.start()
    yield lambda user=None, **options: browse(live_server.url, user and user.username, **options)
    worker.stop()
