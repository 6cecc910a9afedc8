"""`istmo doctor`, with each thing broken in turn. The servers that it meets are this file's own."""

import json
import socket
import struct
import threading
import time
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from portal.backups import latest
from portal.cli import main
from portal.duty import doctor, periodic, vitals
from portal.jobs.files import store
from portal.jobs.models import Job
from tests.services.stack import Stack
from tests.submissions.situations import at


def found(key, **options):
    """The worst finding of one check: its health, and its words with the remedy."""
    lines = [line for _, _, line in doctor.examine(only=[key], **options)]
    worst = max(lines, key=lambda line: ["ok", "warning", "failed"].index(line.health))
    assert worst.health == "ok" or all(worst.remedy)
    return worst.health, f"{worst.finding.en} {worst.remedy.en}"


def fails(key, words, health="failed", **options):
    got, said = found(key, **options)
    assert got == health and words in said, said


@pytest.fixture
def deaf_port():
    """A port of ours on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@contextmanager
def answering(kind, answer):
    """A server that calls `answer` with its socket once. Gives its port."""
    with socket.socket(type=kind) as server:
        server.bind(("127.0.0.1", 0))
        server.settimeout(10)
        if kind == socket.SOCK_STREAM:
            server.listen()
        (thread := threading.Thread(target=answer, args=[server])).start()
        yield server.getsockname()[1]
        thread.join()


def test_the_report_has_every_check_and_fails_until_a_worker_shows_life(db, settings, tmp_path, capsys, monkeypatch):
    settings.MEDIA_ROOT = tmp_path / "files"
    monkeypatch.setattr(vitals, "free_bytes", lambda: 50 * 10**9)
    assert main(["doctor", "--lang", "es"]) == 1
    assert "Remedio: Inicie o reinicie `istmo serve`" in capsys.readouterr().out
    periodic.tick()
    latest.record(tmp_path / "backup.zip")
    assert main(["doctor", "--json"]) == 0
    health = {line["check"]: line["health"] for line in map(json.loads, capsys.readouterr().out.splitlines())}
    assert list(health) == "settings database broker workers storage email clock space backup market".split()  # noqa: SIM905
    assert {key for key in health if health[key] != "ok"} - {"space"} == {"email", "clock", "market"}

    def refuse(*arguments):
        raise OperationalError("postgres://istmo:hunter2@database refused")

    monkeypatch.setattr(connection.introspection, "table_names", refuse)
    assert main(["doctor"]) == 1
    report = capsys.readouterr().out
    assert "Start PostgreSQL" in report and "Not checked" in report and "Backup" in report and "hunter2" not in report


def test_settings_that_stop_the_portal_are_a_finding_and_not_a_traceback(tmp_path):
    done = Stack(tmp_path, ISTMO_JOB_LEASE_SECONDS="soon").istmo("doctor")
    assert (done.returncode, done.stderr) == (1, "") and "soon" in done.stdout and "Remedy" in done.stdout


def test_settings_of_production(settings):
    settings.PRODUCTION = settings.SESSION_COOKIE_SECURE = settings.PROXY_STAMPS = True
    settings.METRICS_TOKEN = "0123456789abcdef" * 2
    settings.ALLOWED_HOSTS, settings.BASE_URL = ["istmo.example.org"], "https://istmo.example.org"
    assert found("settings")[0] == "ok"
    settings.METRICS_TOKEN = ""
    fails("settings", "ISTMO_METRICS_TOKEN", "warning")
    settings.BASE_URL = "https://other.example.org"
    fails("settings", "ISTMO_BASE_URL")
    settings.ALLOWED_HOSTS = ["localhost"]
    fails("settings", "ISTMO_HOSTS names no public address")
    settings.SECRET_KEY = "change me"
    fails("settings", "ISTMO_SECRET_KEY")


def test_a_database_of_another_version(db):
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM django_migrations WHERE app = 'duty'")
        fails("database", "istmo upgrade")
        cursor.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('duty', '0099_x', '2030-01-01')")
        fails("database", "later version: it has duty.0099_x")
        assert main(["upgrade"]) == 1


def test_storage_space_backup_and_work(db, settings, tmp_path, monkeypatch):
    settings.MEDIA_ROOT = tmp_path / "files"
    (settings.MEDIA_ROOT / store(b"a", "a.csv").path).write_bytes(b"b")
    fails("storage", "1 of the last 1 stored files")
    settings.MEDIA_ROOT = tmp_path / "unmounted" / "files"
    fails("storage", "is mounted")
    for free, health in ((0.9e9, "failed"), (4.9e9, "warning")):
        monkeypatch.setattr(vitals, "free_bytes", lambda free=free: free)
        fails("space", "Enlarge the disk", health)
    with at(11, 46):
        assert "15/01/2021 closed 16 min ago" in list(doctor.examine(only=["market"]))[-1][2].finding.en

    settings.PRODUCTION = True
    fails("backup", "None is known")
    latest.record(tmp_path / "backup.zip")
    periodic.tick()
    later = timezone.now() + timedelta(hours=27)
    monkeypatch.setattr(timezone, "now", lambda: later)
    fails("backup", "made 27 h ago")
    fails("workers", "for 27 h")
    Job.objects.create(title={}, state="running", lease_until=later + settings.JOB_LEASE)
    assert found("workers")[0] == "ok"


def test_the_broker_and_the_mail_server(settings, deaf_port):
    settings.REDIS_URL = f"redis://127.0.0.1:{deaf_port}"
    fails("broker", "Start Redis")
    settings.EMAIL_ENABLED, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", deaf_port
    fails("email", "ISTMO_EMAIL_URL")
    heard = []

    def take_mail(server):
        with server.accept()[0] as line, line.makefile("rb") as lines:
            line.sendall(b"220 ready\r\n")
            for command in lines:
                heard.append(command.lower().strip())
                if heard[-1] == b"data":
                    line.sendall(b"354 go on\r\n")
                    heard.extend(iter(lines.readline, b".\r\n"))
                line.sendall(b"221 bye\r\n" if heard[-1] == b"quit" else b"250 ok\r\n")

    with answering(socket.SOCK_STREAM, take_mail) as settings.EMAIL_PORT:
        fails("email", "took a test message", "ok", mail_to="ana@example.org")
    assert b"rcpt to:<ana@example.org>" in heard


@pytest.mark.parametrize(
    ("behind", "stratum", "health", "words"),
    [(0, 2, "ok", "within 2 s"), (600, 2, "failed", "differs by +60"), (0, 0, "warning", "unsynchronised")],
)
def test_the_clock_against_a_time_server(db, settings, behind, stratum, health, words):
    def tell_time(server):
        _, peer = server.recvfrom(48)
        since_1900 = time.time() - behind - 0.5 + (70 * 365 + 17) * 86400
        server.sendto(struct.pack("!BB38xQ", 0x24, stratum, int(since_1900 * 2**32)), peer)

    with answering(socket.SOCK_DGRAM, tell_time) as port:
        settings.TIME_SERVER = f"127.0.0.1:{port}"
        fails("clock", words, health)
