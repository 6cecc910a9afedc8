"""The available guarantee: what an agent lodged, less what it owes and what is set aside."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from portal.exact import divide


class Sum(NamedTuple):
    """One agent's terms, in cents. None is negative."""

    lodged: int = 0
    unpaid: int = 0
    unbilled: int = 0
    awards: int = 0
    bids: int = 0

    @property
    def available(self) -> int:
        """Negative if the agent owes more than it lodged."""
        return self.lodged - self.unpaid - self.unbilled - self.awards - self.bids

    @property
    def usable(self) -> int:
        """The figure that goes into a case."""
        return max(0, self.available)

    def is_low(self, percent: int) -> bool:
        return 100 * self.available < percent * self.lodged


def set_aside(amount_cents: int, percent: int) -> int:
    """The share of a bid that its agent's guarantee must hold."""
    return divide(amount_cents * percent, 100)


def missing(room: int, shares: Sequence[int]) -> list[int]:
    """By how much each bid, with the earlier ones that fit, passes the room for bids; 0 if it fits.

    A bid that does not fit takes no room from later ones. One that needs nothing always fits.
    """
    found = []
    for share in shares:
        found.append(lacking := max(0, share - room) if share else 0)
        room -= 0 if lacking else share
    return found


def next_fall(spans: Iterable[tuple[date, date, int]], today: date, days: int) -> tuple[date, int] | None:
    """The first of the coming days on which less is lodged than the day before, and what is lodged then.

    Each span is a first day, a last day and its cents.
    """
    rows = sorted(spans)
    for _, last, cents in rows:
        if today <= last < today + timedelta(days=days):
            after = last + timedelta(days=1)
            if (left := sum(amount for first, end, amount in rows if first <= after <= end)) < cents:
                return after, left
    return None
