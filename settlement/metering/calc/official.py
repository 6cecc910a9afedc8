"""A point's official hourly value: the main meter's, else the backup's, else the historical estimate (annex E, 6.3)."""

from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portal.exact import divide
from settlement.metering.calc.rules import METER_CLASS

SIMILAR_WEEKS = 4
HISTORY = timedelta(weeks=SIMILAR_WEEKS)
DISAGREEMENT_FLOOR_KWH = 5
"""Near zero flow, a smaller difference says nothing of the meters."""

_WEEK_HOURS = 7 * 24


class MeterSeries(NamedTuple):
    """One meter, hour by hour, from `HISTORY` before the first day wanted."""

    wh: np.ndarray
    """NaN where the hour was not wholly read."""
    failed: np.ndarray
    repeated: np.ndarray


def disagree(main_kwh: Any, backup_kwh: Any) -> Any:
    """Whether the two meters differ by more than two sound ones could, each at the edge of its class."""
    allowed = np.maximum(abs(main_kwh), abs(backup_kwh)) * 2 * METER_CLASS / 100
    return abs(main_kwh - backup_kwh) > np.maximum(allowed, DISAGREEMENT_FLOOR_KWH)


def historical_estimate(measured: np.ndarray) -> np.ndarray:
    """The estimate of each hour: the mean of what was measured at that hour and weekday of the last four weeks.

    `measured` starts `HISTORY` before the first hour that is estimated.
    """
    start = SIMILAR_WEEKS * _WEEK_HOURS
    weeks = np.array([measured[start - k * _WEEK_HOURS : -k * _WEEK_HOURS] for k in range(1, SIMILAR_WEEKS + 1)])
    count = (~np.isnan(weeks)).sum(axis=0)
    return np.where(count > 0, divide(np.nansum(weeks, axis=0), np.maximum(count, 1)), np.nan)


def official_values(first: date, main: MeterSeries, backup: MeterSeries) -> pd.DataFrame:
    """Each hour's official value, its source and its marks, as the table `HOURS`, from `first` to the series' end."""
    main_kwh, backup_kwh = divide(main.wh, 1000), divide(backup.wh, 1000)
    by_main, by_backup = ~np.isnan(main_kwh) & ~main.failed, ~np.isnan(backup_kwh) & ~backup.failed
    measured = np.select([by_main, by_backup], [main_kwh, backup_kwh], np.nan)
    wanted, estimate = slice(SIMILAR_WEEKS * _WEEK_HOURS, None), historical_estimate(measured)
    hours = np.arange(len(estimate))
    sources = [by_main[wanted], by_backup[wanted], ~np.isnan(estimate)]
    return pd.DataFrame(
        {
            "day": [first + timedelta(days=int(k)) for k in hours // 24],
            "period": hours % 24,
            "main_kw": pd.array(main_kwh[wanted], "Int64"),
            "backup_kw": pd.array(backup_kwh[wanted], "Int64"),
            "official_kw": pd.array(np.where(np.isnan(measured[wanted]), estimate, measured[wanted]), "Int64"),
            "source": pd.array(np.select(sources, ["main", "backup", "estimate"], "none"), "str"),
            "gap": np.isnan(main_kwh + backup_kwh)[wanted],
            "duplicate": (main.repeated | backup.repeated)[wanted],
            "disagreement": disagree(main_kwh, backup_kwh)[wanted],
            "both_failed": (main.failed & backup.failed)[wanted],
        }
    )
