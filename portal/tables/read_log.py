"""Keeps track of which files were read, and of the columns, sheets, settings and files that were not.

Every reader reports here, so that whoever answers the user need not know which readers ran. Wrap the work in
`recording()`, and show its `unread`. What the caller knows about the files, such as the order of their dates, reaches
the readers the same way.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from portal.problems import Problem

DAY_FIRST, MONTH_FIRST = "day_first", "month_first"
Span = tuple[date, date]

_MOST_NOTES = 1_000


class Reading(dict[str, str]):
    """The SHA-256 of each file of a case that was read, by name; and in `unread`, all that was passed over."""

    def __init__(self, outer: "Reading | None" = None) -> None:
        super().__init__()
        self.unread: list[Problem] = []
        self.outer = outer


_current: ContextVar[Reading | None] = ContextVar("reading", default=None)
_dates: ContextVar[tuple[str | Callable[[], str], Span | None]] = ContextVar("dates", default=("", None))
_as_first_release: ContextVar[bool] = ContextVar("as_first_release", default=False)


@contextmanager
def recording(*, alone: bool = False) -> Iterator[Reading]:
    """Collect what the readers report inside the block.

    An enclosing `recording` hears of what was unread too, unless `alone`.
    """
    reading = Reading(None if alone else _current.get())
    with _holding(_current, reading):
        yield reading


def current() -> Reading | None:
    return _current.get()


def note(unread: Problem, *, quietly: bool = False) -> None:
    """Report something that was not read. `quietly` keeps it to the innermost `recording`, and so off the screen."""
    reading = _current.get()
    while reading is not None:
        if len(reading.unread) < _MOST_NOTES and unread not in reading.unread:
            reading.unread.append(unread)
        reading = None if quietly else reading.outer


def was_read(file: str, column: str) -> None:
    """Take back a note about a setting, which a later reader has used after all."""
    reading = _current.get()
    while reading is not None:
        reading.unread[:] = [unread for unread in reading.unread if (unread.file, unread.column) != (file, column)]
        reading = reading.outer


@contextmanager
def _holding(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def expecting_dates(order: str | Callable[[], str] = "", span: Span | None = None) -> AbstractContextManager[None]:
    """Tell the readers inside the block the order of dates that the sender stated, and the days to expect."""
    return _holding(_dates, (order or _dates.get()[0], span or _dates.get()[1]))


def expected_dates() -> tuple[str, Span | None]:
    order, span = _dates.get()
    return (order() if callable(order) else order), span


def as_first_release(wanted: bool = True) -> AbstractContextManager[None]:
    """Read files as release 0.1.0 did, which passed over what it did not know: for repeating the runs that it made."""
    return _holding(_as_first_release, wanted)


def is_first_release() -> bool:
    return _as_first_release.get()
