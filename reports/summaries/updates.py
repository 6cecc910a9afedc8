"""Keeps the summary tables equal to the current version of every published day."""

from datetime import date
from typing import Any

import pandas as pd

from auctions.predispatch.calc.tables import CONSTRAINTS, PRICES
from portal.days.models import Run
from portal.web.locks import exclusively
from portal.web.schemas import records
from reports.summaries.calc import digest
from reports.summaries.models import (
    OF_A_DAY,
    OF_A_MONTH,
    Congestion,
    CountryHour,
    CountryPrices,
    CountryTrade,
    PathAmounts,
    Periods,
    Tally,
    summed,
)
from reports.summaries.published import PublishedDay
from reports.widgets.calc.spans import month_end

TALLIES: tuple[type[Tally], ...] = (Periods, CountryPrices, PathAmounts, Congestion, CountryTrade)
_LOCK = "summaries"


def on_run_published(sender: Any, run: Run, **others: Any) -> None:
    with exclusively(_LOCK):
        _record(PublishedDay(run))


def rebuild(day: date) -> None:
    """Make a day's summaries again, from the stored files of whichever version is current once the lock is held."""
    with exclusively(_LOCK):
        if published := PublishedDay.current(day):
            _record(published)


def add_up_month(model: type[Tally], month: date) -> None:
    days = model.objects.filter(grain=OF_A_DAY, date__range=(month, month_end(month)))
    _replace(model, OF_A_MONTH, month, summed(days, ("grain", *model.KEYS), model.SUMS))


def _record(day: PublishedDay) -> None:
    hourly = digest.country_prices(day.table(PRICES), day.areas)
    CountryHour.objects.filter(date=day.date).delete()
    CountryHour.objects.bulk_create(CountryHour(date=day.date, **row) for row in records(hourly))
    periods = {"days": 1, "hours": len(day.periods), "congested_hours": day.congestion["period"].nunique()}
    tables = (
        pd.DataFrame([periods]),
        hourly.assign(hours=1).groupby("area", as_index=False).sum(),
        digest.path_amounts(day.charges, day.cuts),
        day.congestion.assign(hours=1),
        digest.trade(day.table(CONSTRAINTS)),
    )
    for model, rows in zip(TALLIES, tables, strict=True):
        _replace(model, OF_A_DAY, day.date, rows)
        add_up_month(model, day.date.replace(day=1))


def _replace(model: type[Tally], grain: str, start: date, rows: pd.DataFrame) -> None:
    model.objects.filter(grain=grain, date=start).delete()
    values = records(rows[[*model.KEYS, *model.SUMS]])
    model.objects.bulk_create(model(grain=grain, date=start, **row) for row in values)
