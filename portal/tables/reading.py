"""The record of a reading: which files were read, and what in or beside them was not.

Every reader reports here, so that whoever answers the user need not know which readers ran. Wrap the work in
`recording()`, and show its `unread`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from portal.problems import Problem

_MOST_NOTES = 1_000


class Reading(dict[str, str]):
    """The SHA-256 of each file of a case that was read, by name; and in `unread`, all that was passed over."""

    def __init__(self, outer: "Reading | None" = None) -> None:
        super().__init__()
        self.unread: list[Problem] = []
        self.outer = outer


_current: ContextVar[Reading | None] = ContextVar("reading", default=None)


@contextmanager
def recording(*, alone: bool = False) -> Iterator[Reading]:
    """What the readers report meanwhile. An enclosing record hears of what was unread too, unless `alone`."""
    token = _current.set(reading := Reading(None if alone else _current.get()))
    try:
        yield reading
    finally:
        _current.reset(token)


def current() -> Reading | None:
    return _current.get()


def note(unread: Problem, *, quietly: bool = False) -> None:
    """Tell of something that was not read. `quietly` is for the nearest record only, and not for the screen."""
    reading = _current.get()
    while reading is not None:
        if len(reading.unread) < _MOST_NOTES and unread not in reading.unread:
            reading.unread.append(unread)
        reading = None if quietly else reading.outer
