"""The worker inside the server process, for a portal with no Redis."""

import logging
import threading
import time

from django.db import close_old_connections, connection

from portal.jobs.queue import work_waiting
from portal.jobs.running import run_waiting
from portal.jobs.schedule import tick

log = logging.getLogger(__name__)

TICK_SECONDS = 15


class Worker(threading.Thread):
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
                    next_tick = time.monotonic() + TICK_SECONDS
                    tick()
                run_waiting()
            except Exception:
                log.exception("The worker could not take its jobs, and will try again")
            work_waiting.wait(2)
        connection.close()

    def stop(self) -> None:
        self.stopped.set()
        work_waiting.set()
        self.join()
