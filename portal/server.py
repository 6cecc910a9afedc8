"""Serves the portal from one process, with no other server."""

import os
import signal
import socket
import sys
from contextlib import AbstractContextManager, nullcontext

from portal.problems import Refused
from portal.text import Text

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


def serve(listener: socket.socket, greeting: str, meanwhile: AbstractContextManager[None] | None = None) -> None:
    """Print the greeting, answer requests until the process is stopped, and then end it.

    `meanwhile` is entered when the portal is ready, and left when it stops.
    """
    import waitress
    from django.conf import settings

    from portal.wsgi import application

    # Above twice the limit, the server hangs up before the portal can say why.
    limit = 2 * settings.MAX_REQUEST_BYTES
    server = waitress.create_server(application, sockets=[listener], threads=6, max_request_body_size=limit)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with meanwhile or nullcontext():
        print(greeting, flush=True)
        server.run()
    # A job in progress runs again at the next start. Python cannot shut down cleanly around its thread.
    os._exit(0)
