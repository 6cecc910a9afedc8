"""The current time, for every gate and deadline of the market. Tests and the demo can stop it at a moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime

from portal.market import MARKET_TIME, day_of

_stopped: list[datetime] = []


def now() -> datetime:
    return _stopped[-1] if _stopped else datetime.now(UTC)


def today() -> date:
    """Today's date in market time, UTC−6."""
    return day_of(now())


@contextmanager
def stopped_at(moment: datetime) -> Iterator[None]:
    """Hold the clock still, for every thread. A moment with no zone is in market time."""
    _stopped.append(moment if moment.tzinfo else moment.replace(tzinfo=MARKET_TIME))
    try:
        yield
    finally:
        _stopped.pop()
