"""Fills the history in a second process, which ends with the server.

A thread would not do: the history stops the clock, which is one for all threads, and would hold up the pages.
"""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from portal.demo.span import HistoryState

_NICENESS = 5


@contextmanager
def filling() -> Iterator[None]:
    """Fill what is left of the history, if anything is, for as long as the block lasts."""
    if not (state := HistoryState.read()) or state.is_filled:
        yield
        return
    process = multiprocessing.get_context("spawn").Process(target=_fill, args=[state], name="istmo-history")
    process.start()
    try:
        yield
    finally:
        process.kill()
        process.join()


def _fill(state: HistoryState) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    import django

    django.setup()
    from django.db import connection

    from portal.demo import history, seeder

    events = history.events_of(seeder.parts(), state.span)
    gc.freeze()
    gc.set_threshold(50_000)
    with connection.cursor() as cursor:  # Not waiting for the disk keeps the write lock short.
        cursor.execute("PRAGMA synchronous=NORMAL")
    history.fill(events, state)


def _end_with_the_server() -> None:
    """Leave at once if the server is killed, so that a later start never finds another process at this work."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
