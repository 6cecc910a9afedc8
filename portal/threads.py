"""Independent pieces of array work, spread over the processor's cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

_MOST_THREADS = 4
"""Each thread holds its own arrays, and beyond a few they only wait for the interpreter."""


def cores() -> int:
    """How many pieces of work are worth running at once."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(found, _MOST_THREADS)


@contextmanager
def side_by_side(worthwhile: bool = True) -> Iterator[Callable[..., Iterator[Any]]]:
    """Yields a `map` that runs on several threads, or the plain one unless `worthwhile`.

    Results come in order, whichever finishes first. What has not begun is dropped on leaving.
    """
    if cores() == 1 or not worthwhile:
        yield map
        return
    pool = ThreadPoolExecutor(cores())
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def ahead(function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """Map a function over a long stream on several threads, taking only as many items ahead as keep them busy."""
    begun: deque[Iterator[Any]] = deque()
    with side_by_side() as each:
        for item in items:
            begun.append(each(function, [item]))
            if len(begun) > cores():
                yield from begun.popleft()
        while begun:
            yield from begun.popleft()
