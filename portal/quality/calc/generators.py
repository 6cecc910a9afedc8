"""A generating unit's droop and dead band, and whether its trips let it ride through what the annex names."""

import math
from typing import NamedTuple

import pandas as pd

from portal.quality.calc.tables import UNIT_FINDINGS

DROOP_PERCENT = 2, 6
DEAD_BAND_HZ = 0.06


class Condition(NamedTuple):
    """A range of frequency (Hz) or voltage (pu) in which a unit must stay connected, and for how long."""

    low: float
    high: float
    seconds: float


_FREQUENCIES = (
    Condition(59.6, 60.2, math.inf),
    Condition(59.0, 60.0, 90),
    Condition(58.5, 62.0, 30),
    Condition(58.0, 62.5, 10),
)
# A unit rides through its nominal voltage indefinitely, which the annex leaves unsaid.
_VOLTAGES = Condition(0.3, 1, 0.175), Condition(0.7, 1, 1.5), Condition(1, 1, math.inf)
TRIPS = {"under_frequency": _FREQUENCIES, "over_frequency": _FREQUENCIES, "under_voltage": _VOLTAGES}


def least_delay(setting: str, threshold: float) -> float:
    """The shortest delay, in seconds, that a trip with this threshold may have. Infinite: no delay will do.

    It is the longest of the conditions to ride through in which the trip would pick up.
    """
    over = setting == "over_frequency"
    return max((c.seconds for c in TRIPS[setting] if (threshold < c.high if over else threshold > c.low)), default=0)


def _finding(setting: str, value: float, delay: float) -> tuple[str, bool]:
    if setting == "droop":
        return "{} – {} %".format(*DROOP_PERCENT), DROOP_PERCENT[0] <= value <= DROOP_PERCENT[1]
    if setting == "dead_band":
        return f"< {DEAD_BAND_HZ} Hz", value < DEAD_BAND_HZ
    least = least_delay(setting, value)
    return "∞" if math.isinf(least) else f"≥ {least:g} s", delay >= least


def generators(record: pd.DataFrame) -> pd.DataFrame:
    """Each setting of each unit, with what the annex requires and whether it complies. Breaches come first."""
    rows = record[["unit", "setting", "value", "delay_s"]].itertuples(index=False, name=None)
    findings = UNIT_FINDINGS.frame((*row, *_finding(*row[1:])) for row in rows)
    return findings.sort_values(["complies", "unit", "setting", "value", "delay_s"]).reset_index(drop=True)
