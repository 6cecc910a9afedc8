"""docker/nginx.conf under the real nginx, and what compose.yaml runs beside the servers."""

import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from http.client import HTTPSConnection
from threading import Barrier, Event
from urllib.parse import urlsplit

import httpx
import pytest

from portal import clock
from portal.days.models import MarketDay
from portal.submissions import samples
from tests.services.compose import services
from tests.services.stack import PATIENCE, Client

pytestmark = pytest.mark.services

SLOW = 16
"""Twice the web server's threads."""


@pytest.fixture
def started(production):
    """For a test that stores nothing, and so need not wait for the database to be emptied."""
    production.start()
    return production


def past_the_proxy(stack, client):
    """The same caller, as gunicorn would see it through a proxy that does not buffer."""
    transport = httpx.HTTPTransport(uds=stack.web.command[-1].removeprefix("unix:"), verify=stack.trust)
    headers = {**client.headers, "X-Forwarded-Proto": "https"}
    return Client(base_url="http://localhost/api/v1/", headers=headers, transport=transport, timeout=PATIENCE)


def test_the_last_byte_decides_the_gate_and_slow_senders_hold_up_nobody(stack, market, case):
    day, content = case.date, samples.offers_file(case, ["2DDEMO01"])
    buyer, backdating = stack.client(market.buyer), stack.client(market.buyer)
    backdating.headers["X-Arrived-At"] = f"{time.time():.3f}"
    begun, gate_passed, sent = Barrier(SLOW + 1, timeout=PATIENCE), Event(), Event()

    def stalling(body):
        yield body[:-1]
        begun.wait()
        gate_passed.wait(PATIENCE)
        yield body[-1:]

    def at_once(body):
        yield body
        sent.set()

    with ThreadPoolExecutor(SLOW + 1) as pool:
        slow = [pool.submit(backdating.upload, day, "offers", content, pace=stalling) for _ in range(SLOW)]
        begun.wait()
        for sender in (buyer, past_the_proxy(stack, buyer)):
            answer = sender.upload(day, "offers", content, chunked=True)
            assert (answer.request.headers["Transfer-Encoding"], answer.status_code) == ("chunked", 201)
        with stack.web.paused():
            waiting = pool.submit(buyer.upload, day, "offers", content, pace=at_once)
            assert sent.wait(PATIENCE)
            time.sleep(1)  # For nginx to read it.
            MarketDay.objects.filter(date=day).update(closes_at=(gate := clock.now()))
            time.sleep(0.01)  # Stamps are in whole milliseconds.
            gate_passed.set()
    receipt = waiting.result().json()
    assert receipt["state"] == "accepted" and datetime.fromisoformat(receipt["received_at"]) < gate
    assert [answer.result().status_code for answer in slow] == [409] * SLOW


@pytest.mark.parametrize(
    ("path", "start"), [("/api/v1/runs/", '{"error": {"code": "too_large"'), ("/login/", "Un envío")]
)
def test_the_proxy_refuses_an_oversized_request_at_once_with_the_reason(started, settings, path, start):
    proxy = HTTPSConnection(urlsplit(started.url).netloc, context=started.trust, timeout=PATIENCE)
    proxy.request("POST", path, headers={"Content-Length": str(settings.MAX_REQUEST_BYTES + 1)})
    answer = proxy.getresponse()
    text = answer.read().decode()
    proxy.close()
    assert answer.status == 413 and text.startswith(start) and "at most 64 MB" in text


def test_the_migration_and_the_health_checks_of_the_compose_file(started):
    migrated = started.run("migrate", started.compose.command("migrate"))
    assert migrated.returncode == 0 and "No migrations to apply" in migrated.stdout, migrated.stderr

    checked = {name for name, service in services().items() if "healthcheck" in service}
    port = str(urlsplit(started.database).port or 5432)
    healthy = {name for name in checked if started.is_healthy(name, PGPORT=port)}
    running = "web" if started.web.command[-1].endswith("/web.sock") else "web2"
    assert (healthy, checked - healthy) == ({"proxy", running, "database", "redis"}, {"web", "web2"} - {running})
