"""The current time, for every gate and deadline of the market. Tests and the demo can stop it at a moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime

from portal.market import MARKET_TIME, day_of

_stopped: list[datetime] = []
_arrival: ContextVar[datetime | None] = ContextVar("arrival", default=None)


def now() -> datetime:
    return _stopped[-1] if _stopped else datetime.now(UTC)


def today() -> date:
    """Today's date in market time, UTC−6."""
    return day_of(now())


def arrival() -> datetime:
    """The time that a gate judges by: when the present request's last byte reached us, however long it then waited.

    Outside a request, or where neither the proxy nor the server stamped it, this is `now`.
    """
    return min(_arrival.get() or now(), now())


@contextmanager
def arrived_at(moment: datetime | None) -> Iterator[None]:
    """Set `arrival`, for this thread."""
    token = _arrival.set(moment)
    try:
        yield
    finally:
        _arrival.reset(token)


@contextmanager
def stopped_at(moment: datetime) -> Iterator[None]:
    """Hold the clock still, for every thread. A moment with no zone is in market time."""
    _stopped.append(moment if moment.tzinfo else moment.replace(tzinfo=MARKET_TIME))
    try:
        yield
    finally:
        _stopped.pop()
