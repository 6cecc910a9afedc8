"""gunicorn's settings: `gunicorn --config python:portal.gunicorn`. Its own options and variables override them."""

import os
from typing import Any

from portal.environment import usable_cores

MOST_CONNECTIONS = 32
"""To the database, one for each thread. Two such servers and two workers fit in PostgreSQL's default 100."""

wsgi_app = "portal.wsgi:application"
bind = "127.0.0.1:8000"
threads = 4
workers = int(os.environ.get("WEB_CONCURRENCY") or min(usable_cores(), MOST_CONNECTIONS // threads))
timeout = 120
secure_scheme_headers: dict[str, str] = {}  # ISTMO_TRUSTED_PROXIES alone decides who is believed.
control_socket_disable = True  # Two servers on one machine would share its path.
# With no Redis, loading the application starts the embedded worker's thread, which a fork would leave behind.
preload_app = bool(os.environ.get("REDIS_URL"))


def when_ready(server: Any) -> None:
    """Import every view before forking, so that no agent's first request waits for it."""
    if (connections := server.cfg.workers * server.cfg.threads) > MOST_CONNECTIONS:
        server.log.warning("This server may open %d database connections. Check max_connections", connections)
    if preload_app:
        from django.urls import reverse

        reverse("accounts:login")
