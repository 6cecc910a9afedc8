"""Computes in a second process what the demo will need, while the first builds the database."""

import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from typing import Any, TypeVar

import django
from django.db import connections

Result = TypeVar("Result")
Call = tuple[Any, ...]
"""A function that needs no database, and then its arguments."""

_started: dict[Call, Future[Any]] = {}


@contextmanager
def computing(calls: Iterable[Call]) -> Iterator[None]:
    """Start the calls in a second process. Inside the block, `result` collects what each returned."""
    connections.close_all()  # A copy of the process must not share one.
    pool = ProcessPoolExecutor(1, get_context("fork" if sys.platform == "linux" else "spawn"), django.setup)
    try:
        _started.update({call: pool.submit(*call) for call in calls})
        yield
    finally:
        _started.clear()
        pool.shutdown(cancel_futures=True)


def result(function: Callable[..., Result], *arguments: Any) -> Result:
    """What a call returns: from the second process if `computing` started it, and otherwise computed now."""
    started = _started.pop((function, *arguments), None)
    return started.result() if started else function(*arguments)
