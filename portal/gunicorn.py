"""gunicorn's settings: `gunicorn --config python:portal.gunicorn`. Its own options and variables override them."""

import os
from typing import Any

wsgi_app = "portal.wsgi:application"
bind = "127.0.0.1:8000"
workers = int(os.environ.get("WEB_CONCURRENCY") or os.cpu_count() or 1)
threads = 4
timeout = 120
# With no Redis, loading the application starts the embedded worker's thread, which a fork would leave behind.
preload_app = bool(os.environ.get("REDIS_URL"))


def when_ready(server: Any) -> None:
    """Import every view before forking, so that no agent's first request waits for it."""
    if preload_app:
        from django.urls import reverse

        reverse("accounts:login")
