"""Serves the portal from one process, with no other server."""

import os
import signal
import socket
import sys
from contextlib import AbstractContextManager, nullcontext
from datetime import UTC, datetime
from typing import Any

from portal.problems import Refused
from portal.text import Text

CONNECTIONS = 500
"""Open at once. A slow sender holds one of these, and no thread. Windows can watch at most 512."""

_TAKEN = Text(
    "Cannot listen on {host}:{port} ({error}). Choose another port with --port.",
    "No se puede escuchar en {host}:{port} ({error}). Elija otro puerto con --port.",
)


def claim(host: str, port: int) -> socket.socket:
    """Take the port before any long preparation, so that a taken one is reported at once."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    if sys.platform != "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except (OSError, OverflowError) as error:
        raise Refused(_TAKEN.format(host=host, port=port, error=error)) from None
    return listener


def create(application: Any, listener: socket.socket, threads: int = 6) -> Any:
    """A waitress server that notes when each request became whole, which is before it waits for a thread."""
    import waitress
    from django.conf import settings
    from waitress.channel import HTTPChannel
    from waitress.parser import HTTPRequestParser
    from waitress.task import WSGITask

    from portal.web.proxies import SERVER_STAMP

    class Parser(HTTPRequestParser):
        def received(self, data: bytes) -> int:
            self.last_byte_at = datetime.now(UTC)
            return super().received(data)

    class Task(WSGITask):
        def get_environment(self) -> dict[str, Any]:
            return super().get_environment() | {SERVER_STAMP: self.request.last_byte_at}

    class Channel(HTTPChannel):
        parser_class, task_class = Parser, Task

    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=threads,
        connection_limit=CONNECTIONS,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=False,  # ISTMO_TRUSTED_PROXIES alone decides who is believed.
        # Above twice the limit, the server hangs up before the portal can say why.
        max_request_body_size=2 * settings.MAX_REQUEST_BYTES,
    )
    server.channel_class = Channel
    return server


def serve(listener: socket.socket, greeting: str, meanwhile: AbstractContextManager[None] | None = None) -> None:
    """Print the greeting, answer requests until the process is stopped, and then end it.

    `meanwhile` is entered when the portal is ready, and left when it stops.
    """
    from portal.wsgi import application

    server = create(application, listener)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with meanwhile or nullcontext():
        print(greeting, flush=True)
        server.run()
    # A job in progress runs again at the next start. Python cannot shut down cleanly around its thread.
    os._exit(0)
