"""The worker inside the server process, for a portal with no Redis."""

import logging
import threading
import time

from django.conf import settings
from django.db import close_old_connections, connection

from portal.jobs.queue import work_waiting
from portal.jobs.runner import run_oldest
from portal.jobs.schedule import tick

log = logging.getLogger(__name__)


class Worker(threading.Thread):
    """A thread that runs the waiting jobs one at a time, and the periodic work between them."""

    def __init__(self) -> None:
        super().__init__(name="istmo-worker", daemon=True)
        self.stopped = threading.Event()

    def run(self) -> None:
        next_tick = 0.0
        while not self.stopped.is_set():
            work_waiting.clear()
            try:
                close_old_connections()
                if time.monotonic() >= next_tick:
                    next_tick = time.monotonic() + settings.TICK_SECONDS
                    tick()
                if run_oldest():
                    continue
            except Exception:
                log.exception("The worker could not take its jobs, and will try again")
            work_waiting.wait(min(2, settings.TICK_SECONDS))
        connection.close()

    def stop(self) -> None:
        self.stopped.set()
        work_waiting.set()
        self.join()
