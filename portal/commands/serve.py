"""Migrate the database and serve the portal from this one process.

With no DATABASE_URL and no REDIS_URL it uses SQLite under ISTMO_DATA_DIR, and runs background jobs itself. Behind
a proxy on another machine, put the proxy's address in ISTMO_TRUSTED_PROXIES and the public name in ISTMO_HOSTS.
"""

import argparse
import os

from portal import server
from portal.commands.manage import forward
from portal.environment import is_production


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")


def run(options: argparse.Namespace) -> None:
    listener = server.claim(options.host, options.port)
    host = {"0.0.0.0": "localhost", "::": "localhost"}.get(options.host, options.host)
    url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    if not is_production():
        os.environ.setdefault("ISTMO_BASE_URL", url)
    forward(["migrate", "--verbosity=0"])
    server.serve(listener, f"Istmo: {url}/")
