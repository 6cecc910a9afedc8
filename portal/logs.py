"""Puts the id of the current request or job on every log line."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_trace = ContextVar("trace", default="-")


@contextmanager
def traced(label: str) -> Iterator[None]:
    token = _trace.set(label)
    try:
        yield
    finally:
        _trace.reset(token)


class TraceFilter(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        # Django logs a failed response after the middleware has returned, and attaches the request.
        record.trace = getattr(getattr(record, "request", None), "trace", None) or _trace.get()
        return True
