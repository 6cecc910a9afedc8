"""Arithmetic on ranges of days. Both ends are inclusive, and `date.max` stands for no end."""

from collections.abc import Iterable
from datetime import date, timedelta

DAY = timedelta(days=1)
Span = tuple[date, date]


def overlap(one: Span, other: Span) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def uncovered(span: Span, covers: Iterable[Span]) -> list[Span]:
    """The parts of a span that none of the covers reaches, in order."""
    first, last = span
    gaps = []
    for start, end in sorted(covers):
        if not overlap((first, last), (start, end)):
            continue
        if start > first:
            gaps.append((first, start - DAY))
        if end >= last:
            return gaps
        first = end + DAY
    return [*gaps, (first, last)]
