"""A deployment made of real processes on free local ports, for the tests and the benchmarks."""

import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import psycopg

ROOT = Path(__file__).parents[2]
PATIENCE = 90
"""Seconds. Only a failure takes this long."""


def wait_for(condition, what):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.05)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def database_url(name):
    """Of a database on the server that ISTMO_TEST_DATABASE_URL names."""
    return urlsplit(os.environ["ISTMO_TEST_DATABASE_URL"])._replace(path=f"/{name}").geturl()


@contextmanager
def empty_database():
    name = f"istmo_scratch_{secrets.token_hex(6)}"
    with psycopg.connect(os.environ["ISTMO_TEST_DATABASE_URL"], autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield database_url(name)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Process:
    """A program in a process group of its own, which is ready once its log says `ready`."""

    def __init__(self, command, ready, environment, log):
        self.command, self.ready, self.environment, self.log_file = list(map(str, command)), ready, environment, log
        self.child, self.offset = None, 0
        log.touch()

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    def launch(self):
        if self.child is None:
            self.offset = len(self.log)
            with self.log_file.open("ab") as log:
                self.child = subprocess.Popen(
                    self.command, env=self.environment, stdout=log, stderr=log, cwd=ROOT, start_new_session=True
                )

    def start(self):
        self.launch()
        wait_for(lambda: self.child.poll() is not None or self.ready in self.log[self.offset :], self.command)
        assert self.child.poll() is None, self.log
        return self

    def kill(self):
        """With its children, and with no chance to tidy up."""
        if self.child is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()
            self.child = None


class Stack:
    """With a `database` URL it is production: gunicorn, Celery and Redis. With none, `embedded` runs on SQLite."""

    def __init__(self, folder, database="", **settings):
        self.folder, self.database, self.processes = Path(folder), database, []
        self.data, self.scratch = self.folder / "data", self.folder / "scratch"
        for path in (self.data, self.scratch):
            path.mkdir(parents=True, exist_ok=True)
        port, redis_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{port}"
        foreign = ("ISTMO_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "CELERY_")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        self.environment |= {"ISTMO_DATA_DIR": str(self.data), "TMPDIR": str(self.scratch), "PYTHONPATH": str(ROOT)}
        if database:
            self.environment |= {
                "DATABASE_URL": database,
                "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
                "ISTMO_SECRET_KEY": secrets.token_urlsafe(50),
            }
        self.environment |= settings
        redis = ["redis-server", "--bind", "127.0.0.1", "--port", redis_port, "--save", "", "--dir", self.folder]
        self.redis = self._process("redis", redis, "Ready to accept")
        gunicorn = ["gunicorn", "--config", "python:portal.gunicorn", "--bind", f"127.0.0.1:{port}"]
        self.web = self._python("web", gunicorn, "Booting worker")
        self.embedded = self._python("embedded", ["portal", "serve", "--port", port], self.url)
        self.beat = self._python("beat", ["celery", "--app", "portal", "beat"], "beat: Starting")
        self.worker = self.another_worker()

    def another_worker(self):
        name = f"worker{len(self.processes)}"
        return self._python(name, ["celery", "--app", "portal", "worker", "--concurrency=1", "-n", name], " ready.")

    def _python(self, name, arguments, ready):
        return self._process(name, [sys.executable, "-m", *arguments], ready)

    def _process(self, name, command, ready):
        self.processes.append(Process(command, ready, self.environment, self.folder / f"{name}.log"))
        return self.processes[-1]

    def start(self):
        self.redis.start()
        self.web.launch()
        self.worker.start()
        self.web.start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in reversed(self.processes):
            process.kill()

    def istmo(self, *arguments):
        command = [sys.executable, "-m", "portal", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE)

    def client(self, user=None):
        """Calls the API with a new token of the user's, as if through the proxy that ends TLS."""
        from portal.accounts import tokens

        headers = {"X-Forwarded-Proto": "https", "Accept-Language": "en", "Connection": "close"}
        if user:
            headers["Authorization"] = f"Token {tokens.issue(user, 'test')[1]}"
        return Client(base_url=f"{self.url}/api/v1/", headers=headers, timeout=PATIENCE, trust_env=False, verify=False)


class Client(httpx.Client):
    def upload(self, day, kind, content, key=""):
        files = {"file": (f"{kind}.csv", content)}
        return self.post(f"days/{day}/submissions/{kind}/", files=files, headers={"Idempotency-Key": key})

    def close_and_run(self, day):
        self.post(f"days/{day}/close/").raise_for_status()
        return self.post(f"days/{day}/runs/", json={}).raise_for_status().json()

    def outcome(self, run, meanwhile=lambda: None):
        """The run once its job has ended."""

        def ended():
            meanwhile()
            return self.get(f"jobs/{run['job']}/").raise_for_status().json()["finished_at"] or time.sleep(0.15)

        wait_for(ended, f"run {run['id']}")
        return self.get(f"runs/{run['id']}/").raise_for_status().json()

    def publish(self, run):
        return self.post(f"runs/{run['id']}/publish/", json={"reason": "A day of a few files"})
