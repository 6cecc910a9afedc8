"""Ten invented points with a fortnight of readings, a rejected meter and its correction, and matters left open."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from portal import clock
from portal.demo.cast import Cast
from portal.demo.jobs import run_now
from portal.market import period_start
from portal.sample.grid import LOAD_SHAPE
from portal.tables.write import to_csv
from portal.text import Text
from settlement.metering import class_errors, corrections, failures, interventions, register, uploads
from settlement.metering.calc import sample, tables
from settlement.metering.models import Point

ORDER = 50
STEP = Text("Meters and their readings", "Medidores y sus lecturas")

ENDS = {
    "GUA-MOY": ("Moyuta hacia Ahuachapán", "1126"),
    "ELS-AHU": ("Ahuachapán hacia Moyuta", "28161"),
    "ELS-15S": ("15 de Septiembre hacia Nueva Nacaome", "28181"),
    "HON-NNC": ("Nueva Nacaome hacia 15 de Septiembre", "3211"),
    "HON-PRD": ("Prados hacia León", "3310"),
    "NIC-LNI": ("León hacia Prados", "4403"),
    "NIC-AMY": ("Amayo hacia Liberia", "4750"),
    "CRI-LIB": ("Liberia hacia Amayo", "50000"),
    "CRI-RCL": ("Río Claro hacia Progreso", "56050"),
    "PAN-PRO": ("Progreso hacia Río Claro", "6014"),
}
"""The northern and then the southern end of five ties of the sample network."""

LATEST_DAYS = 8
"""The readings of this many last days are made by the demo's deviations, so that they follow the schedules."""

_DAYS, _AUDITOR = 14, "Auditora ficticia, S. A."


def seed(cast: Cast) -> None:
    today = clock.today()
    first = today - timedelta(days=LATEST_DAYS + _DAYS)
    points = [(code, f"{name} (inventado)", code[:3], node, first) for code, (name, node) in ENDS.items()]
    rows = {row["serial"]: row for code in ENDS for row in sample.sound_equipment(code, today - timedelta(days=300))}
    rows["ELS-15S-2"] |= {"reviewed_on": today - timedelta(days=700), "clock_offset_s": 84}
    rows["HON-PRD-3"] |= {"burden_va": 52}
    register.record_tables(tables.POINTS.frame(points), tables.EQUIPMENT.frame(rows.values()), cast.eor)
    shape = np.tile(LOAD_SHAPE, _DAYS) * 1100.0
    send(cast, sample.half_hourly({code: shape * (-0.99 if k % 2 else 1) for k, code in enumerate(ENDS)}, first), first)
    point = {row.code: row for row in Point.objects.all()}
    day = today - timedelta(days=LATEST_DAYS + 2)
    class_errors.record_report(
        point["NIC-AMY"], user=cast.eor, since=first, class_error_percent=0.47, reference="MC-NIC-AMY (inventada)"
    )
    audit = failures.record_audit(
        point["NIC-AMY"], user=cast.eor, meter="main", day=day, auditor=_AUDITOR, error_percent=0.65
    )
    corrections.correct(audit.failure, user=cast.eor, first_day=first, counterpart="CRI", price_cents=7200)
    failures.report(point["ELS-AHU"], user=cast.osom, meter="main", started_at=period_start(today, -15))
    interventions.request(
        point["ELS-15S"],
        user=cast.osom,
        purpose="review",
        description="Caso inventado: revisión bienal y ajuste del reloj del medidor de respaldo.",
        planned_on=today + timedelta(days=12),
        auditor=_AUDITOR,
    )


def send(cast: Cast, readings: pd.DataFrame, first: date) -> None:
    content = to_csv(tables.READINGS, readings)
    uploads.submit(user=cast.eor, readings=(f"inventado-lecturas-{first}.csv", content))
    run_now()
