"""The official values of the readings on record."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from portal import clock
from portal.market import period_start
from settlement.metering.models import Point
from settlement.metering.official import HISTORY, Series, official_values
from settlement.metering.tables import METERS

HOUR = timedelta(hours=1)


def hours_of(point: Point, first: date, last: date) -> pd.DataFrame:
    """The table `HOURS` for the hours of these days that have ended, since the point came into service."""
    first = max(first, point.since)
    start, history = period_start(first - HISTORY, 0), HISTORY // HOUR
    count = max(history, (last + timedelta(days=1) - (first - HISTORY)) // HOUR)
    meters = {meter: Series(np.full(count, np.nan), np.zeros(count, bool), np.zeros(count, bool)) for meter in METERS}
    stored = point.days.filter(is_current=True, day__range=(first - HISTORY, last))
    for meter, day, wh, repeated in stored.values_list("meter", "day", "hourly_wh", "repeated_hours"):
        offset = (day - (first - HISTORY)) // HOUR
        meters[meter].wh[offset : offset + 24] = np.array(wh, dtype=float)
        meters[meter].repeated[[offset + hour for hour in repeated]] = True
    for failure in point.failures.all():
        # An hour that a failure touches at all is not that meter's.
        begin = (failure.started_at - start) // HOUR
        end = -((start - failure.repaired_at) // HOUR) if failure.repaired_at else count
        for meter in METERS if failure.meter == "both" else [failure.meter]:
            meters[meter].failed[max(begin, 0) : max(end, 0)] = True
    ended = (clock.now() - start) // HOUR - history
    return official_values(first, meters["main"], meters["backup"]).head(max(ended, 0))


def owed_hours(hours: pd.DataFrame) -> int:
    """Those with no reading from a sound meter, and no failure of both on record to explain it."""
    return int((~hours["source"].isin(METERS) & ~hours["both_failed"]).sum())
