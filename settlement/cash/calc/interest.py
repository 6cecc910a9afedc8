"""Simple interest on an overdue amount, on actual days, rounded once for each calendar month."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from portal.exact import rounded
from portal.months import last_day

DAY = timedelta(1)
RATE_UNITS = 100_000
"""A yearly rate is held in thousandths of one per cent: 7.25% is 7,250."""

Rates = Sequence[tuple[date, int]]
"""Each yearly rate with its first day, in order. Before the first, the rate is zero."""


class Stretch(NamedTuple):
    """Days of one month, both ends included, on which the overdue amount and the rate stay the same."""

    first: date
    last: date
    principal: int
    rate: int
    year_days: int

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def exact(self) -> Fraction:
        return Fraction(self.principal * self.rate * self.days, RATE_UNITS * self.year_days)


def stretches(first: date, last: date, principal: int, rates: Rates, year_days: int) -> Iterator[Stretch]:
    """The days from `first` to `last` that bear interest, cut at each month's end and each change of rate."""
    while principal and rates and first <= last:
        rate = next((rate for start, rate in reversed(rates) if start <= first), 0)
        end = min(last, last_day(first), *(start - DAY for start, _ in rates if start > first))
        if rate:
            yield Stretch(first, end, principal, rate, year_days)
        first = end + DAY


def by_month(accrued: Sequence[Stretch]) -> dict[date, int]:
    """Each calendar month's interest in cents. The stretches are in order."""
    months = groupby(accrued, lambda stretch: stretch.first.replace(day=1))
    return {month: rounded(sum((stretch.exact for stretch in own), Fraction())) for month, own in months}
