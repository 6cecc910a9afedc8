"""The official values of the readings on record."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from portal import clock
from portal.market import period_start
from settlement.metering.calc.official import HISTORY, MeterSeries, official_values
from settlement.metering.calc.tables import METERS
from settlement.metering.models import Failure, MeterDay, Point

HOUR = timedelta(hours=1)


def hours_of(point: Point, first: date, last: date) -> pd.DataFrame:
    """A point's official value in each hour of these days, as the table `HOURS`.

    Only hours that have ended, since the point came into service, have a row.
    """
    return hours_of_each([point], first, last)[point]


def hours_of_each(points: Iterable[Point], first: date, last: date) -> dict[Point, pd.DataFrame]:
    """`hours_of` for many points, in two queries."""
    points, days, failures = list(points), defaultdict(list), defaultdict(list)
    stored = MeterDay.objects.filter(point__in=points, is_current=True, day__range=(first - HISTORY, last))
    for pk, *row in stored.values_list("point", "meter", "day", "hourly_wh", "repeated_hours"):
        days[pk].append(row)
    for failure in Failure.objects.filter(point__in=points):
        failures[failure.point_id].append(failure)
    return {point: _hours(days[point.pk], failures[point.pk], max(first, point.since), last) for point in points}


def _hours(days: Iterable[list[Any]], failures: Iterable[Failure], first: date, last: date) -> pd.DataFrame:
    start, history = period_start(first - HISTORY, 0), HISTORY // HOUR
    count = max(history, (last + timedelta(days=1) - (first - HISTORY)) // HOUR)
    meters = {
        meter: MeterSeries(np.full(count, np.nan), np.zeros(count, bool), np.zeros(count, bool)) for meter in METERS
    }
    for meter, day, wh, repeated in days:
        if (offset := (day - (first - HISTORY)) // HOUR) >= 0:
            meters[meter].wh[offset : offset + 24] = np.array(wh, dtype=float)
            meters[meter].repeated[[offset + hour for hour in repeated]] = True
    for failure in failures:
        # An hour that a failure touches at all is not that meter's.
        begin = (failure.started_at - start) // HOUR
        end = -((start - failure.repaired_at) // HOUR) if failure.repaired_at else count
        for meter in METERS if failure.meter == "both" else [failure.meter]:
            meters[meter].failed[max(begin, 0) : max(end, 0)] = True
    ended = (clock.now() - start) // HOUR - history
    return official_values(first, meters["main"], meters["backup"]).head(max(ended, 0))


def owed_hours(hours: pd.DataFrame) -> int:
    """How many hours the OS/OM still owes: those with no sound meter's reading, and no failure of both meters."""
    return int((~hours["source"].isin(METERS) & ~hours["both_failed"]).sum())
