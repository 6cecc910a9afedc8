"""What each right cost over the published days, so that it can be set against what it earned in those same days."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from portal.exact import rounded
from portal.months import last_day


class RightTerm(NamedTuple):
    """Days on which a right had one holder and one monthly payment."""

    right: str
    holder: str
    first: date
    last: date | None
    payment_cents: int


def costs(terms: Iterable[RightTerm], days: Sequence[date]) -> dict[tuple[str, str], dict[date, int]]:
    """For each right and holder, the cents of each month: its payment, times the part of the month that is in `days`.

    `days` are in order. A month with none of them, or in which the right was not in force, is left out.
    """
    months = {month: last_day(month) for month in sorted({day.replace(day=1) for day in days})}
    exact: dict[tuple[str, str], dict[date, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for term in terms:
        for month, end in months.items():
            first, last = max(term.first, month), min(term.last or end, end)
            if first <= last and (count := bisect_right(days, last) - bisect_left(days, first)):
                exact[term.right, term.holder][month] += Fraction(term.payment_cents * count, end.day)
    return {key: {month: rounded(cents) for month, cents in own.items()} for key, own in exact.items()}
