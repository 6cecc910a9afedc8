"""What the benchmarks of production share: a new PostgreSQL database, nginx, gunicorn, Celery and Redis.

The database is created, and dropped, on the server that ISTMO_TEST_DATABASE_URL names. Redis and nginx must be
installed. The registries hold the full-size sample network.
"""

import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1]))

from portal.commands.manage import forward
from portal.sample.grid import enlarged_network
from tests.services.stack import Stack, empty_database


@contextmanager
def deployment(**settings: str) -> Iterator[tuple[Stack, Any]]:
    """The stack, not yet started, and the demo's cast. Django is set up in this process too, on the same data."""
    os.environ.setdefault("ISTMO_TEST_DATABASE_URL", "postgres://postgres@127.0.0.1:5432/postgres")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that the processes and the database go too.
    with tempfile.TemporaryDirectory() as folder, empty_database() as url, Stack(folder, url, **settings) as stack:
        os.environ.update(stack.environment, ISTMO_LOG_LEVEL="WARNING")
        forward(["migrate", "--verbosity=0", "--skip-checks"])
        from portal.demo.cast import FIRST_DAY, create_accounts, fill_registries
        from portal.registry.changes import put
        from portal.registry.models import Line, Node

        cast = create_accounts(is_demo=False)
        fill_registries(cast.eor)
        for model, rows in zip((Node, Line), enlarged_network(1), strict=True):
            put(model, rows, FIRST_DAY, None, cast.eor)
        yield stack, cast
