"""Months, each held as the date of its first day."""

import calendar
from collections.abc import Sequence
from datetime import date


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def last_day(month: date) -> date:
    return month.replace(day=calendar.monthrange(month.year, month.month)[1])


def hours_in(month: date) -> int:
    return 24 * last_day(month).day


def month_name(month: date) -> str:
    return f"{month.year:04}-{month.month:02}"


def month_ranges(months: Sequence[date]) -> str:
    """Sorted months as text, with each unbroken range given by its ends: `2021-01 … 2021-03, 2021-06`."""
    firsts = [month for month in months if add_months(month, -1) not in months]
    lasts = [month for month in months if add_months(month, 1) not in months]
    return ", ".join(" … ".join(map(month_name, sorted({*ends}))) for ends in zip(firsts, lasts, strict=True))
