"""A deployment made of real processes on free local ports, for the tests and the benchmarks."""

import json
import os
import secrets
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import psycopg

from tests.services.compose import DOCKER, Compose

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


def free_ports(count):
    with ExitStack() as probes:
        return [probes.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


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
    """A program in a process group of its own, which is ready once its log says `ready`, or `ready()` holds."""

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
        is_ready = self.ready if callable(self.ready) else lambda: self.ready in self.log[self.offset :]
        wait_for(lambda: self.child.poll() is not None or is_ready(), self.command)
        assert self.child.poll() is None, self.log
        return self

    def freeze(self):
        """As if every one of its threads were busy."""
        os.killpg(self.child.pid, signal.SIGSTOP)

    @contextmanager
    def paused(self):
        self.freeze()
        try:
            yield
        finally:
            os.killpg(self.child.pid, signal.SIGCONT)

    def kill(self):
        """With its children, and with no chance to tidy up."""
        if self.child is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()
            self.child = None


class Stack:
    """With a `database` URL it is production, as docker/ describes it. With none, `embedded` runs on SQLite."""

    def __init__(self, folder, database="", **settings):
        self.folder, self.database, self.settings, self.processes = Path(folder), database, settings, []
        self.data, self.scratch, self.tls = self.folder / "data", self.folder / "scratch", self.folder / "tls"
        for path in (self.data, self.scratch, self.tls, self.folder / "run", self.folder / "nginx"):
            path.mkdir(parents=True, exist_ok=True)
        port, plain_port, redis_port = free_ports(3)
        self.url, self.plain_url = f"http{'s' if database else ''}://127.0.0.1:{port}", f"http://127.0.0.1:{plain_port}"
        self.compose = Compose(
            {"ISTMO_HOSTS": "127.0.0.1,localhost", "ISTMO_SECRET_KEY": secrets.token_hex(32), "POSTGRES_PASSWORD": "x"},
            {
                "/etc/istmo": self.folder,
                "/run/istmo": self.folder / "run",
                "/run/nginx.pid": self.folder / "nginx.pid",
                "/var/cache/nginx": self.folder / "nginx",
                "/var/lib/istmo": self.data,
                "/var/log/nginx": self.folder,
                "/var/www/acme": self.folder / "acme",
                "listen 80": f"listen 127.0.0.1:{plain_port}",
                "listen 443": f"listen 127.0.0.1:{port}",
                "127.0.0.1:443": f"127.0.0.1:{port}",
                "redis:6379": f"127.0.0.1:{redis_port}",
                "6379": redis_port,
                "postgres://istmo:${POSTGRES_PASSWORD:?Set it in docker/.env}@database/istmo": database,
            },
        )
        self.environment = self._environment("web")
        self.embedded = self._process("embedded", [sys.executable, "-m", "portal", "serve", "--port", port], self.url)
        self.redis = self._service("redis", "Ready to accept", "--bind", "127.0.0.1", "--dir", self.folder)
        self.web, self.web2 = (self._service(name, "Booting worker") for name in ("web", "web2"))
        self.beat = self._service("beat", "beat: Starting")
        self.worker = self.another_worker()
        self.proxy = self._service("proxy", (self.folder / "nginx.pid").exists)
        if os.geteuid() == 0:  # Its workers would become a user that cannot enter the folder.
            self.proxy.command[-1] += " user root;"

    def another_worker(self):
        return self._service("worker", " ready.")

    def _environment(self, service):
        foreign = ("ISTMO_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "CELERY_")
        own = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"], "/usr/sbin"])
        own |= {"PATH": path, "TMPDIR": str(self.scratch), "PYTHONPATH": str(ROOT)}
        shipped = self.compose.environment(service) if self.database else {"ISTMO_DATA_DIR": str(self.data)}
        return own | shipped | self.settings

    def _service(self, name, ready, *more):
        return self._process(name, [*self.compose.command(name), *more], ready, self._environment(name))

    def _process(self, name, command, ready, environment=None):
        log = self.folder / f"{len(self.processes)}-{name}.log"
        self.processes.append(Process(command, ready, environment or self.environment, log))
        return self.processes[-1]

    @cached_property
    def trust(self):
        """A TLS context that accepts only the proxy's certificate, which is made on first use."""
        certificate, key = self.tls / "fullchain.pem", self.tls / "privkey.pem"
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=istmo"
        options = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
        subprocess.run([*request.split(), *options], check=True, capture_output=True)
        return ssl.create_default_context(cafile=certificate)

    def start(self, *others):
        """The proxy, one web server, one worker and Redis, and any `others`."""
        self.redis.start()
        for process in (self.web, self.worker, *others):
            process.launch()
        if self.proxy.child is None and self.trust:
            shipped = (DOCKER / "nginx.conf").read_text(encoding="utf-8")
            (self.folder / "nginx.conf").write_text(self.compose.placed(shipped), encoding="utf-8")
        for process in (self.proxy, self.worker, self.web, *others):
            process.start()

    def run(self, service, command, **environment):
        """Run a command to its end, with a service's environment."""
        environment = self._environment(service) | environment
        return subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True, timeout=PATIENCE)

    def is_healthy(self, service, **environment):
        return self.run(service, self.compose.health_check(service), **environment).returncode == 0

    @property
    def access_log(self):
        return [json.loads(line) for line in (self.folder / "access.log").read_text().splitlines()]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in reversed(self.processes):
            process.kill()

    def istmo(self, *arguments):
        return self.run("web", [sys.executable, "-m", "portal", *map(str, arguments)], **self.environment)

    def client(self, user=None):
        """Calls the API with a new token of the user's. In production, that is through the proxy."""
        from portal.accounts import tokens

        headers = {"Accept-Language": "en", "Connection": "close"}
        if user:
            headers["Authorization"] = f"Token {tokens.issue(user, 'test')[1]}"
        trust = self.trust if self.database else False
        return Client(base_url=f"{self.url}/api/v1/", headers=headers, timeout=PATIENCE, trust_env=False, verify=trust)


class Client(httpx.Client):
    def upload(self, day, kind, content, key="", pace=None, chunked=False):
        """`pace(body)` yields the request's body piece by piece, as slowly as it likes."""
        files, headers = {"file": (f"{kind}.csv", content)}, {"Idempotency-Key": key}
        whole = self.build_request("POST", f"days/{day}/submissions/{kind}/", files=files, headers=headers)
        if not (pace or chunked):
            return self.send(whole)
        body = whole.read()
        if chunked:
            del whole.headers["Content-Length"]
        return self.post(whole.url, content=pace(body) if pace else iter([body]), headers=whole.headers)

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
