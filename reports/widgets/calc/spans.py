"""A span of days, and its steps: the days by which a short span is shown, or the months of a long one."""

from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from portal.months import add_months, last_day
from portal.tables.schema import Column, Kind
from portal.text import Text

MOST_DAYS_SHOWN_ONE_BY_ONE = 62
DAY = Column("date", Kind.DATE, Text("Day", "Día"))
MONTH = Column("date", Kind.MONTH, Text("Month", "Mes"))


def month_end(day: date) -> date:
    return last_day(day)


@dataclass(frozen=True)
class Span:
    first: date
    last: date
    """Inclusive."""

    @classmethod
    def ending(cls, last: date, days: int) -> "Span":
        return cls(last - timedelta(days - 1), last)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def by_day(self) -> bool:
        return self.days <= MOST_DAYS_SHOWN_ONE_BY_ONE

    @property
    def column(self) -> Column:
        return DAY if self.by_day else MONTH

    @property
    def whole_months(self) -> "Span | None":
        """The part of the span that is whole calendar months, if it has any."""
        first = self.first if self.first.day == 1 else month_end(self.first) + timedelta(1)
        last = (self.last + timedelta(1)).replace(day=1) - timedelta(1)
        return Span(first, last) if first <= last else None

    @property
    def before(self) -> "Span":
        """The period to compare with: as many days, or as many whole months, ending the day before this begins."""
        last = self.first - timedelta(1)
        if self.whole_months != self:
            return Span.ending(last, self.days)
        months = 12 * (self.last.year - self.first.year) + self.last.month - self.first.month + 1
        return Span(add_months(self.first, -months), last)

    def steps(self, days: pd.Series) -> pd.Series:
        """The day or the month under which each date is shown."""
        return days if self.by_day else days.map(lambda day: day.replace(day=1))

    def step(self, start: date) -> "Span":
        """The part of this span that one of its steps covers."""
        return Span(start, start) if self.by_day else self.within(start, month_end(start))

    def within(self, first: date, last: date) -> "Span":
        return Span(max(first, self.first), min(last, self.last))

    def label(self, start: date) -> str:
        return f"{start:%d/%m}" if self.by_day else f"{start:%m/%Y}"

    def __str__(self) -> str:
        return f"{self.first:%d/%m/%Y}" + (f" – {self.last:%d/%m/%Y}" if self.days > 1 else "")
