import gc
import inspect
import os
from pathlib import Path
from unittest import mock

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.utils import translation

pytest_plugins = ["tests.browser.fixtures"]

gc.set_threshold(50_000)  # Tests make many objects and few cycles.


def pytest_sessionstart(session):
    root = Path(__file__).parent.parent
    if not hasattr(session.config, "workerinput") and any(map(_is_stale, root.glob("*/*/locale/*/*/*.po"))):
        from hatch_build import compile_catalogs

        compile_catalogs(root)


def _is_stale(catalog):
    compiled = catalog.with_suffix(".mo")
    return not compiled.exists() or compiled.stat().st_mtime_ns <= catalog.stat().st_mtime_ns


def pytest_collection_finish():
    """Modules last as long as the process, so the collector need not search them again."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("ISTMO_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"This test may not skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def django_db_setup(request, django_test_environment, django_db_blocker):
    """In place of pytest-django's, which would run every migration in every process."""
    if connection.vendor != "sqlite":
        return request.getfixturevalue("django_db_setup")
    from tests.database import open_migrated

    with django_db_blocker.unblock():
        return open_migrated()


@pytest.fixture(autouse=True)
def _no_leftovers():
    yield
    cache.clear()
    translation.deactivate()


@pytest.fixture(autouse=True)
def _each_case_cleared_once(request):
    """Except in a test that asks for `monkeypatch`, and so may have changed the engine."""
    if "monkeypatch" in inspect.signature(request.function).parameters:
        yield
        return
    from tests.solved_once import solve_once

    with mock.patch("settlement.daily.solutions.solve_case", solve_once):
        yield


@pytest.fixture
def cast(db):
    """The demo's organisations and users, as ordinary accounts."""
    from tests.registries import create_accounts

    return create_accounts(is_demo=False)


@pytest.fixture
def market(cast):
    """The same, with the sample network, agents, rights and contracts in the registries."""
    from tests.registries import fill_registries

    fill_registries(cast.eor)
    return cast


@pytest.fixture
def client_of(db):
    """`client_of(user)` is signed in, and `client_of(None)` a stranger. Both read English, on pages and in the API."""

    def make(user, language="en"):
        client = Client()
        client.cookies["django_language"] = language
        if user:
            client.force_login(user, "portal.accounts.backends.Backend")
        return client

    return make
