"""Independent pieces of array work, spread over the processor's cores."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

_MOST_THREADS = 4
"""Each holds its own arrays, and beyond a few they only wait for the interpreter."""


@contextmanager
def side_by_side(worthwhile: bool = True) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` whose results come in order, whichever finishes first. What has not begun is dropped on leaving."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if cores == 1 or not worthwhile:
        yield map
        return
    pool = ThreadPoolExecutor(min(cores, _MOST_THREADS))
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)
