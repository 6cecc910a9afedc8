"""The works that a user may see in a month, and their clashes."""

from collections.abc import Iterable
from datetime import date
from itertools import combinations
from typing import NamedTuple

from auctions.maintenance.calc.schedule import Clash, Window, clash_of, periods_of
from auctions.maintenance.models import Request
from portal.accounts.models import User
from portal.market import each_day
from portal.months import last_day
from portal.submissions.calc.assembly import ranges


class Pair(NamedTuple):
    one: Request
    other: Request
    clash: Clash


class CalendarDay(NamedTuple):
    day: date
    hours: str
    """Such as `07:00–16:00`. Blank on a day with no work."""
    clashes: bool


class CalendarMonth(NamedTuple):
    days: list[date]
    rows: list[tuple[Request, list[CalendarDay]]]
    pairs: list[Pair]


def clashes_of(request: Request, user: User) -> list[Pair]:
    """A request's clashes with the other works that the user may see. EOR sees all that were submitted."""
    work, days = request.work, request.periods
    if request.cancels_id or not days:
        return []
    others = Request.objects.visible_to(user).works(min(days), max(days)).exclude(pk=request.pk)
    return [Pair(request, other, clash) for other in others if (clash := clash_of(work, other.work))]


def month_of(month: date, user: User) -> CalendarMonth:
    """A month's maintenance calendar: a row for each work, with its hours on each day, and the pairs that clash."""
    days = each_day(month.replace(day=1), last_day(month))

    def within(windows: Iterable[Window]) -> list[Window]:
        return [window for window in windows if any(days[0] <= day <= days[-1] for day in periods_of([window]))]

    seen = Request.objects.visible_to(user).works(days[0], days[-1])
    works = {request: request.work._replace(windows=within(request.work.windows)) for request in seen}
    found = ((one, other, clash_of(works[one], works[other])) for one, other in combinations(works, 2))
    pairs = [Pair(one, other, clash) for one, other, clash in found if clash and within(clash.overlaps)]
    rows = []
    for request, work in works.items():
        if periods := periods_of(work.windows):
            clashing = periods_of(window for pair in pairs if request in pair[:2] for window in pair.clash.overlaps)
            rows.append((request, [CalendarDay(day, _hours(periods.get(day, set())), day in clashing) for day in days]))
    return CalendarMonth(days, rows, pairs)


def _hours(periods: set[int]) -> str:
    return ", ".join(f"{first:02d}:00–{last + 1:02d}:00" for first, last in ranges(periods))
