"""Months, each held as the date of its first day."""

import calendar
from datetime import date


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def hours_in(month: date) -> int:
    return 24 * calendar.monthrange(month.year, month.month)[1]


def month_name(month: date) -> str:
    return f"{month.year:04}-{month.month:02}"
