"""Reserves against the regional minimums and each country's own parameters. An emergency requires none."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from portal.quality.calc.bands import Band, judged

REGIONAL_PERCENT = {"spinning": 7, "secondary": 4, "primary": 3}
_NATIONAL_PERCENT: dict[str, dict[str, float]] = {
    "ELS": {"primary": 3, "secondary": 4},
    "HON": {"joint": 5},
    "NIC": {"primary": 2.5, "secondary": 2.5},
    "PAN": {"primary": 5, "secondary": 2.5},
}


def national_percent(area: str, record: pd.DataFrame) -> Mapping[str, ArrayLike]:
    """The least reserves that a country's own rules require, in percent of demand.

    `joint` is the primary and the secondary reserve together.
    """
    if area == "CRI":
        return {"joint": np.where(record["peak"], 10, 15)}
    if area == "GUA":
        # The annex gives Guatemala's secondary reserve as these figures less the primary, so they bind the sum.
        hour = record["time"].dt.hour
        return {"primary": 3, "joint": np.select([hour.between(5, 17), hour.between(18, 21)], [6, 5], 7)}
    return _NATIONAL_PERCENT[area]


def reserves(record: pd.DataFrame, area: str) -> pd.DataFrame:
    """Judge the reserves held, in percent of demand, with a series for each requirement, such as `regional_primary`."""
    joint = record["primary_kw"] + record["secondary_kw"]
    held = record.assign(joint_kw=joint, spinning_kw=record["spinning_kw"].fillna(joint))
    samples = [
        judged(f"{scope}_{reserve}", record, 100 * held[f"{reserve}_kw"] / held["demand_kw"], Band(least), Band())
        for scope, required in (("regional", REGIONAL_PERCENT), ("national", national_percent(area, record)))
        for reserve, least in required.items()
    ]
    return pd.concat(samples, ignore_index=True).astype({"low": float})
