"""Judges samples against a normal and an emergency band, and gathers those outside into excursions."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portal.quality.calc.tables import BEYOND, EXCURSIONS, NORMAL, OUTSIDE, TOLERATED


class Band(NamedTuple):
    """The range in which a quantity should stay, both limits included.

    Each limit is a number, or one for each sample; NaN is no limit.
    """

    low: Any = np.nan
    high: Any = np.nan

    def excludes(self, values: pd.Series) -> pd.Series:
        return (values < self.low) | (values > self.high)


VOLTAGE_PERCENT = Band(95, 105), Band(90, 110)
FREQUENCY_HZ = Band(59.7, 60.2), Band(59.4, 60.6)


def judged(series: Any, record: pd.DataFrame, values: pd.Series, normal: Band, emergency: Band) -> pd.DataFrame:
    """Each sample with its finding: normal, tolerated in an emergency, outside the normal band, or beyond both.

    The result is a `tables.SAMPLES`. The record gives each sample's `time` and, if it has the column, its `emergency`.
    """
    values = values.astype(float).round(6)
    outside, declared = normal.excludes(values), record.get("emergency", False)
    band = np.select([emergency.excludes(values), outside & declared, outside], [BEYOND, TOLERATED, OUTSIDE], NORMAL)
    columns = {"series": series, "time": record["time"], "value": values, **normal._asdict(), "band": band}
    return pd.DataFrame(columns).sort_values(["series", "time"]).reset_index(drop=True)


def voltage(record: pd.DataFrame) -> pd.DataFrame:
    """Judge voltage samples, in percent of each node's nominal voltage."""
    return judged(record["node"], record, 100 * record["kv"] / record["nominal_kv"], *VOLTAGE_PERCENT)


def frequency(record: pd.DataFrame) -> pd.DataFrame:
    return judged("frequency", record, record["hz"], *FREQUENCY_HZ)


def control_error(record: pd.DataFrame) -> pd.DataFrame:
    """Judge the area control error (ACE), in MW, against the agreed tolerance.

    ACE is actual less scheduled export, plus the bias times the frequency's excess over 60 Hz.
    """
    error = (record["actual_kw"] - record["scheduled_kw"]) / 1000 + 10 * record["bias"].abs() * (record["hz"] - 60)
    tolerance = record["tolerance_kw"].astype(float) / 1000
    return judged("ace", record, error, Band(-tolerance, tolerance), Band())


def excursions(samples: pd.DataFrame) -> pd.DataFrame:
    """A row for each time that a series left its normal band, with its first, last and worst samples.

    An excursion is consecutive samples on one side of the band that have the same finding.
    """
    below = samples["value"] < samples["low"]
    state = samples[["series", "band"]].assign(below=below)
    limit = samples["low"].where(below, samples["high"])
    runs = samples.assign(limit=limit, run=state.ne(state.shift()).any(axis=1).cumsum())[samples["band"] != NORMAL]
    if runs.empty:
        return EXCURSIONS.frame()
    worst = runs.loc[(runs["value"] - runs["limit"]).abs().groupby(runs["run"]).idxmax()].set_index("run")
    spans = runs.groupby("run")["time"].agg(first="min", last="max", samples="size")
    found = spans.join(worst).assign(worst=worst["value"], complies=worst["band"] == TOLERATED)
    return found.sort_values(["first", "series"])[EXCURSIONS.fields].reset_index(drop=True)
