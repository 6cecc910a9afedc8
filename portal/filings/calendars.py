"""The holiday calendars as EOR has edited them."""

from datetime import date
from typing import NamedTuple

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.filings.calc.workdays import Calendar, national_holidays
from portal.filings.dockets import record
from portal.filings.models import Deadline, HolidayChange
from portal.filings.parties import calendar_area
from portal.text import Text
from portal.web.locks import exclusively

_ADDED = Text("{day:%d/%m/%Y} is a holiday in {area}.", "El {day:%d/%m/%Y} es feriado en {area}.")
_REMOVED = Text("{day:%d/%m/%Y} is not a holiday in {area}.", "El {day:%d/%m/%Y} no es feriado en {area}.")
_MOVED = Text(
    "The holiday calendar changed: “{label}” is now due on {day:%d/%m/%Y}.",
    "Cambió el calendario de feriados: «{label}» vence ahora el {day:%d/%m/%Y}.",
)


class Holiday(NamedTuple):
    area: str
    date: date
    name: Text
    is_holiday: bool
    is_edited: bool


def calendar_of(party: str) -> Calendar:
    area = calendar_area(party)
    return Calendar(area, dict(HolidayChange.objects.filter(area=area).values_list("date", "is_holiday")))


def holidays_of(area: str, year: int) -> list[Holiday]:
    """A country's holidays in a year: the public ones, even those that EOR took away, and those that it added."""
    days = {day: Holiday(area, day, name, True, False) for day, name in national_holidays(area, year).items()}
    for change in HolidayChange.objects.filter(area=area, date__year=year):
        name = days[change.date].name if change.date in days else Text(change.name, change.name)
        days[change.date] = Holiday(area, change.date, name, change.is_holiday, True)
    return [days[day] for day in sorted(days)]


def set_holiday(area: str, day: date, is_holiday: bool, name: str, user: User) -> None:
    """Make a day a holiday in one country, or take a holiday away.

    Open deadlines are counted again. Those that have ended stay as they were recorded.
    """
    with exclusively("holidays"):
        HolidayChange.objects.filter(area=area, date=day).delete()
        if is_holiday != (day in national_holidays(area, day.year)):
            HolidayChange.objects.create(area=area, date=day, is_holiday=is_holiday, name=name)
        audit(user, "holiday.set", (_ADDED if is_holiday else _REMOVED).format(day=day, area=area))
        _recount(area, user)


def _recount(area: str, user: User) -> None:
    calendar = calendar_of(area)
    for deadline in Deadline.objects.open().select_related("docket"):
        if deadline.working_days is None or calendar_area(deadline.party) != area:
            continue
        due = calendar.after(deadline.counted_from, deadline.working_days)
        if due != deadline.due_on:
            reminders = deadline.reminders if due < clock.today() else 0
            Deadline.objects.open().filter(pk=deadline.pk).update(due_on=due, reminders=reminders)
            text = _MOVED.format(label=Text.from_json(deadline.label), day=due)
            record(deadline.docket, user, "deadline.moved", text, tell=[deadline.party])
