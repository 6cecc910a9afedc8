"""Invented equipment, and invented readings that follow a given flow."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from settlement.metering.calc.tables import METERS

_METER = {"four_wire": True, "bidirectional": True, "remote_reading": True, "external_sync": True}
_MEMORY = {"memory_days": 90, "channels": 16, "clock_offset_s": 2}
_BURDENS = {"accuracy_class": 0.3, "burden_va": 15, "min_burden_va": 5, "max_burden_va": 45}


def sound_equipment(point: str, reviewed_on: date) -> list[dict[str, Any]]:
    """Rows of `EQUIPMENT` that meet annex E."""
    meter = _METER | _MEMORY | {"accuracy_class": 0.2, "reviewed_on": reviewed_on}
    pieces: dict[str, Any] = {
        "main": meter,
        "backup": meter,
        "ct": _BURDENS | {"primary_a": 800, "peak_a": 600},
        "vt": _BURDENS,
    }
    return [
        {"point": point, "role": role, "serial": f"{point}-{number}", "model": "Equipo inventado"} | values
        for number, (role, values) in enumerate(pieces.items(), 1)
    ]


def half_hourly(hourly_kw: Mapping[str, np.ndarray], first: date) -> pd.DataFrame:
    """The table `READINGS` for both meters of each point, from its net delivery in each hour since `first`."""
    random, frames = np.random.default_rng(first.toordinal()), []
    for point, kw in hourly_kw.items():
        times = pd.date_range(first, periods=2 * len(kw) + 1, freq="30min", unit="ms")[1:]
        for meter in METERS:
            kwh = np.round(np.repeat(kw, 2) / 2 * random.uniform(0.9995, 1.0005, len(times)), 1)
            energies = {"delivered_kwh": kwh.clip(min=0), "received_kwh": (-kwh).clip(min=0)}
            frames.append(pd.DataFrame({"point": point, "meter": meter, "time": times} | energies))
    return pd.concat(frames, ignore_index=True)
