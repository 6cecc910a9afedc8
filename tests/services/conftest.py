from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection

from portal import clock
from portal.market import AREAS
from portal.sample import AGENTS, invented_day
from portal.submissions import samples
from portal.submissions.intake import submit
from tests.services.stack import Stack, database_url

LEASE = {"ISTMO_JOB_LEASE_SECONDS": "3", "ISTMO_API_RATE": "100000/min"}


@pytest.fixture(scope="package")
def production(django_db_setup, tmp_path_factory):
    assert connection.vendor == "postgresql", "Run these tests with `make services`."
    url = database_url(connection.settings_dict["NAME"])
    with Stack(tmp_path_factory.mktemp("production"), url, WEB_CONCURRENCY="2", **LEASE) as stack:
        yield stack


@pytest.fixture
def stack(production, transactional_db, settings):
    """nginx, gunicorn, a worker and Redis, on this test's database and files. The test starts beat if it needs it."""
    settings.MEDIA_ROOT = production.data / "files"
    settings.REDIS_URL = production.environment["REDIS_URL"]
    settings.JOB_LEASE = timedelta(seconds=3)
    production.start()
    yield production
    production.beat.kill()


@pytest.fixture
def standalone(transactional_db, settings, tmp_path):
    """A data directory that holds this test's SQLite database and files."""
    with Stack(tmp_path / "standalone", **LEASE) as stack:
        settings.MEDIA_ROOT = stack.data / "files"
        (stack.data / "istmo.sqlite3").symlink_to(connection.settings_dict["NAME"])
        yield stack


@pytest.fixture
def case():
    """Two periods of a day whose gate is open."""
    return invented_day(clock.today() + timedelta(days=5), periods=[10, 19])


@pytest.fixture
def offered(market, case):
    """That day, with two areas' offers filed."""
    for area in AREAS[:2]:
        agents = [agent.code for agent in AGENTS if agent.area == area]
        receipt = submit(market.operators[area], case.date, "offers", samples.offers_file(case, agents), "offers.csv")
        assert receipt.state == "accepted"
    return case.date


@pytest.fixture
def background():
    with ThreadPoolExecutor(8) as pool:
        yield pool.submit
