"""Who is believed about a request's scheme, address and time. tests/services has the same behind the real nginx."""

import io
import runpy
import socket
import threading
import time
from datetime import UTC, datetime, timedelta
from ipaddress import ip_network

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from waitress import wasyncore

from portal import clock, environment, server
from portal.web.chunked import with_lengths
from portal.web.proxies import SERVER_STAMP, behind_proxies

OURS, STRANGER = "10.1.2.3", "192.0.2.9"


@pytest.fixture(autouse=True)
def _one_network(settings):
    settings.TRUSTED_PROXIES, settings.PROXY_STAMPS = [ip_network("10.1.0.0/16"), "unix"], True


@pytest.mark.parametrize(
    ("peer", "stamps", "ago", "waited"),
    [
        (OURS, True, 60, 60),
        (f"::ffff:{OURS}", True, 60, 60),
        ("", True, 60, 60),
        (STRANGER, True, 60, 0),
        (OURS, False, 60, 0),
        (OURS, True, -60, 0),
        (OURS, True, 3600, 0),
        *((OURS, True, said, 0) for said in ("nan", "1e9", "9" * 30, "1700000000, 1700000001")),
    ],
)
def test_only_a_recent_stamp_from_a_trusted_proxy_that_sets_them_counts(rf, settings, peer, stamps, ago, waited):
    settings.PROXY_STAMPS, now = stamps, clock.now()
    said = ago if isinstance(ago, str) else f"{now.timestamp() - ago:.3f}"
    arrival = behind_proxies(lambda request: clock.arrival())(rf.get("/", REMOTE_ADDR=peer, HTTP_X_ARRIVED_AT=said))
    assert (now - arrival).total_seconds() == pytest.approx(waited, abs=20)
    assert arrival <= clock.arrival() and clock.arrival() >= now


def test_a_stranger_names_neither_its_address_nor_its_request(rf):
    said = {"HTTP_X_FORWARDED_FOR": "198.51.100.1", "HTTP_X_REQUEST_ID": "abcdef12", "HTTP_X_FORWARDED_PROTO": "https"}
    kept = behind_proxies(lambda request: said.keys() & request.META.keys())
    assert kept(rf.get("/", REMOTE_ADDR=OURS, **said)) == said.keys()
    assert not kept(rf.get("/", REMOTE_ADDR=STRANGER, **said))


def test_a_redirect_that_would_never_end_names_the_setting(db, client, settings):
    settings.SECURE_SSL_REDIRECT, settings.SECURE_REDIRECT_EXEMPT = True, ["^healthz$"]
    https = {"HTTP_X_FORWARDED_PROTO": "https"}
    assert client.get("/login/", REMOTE_ADDR=OURS, **https).status_code == 200
    assert client.get("/login/", REMOTE_ADDR=OURS, HTTP_X_FORWARDED_PROTO="http").status_code == 301
    assert client.get("/login/", REMOTE_ADDR=STRANGER).status_code == 301
    untrusted = client.get("/login/", REMOTE_ADDR=STRANGER, **https)
    assert untrusted.status_code == 400 and STRANGER in untrusted.text and "ISTMO_TRUSTED_PROXIES" in untrusted.text
    silent = client.get("/api/v1/runs/", REMOTE_ADDR=OURS, HTTP_X_FORWARDED_FOR=STRANGER)
    assert "send X-Forwarded-Proto" in silent.json()["error"]["message"]
    assert "status" in client.get("/healthz", REMOTE_ADDR=STRANGER, **https).json()


def test_a_form_that_came_through_an_untrusted_proxy_names_the_setting(db):
    headers = {"Host": "testserver", "Origin": "https://testserver", "X-Forwarded-Proto": "https"}
    browser = Client(enforce_csrf_checks=True, headers=headers)
    form = {"csrfmiddlewaretoken": browser.get("/login/").cookies["csrftoken"].value}
    assert browser.post("/login/", form, REMOTE_ADDR=OURS).status_code == 200
    refused = browser.post("/login/", form, REMOTE_ADDR=STRANGER)
    assert refused.status_code == 403 and STRANGER in refused.text and "ISTMO_TRUSTED_PROXIES" in refused.text
    unknown = browser.get("/login/", HTTP_HOST="istmo.example.org")
    assert unknown.status_code == 400 and "ISTMO_HOSTS" in unknown.text


def test_the_setting_takes_addresses_and_networks_and_no_names(monkeypatch):
    monkeypatch.setenv("ISTMO_TRUSTED_PROXIES", "10.0.0.5, fd00::/8,unix,")
    assert environment.trusted_proxies() == [ip_network("10.0.0.5/32"), ip_network("fd00::/8"), "unix"]
    monkeypatch.setenv("ISTMO_TRUSTED_PROXIES", "proxy.example.org")
    with pytest.raises(ImproperlyConfigured, match=r"ISTMO_TRUSTED_PROXIES.*proxy\.example\.org"):
        environment.trusted_proxies()


def test_our_own_server_stamps_the_last_byte_of_a_request_that_waits_for_a_thread():
    stamps, busy, free = [], threading.Event(), threading.Event()

    def application(environ, start_response):
        stamps.append(environ[SERVER_STAMP])
        busy.set()
        free.wait(60)
        start_response("204 No Content", [])
        return []

    def send(sender, data):
        sender.sendall(data)
        wasyncore.loop(timeout=0.02, map=waitress._map, count=4)

    waitress = server.create(application, listener := server.claim("127.0.0.1", 0), threads=1)
    with socket.create_connection(at := listener.getsockname()) as first, socket.create_connection(at) as slow:
        send(slow, b"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\n1")
        send(first, b"GET / HTTP/1.1\r\nHost: a\r\n\r\n")
        assert busy.wait(60)
        before = datetime.now(UTC)
        send(slow, b"2")
        after = datetime.now(UTC)
        time.sleep(0.01)
        free.set()
        while len(stamps) < 2 and datetime.now(UTC) < after + timedelta(seconds=60):
            time.sleep(0.01)
    waitress.task_dispatcher.shutdown()
    wasyncore.close_all(waitress._map)
    assert stamps[0] <= before <= stamps[1] <= after


def test_a_chunked_body_is_read_only_to_just_past_the_limit(settings):
    settings.MAX_REQUEST_BYTES = 2**17
    seen = with_lengths(lambda environ, _: (int(environ["CONTENT_LENGTH"]), environ["wsgi.input"].read(3)))
    assert seen({"HTTP_TRANSFER_ENCODING": "Chunked", "wsgi.input": io.BytesIO(b"abcd")}, None) == (4, b"abc")
    assert 2**17 < seen({"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input": io.BytesIO(bytes(2**20))}, None)[0] < 2**18


@pytest.mark.parametrize(("cores", "asked", "workers"), [(2, "", 2), (24, "", 8), (128, "", 8), (24, "12", 12)])
def test_a_server_opens_at_most_32_connections_unless_told_otherwise(monkeypatch, cores, asked, workers):
    monkeypatch.setattr(environment, "usable_cores", lambda: cores)
    monkeypatch.setenv("WEB_CONCURRENCY", asked)
    config = runpy.run_module("portal.gunicorn")
    assert (config["workers"], config["threads"]) == (workers, 4)
