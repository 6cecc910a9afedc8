"""An invented day of El Salvador's records, with a fault at 14:20."""

from datetime import timedelta

import numpy as np
import pandas as pd

from portal import clock
from portal.demo.cast import Cast
from portal.disturbances.models import Disturbance
from portal.quality.assessments import assess_record, assess_scheme, assess_shedding
from portal.quality.calc.records import RECORDS
from portal.quality.steps import TABLES
from portal.tables.write import to_csv
from portal.text import Text

ORDER = 52
STEP = Text("Quality records", "Registros de calidad")

_UNITS = [
    ("DEMO-U1", "droop", 4),
    ("DEMO-U1", "dead_band", 0.03),
    ("DEMO-U1", "under_frequency", 58.4, 12),
    ("DEMO-U1", "under_voltage", 0.6, 0.5),
    ("DEMO-U2", "droop", 7),
    ("DEMO-U2", "dead_band", 0.05),
    ("DEMO-U2", "under_frequency", 58.8, 5),
    ("DEMO-U2", "over_frequency", 62.2, 15),
]


def seed(cast: Cast) -> None:
    for kind, record in _records().items():
        assess_record(user=cast.osom, **{kind: (f"inventado-{kind}.csv", to_csv(RECORDS[kind], record))})
    for kind, rows in _schemes().items():
        assess_scheme(
            user=cast.osom, **{kind: (f"inventado-{kind}.csv", to_csv(TABLES[kind], TABLES[kind].frame(rows)))}
        )
    if reported := Disturbance.objects.visible_to(cast.osom).filter(state="published").first():
        assess_shedding(user=cast.osom, disturbance=reported.code, demand_kw=900_000, lowest_hz=59.05)


def _schemes() -> dict[str, list[tuple[object, ...]]]:
    fault = pd.Timestamp(clock.today()) - timedelta(hours=9, minutes=40)
    relay, rest = (0.94, "27 digital"), (0.08, "Estudio inventado 01", True, True, True, True)
    return {
        "under_voltage": [(1, "28181", 18_000, 0.9, *relay, 3, *rest), (2, "28181", 25_000, 0.87, *relay, 5, *rest)],
        "voltage_events": [(fault, 1, "28181", 0.89, 3.1, 18_000), (fault, 2, "28181", 0.89, 0, 0)],
        "protections": [
            ("DEMO-EPE1", "Sobrecarga hacia Honduras", "generation", "Dispara DEMO-U1", 40_000, True, True, True),
            ("DEMO-EPE2", "Apertura hacia Guatemala", "demand", "Abre dos circuitos", 30_000, False, True, True),
        ],
        "protection_events": [(fault, "DEMO-EPE2", True, True, True, "Informe inventado 07")],
    }


def _records() -> dict[str, pd.DataFrame]:
    time = pd.date_range(clock.today() - timedelta(days=1), periods=288, freq="5min", unit="ms")
    hours, noise = np.arange(288) / 12, np.random.default_rng(1).normal(size=(4, 288))
    fault = np.exp(-np.abs(hours - 14.34) * 6) * (hours > 14.3)
    load = np.sin((hours - 8) * np.pi / 14)
    common = pd.DataFrame({"time": time, "emergency": (hours > 14.4) & (hours < 15)})
    hz = (60 + 0.04 * noise[0] - 0.8 * fault).round(3)
    demand = (850_000 + 150_000 * load).astype(int)
    held = {"primary_kw": 33_000, "secondary_kw": (42_000 + 900 * noise[1] - 25_000 * fault).astype(int)}
    actual = (-120_000 + 5000 * noise[2] - 70_000 * fault).astype(int)
    kv = {node: (231 - sag * load + 0.7 * noise[3] - 22 * fault).round(1) for node, sag in (("28161", 4), ("28181", 8))}
    return {
        "generators": RECORDS["generators"].frame(_UNITS),
        "interchange": common.assign(actual_kw=actual, scheduled_kw=-120_000, hz=hz, bias=-4.0, tolerance_kw=20_000),
        "reserves": common.assign(demand_kw=demand, **held),
        "voltage": pd.concat([common.assign(node=node, kv=values) for node, values in kv.items()]),
        "frequency": common.assign(hz=hz),
    }
