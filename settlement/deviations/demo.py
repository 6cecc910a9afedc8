"""Five ties, readings that follow their schedules, and a posted day with a fault of each kind."""

from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from auctions.dispatch_2002.calc.chain import STATIONS
from auctions.dispatch_2002.models import Dispatch
from portal import clock
from portal.demo.cast import Cast
from portal.tables.schema import Schema
from portal.tables.write import to_csv
from portal.text import Text
from settlement.deviations import drafts, sources
from settlement.deviations.calc import tables
from settlement.deviations.ties import add_tie
from settlement.metering import demo as metering
from settlement.metering.calc.sample import half_hourly

ORDER = 85
STEP = Text("Deviations at the borders", "Desviaciones en las fronteras")

_KM = ((31, 14.6), (94, 26), (22, 75.6), (28, 77), (30, 9.7))
_FEE_CENTS = 25


def seed(cast: Cast) -> None:
    first, points = clock.today() - timedelta(days=metering.LATEST_DAYS), list(metering.ENDS)
    borders = [node for node, station in STATIONS.items() if not station.area]
    for north, south, km, node in zip(points[::2], points[1::2], _KM, borders, strict=True):
        ends: dict[str, Any] = {"north_point": north, "south_point": south, "north_km": km[0], "south_km": km[1]}
        add_tie(user=cast.eor, tie=f"{north[4:]}-{south[4:]}", border_node=node, first_day=first, **ends)
    metering.send(cast, _with_mishaps(_readings(first)), first)
    if Dispatch.objects.filter(day=first).exists():
        faults: dict[Schema, Any] = {
            tables.SEVERE_FAULTS: [(18, 19, "HON", "ELS", 11_800), (18, 19, "HON", "NIC", 12_500)],
            tables.TRANSMISSION_FAULTS: [(10, 11, "RCL-FPACR", 5000)],
        }
        files = {table.name: (table.name, to_csv(table, table.frame(rows))) for table, rows in faults.items()}
        drafts.publish(drafts.draft(user=cast.eor, day=first, fee_cents=_FEE_CENTS, **files), user=cast.eor)


def _readings(first: date) -> pd.DataFrame:
    """Each tie's schedule, give or take a little, less one per cent of losses along the line."""
    ties, random = sources.ties_of(first), np.random.default_rng(0)
    flows = {tie.code: random.normal(0, 900, 24 * metering.LATEST_DAYS) for tie in ties}
    for k in range(metering.LATEST_DAYS):
        for row in sources.schedule_of(sources.published_for(first + timedelta(days=k)), ties).itertuples():
            flows[row.tie][24 * k + row.period] += row.scheduled_kw
    # The first day's faults: Honduras draws more from both sides, and the line to Panama trips.
    flows[ties[1].code][18:20] += 14_000
    flows[ties[2].code][18:20] -= 9000
    flows[ties[4].code][10:12] = flows[ties[4].code][10:12].clip(-5000, 5000)
    delivered: dict[str, np.ndarray] = {}
    for tie in ties:
        kw = flows[tie.code]
        delivered |= {tie.north.code: kw + 0.005 * abs(kw), tie.south.code: -kw + 0.005 * abs(kw)}
    return half_hourly(delivered, first)


def _with_mishaps(readings: pd.DataFrame) -> pd.DataFrame:
    """At Ahuachapán, in the last days: a gap in one meter and then in both, a repeated hour, and a drifting backup."""
    hours = (pd.Timestamp(clock.today()) - readings["time"]) // pd.Timedelta(hours=1)
    here, main = readings["point"] == "ELS-AHU", readings["meter"] == "main"
    readings.loc[here & ~main & hours.between(52, 58), ["delivered_kwh", "received_kwh"]] *= 0.9
    lost = here & (hours.between(80, 82) | (main & (hours.between(105, 110) | (hours < 15))))
    return pd.concat([readings[~lost], readings[here & main & (hours == 30)]]).round(
        {"delivered_kwh": 1, "received_kwh": 1}
    )
