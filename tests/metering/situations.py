"""Points with sound equipment, and readings sent as files. It is noon on Wednesday 17 March 2021."""

from datetime import date, datetime, timedelta

from portal.jobs.runner import run_waiting
from portal.market import MARKET_TIME
from settlement.metering import register, uploads
from settlement.metering.calc import tables
from settlement.metering.calc.sample import sound_equipment

NOW = datetime(2021, 3, 17, 12, tzinfo=MARKET_TIME)
HEADER = "point,meter,time,delivered_kwh,received_kwh\n"


def at(day, hour=0, minute=0, month=3):
    return datetime(2021, month, day, hour, minute, tzinfo=MARKET_TIME)


def add_point(cast, code, area, node="", since=date(2020, 1, 1)):
    equipment = tables.EQUIPMENT.frame(sound_equipment(code, date(2020, 6, 1)))
    return register.record_tables(
        tables.POINTS.frame([(code, f"Punto {code}", area, node, since)]), equipment, cast.eor
    )


def rows(code, meter, start, hourly_kwh):
    """Half-hourly lines for consecutive hours. A negative energy is received."""
    halves = [kwh / 2 for kwh in hourly_kwh for _ in range(2)]
    return "".join(
        f"{code},{meter},{start + timedelta(minutes=30 * k):%Y-%m-%d %H:%M},{max(kwh, 0)},{max(-kwh, 0)}\n"
        for k, kwh in enumerate(halves, 1)
    )


def send(user, *lines):
    upload = uploads.submit(user=user, readings=("lecturas.csv", (HEADER + "".join(lines)).encode()))
    run_waiting()
    upload.refresh_from_db()
    return upload
