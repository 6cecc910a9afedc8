"""Counts working days: Monday to Friday, less the holidays."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

import holidays

from portal.market import each_day
from portal.text import Text

_COUNTRIES = {"GUA": "GT", "ELS": "SV", "HON": "HN", "NIC": "NI", "CRI": "CR", "PAN": "PA"}
_SATURDAY = 5


@cache
def national_holidays(area: str, year: int) -> dict[date, Text]:
    """A country's public holidays, as the `holidays` library knows them."""
    en, es = (holidays.country_holidays(_COUNTRIES[area], years=year, language=code) for code in ("en_US", "es"))
    return {day: Text(en[day], es[day]) for day in sorted(es)}


@dataclass(frozen=True)
class Calendar:
    """One country's working days."""

    area: str
    changes: Mapping[date, bool] = field(default_factory=dict)
    """Departures from the national holidays: True makes a day a holiday, and False takes one away."""

    def is_holiday(self, day: date) -> bool:
        return self.changes.get(day, day in national_holidays(self.area, day.year))

    def is_working(self, day: date) -> bool:
        return day.weekday() < _SATURDAY and not self.is_holiday(day)

    def after(self, day: date, count: int) -> date:
        """The day that is `count` working days after `day`, which itself never counts. A negative count goes back."""
        step = timedelta(days=1 if count > 0 else -1)
        for _ in range(abs(count)):
            day += step
            while not self.is_working(day):
                day += step
        return day

    def between(self, first: date, last: date) -> int:
        """The working days after `first`, up to and including `last`."""
        return sum(map(self.is_working, each_day(first, last)[1:]))

    def lateness(self, due: date, done: date) -> int:
        """Working days late. What arrives on the weekend after its deadline is one day late, not none."""
        return max(1, self.between(due, done)) if done > due else 0
