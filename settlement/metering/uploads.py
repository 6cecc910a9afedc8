"""Takes in a file of readings: all of it, or none."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.jobs.files import store
from portal.jobs.queue import enqueue
from portal.market import MARKET_TIME
from portal.problems import refuse_if_any
from portal.progress import Progress
from portal.steps.step import File
from portal.tables import bounds
from portal.tables.faults import Faults
from portal.tables.read_log import expecting_dates
from portal.text import Text
from portal.web.locks import exclusively
from settlement.metering.calc import rules
from settlement.metering.calc.intervals import DayOfReadings, hourly_wh, merged, read_days, repeated_hours
from settlement.metering.file_flags import question
from settlement.metering.models import MeterDay, Point, Upload
from settlement.metering.months import check_returns

values_changed = Signal()
"""Sent with `points` and `first`, inside the transaction, when official values from that day on may have changed."""

_JOB = Text("Readings in {name}", "Lecturas de {name}")
_READING, _STORING = Text("Reading the file", "Leyendo el archivo"), Text("Storing", "Guardando")
_STORED = Text("{count} readings stored from {name}", "{count} lecturas guardadas de {name}")
_TOO_OLD = Text(
    "The file changes {point}'s readings of {day:%d/%m/%Y}, and corrections go back two months at most.",
    "El archivo cambia las lecturas de {point} del {day:%d/%m/%Y}, y solo se corrigen los últimos dos meses.",
)
_LEAVE_OUT = Text("Leave out the days before {limit:%d/%m/%Y}.", "Omita los días anteriores al {limit:%d/%m/%Y}.")


def submit(*, user: User, readings: File, date_order: str = "") -> Upload:
    """Keep a file of readings, and queue the job that takes it in."""
    name, content = readings
    bounds.require_within(len(content), bounds.FILE_BYTES, bounds.BYTES_UNIT, name)
    with transaction.atomic():
        upload = Upload.objects.create(user=user, file=store(content, name))
        title, address = _JOB.format(name=name), upload.get_absolute_url()
        arguments = {"upload_id": upload.pk, "date_order": date_order}
        upload.job = enqueue(f"{__name__}.take_in", title=title, user=user, next_url=address, **arguments)
        upload.save()
    return upload


def take_in(progress: Progress, upload_id: int, date_order: str = "") -> None:
    """An upload's job: read the file, flag what looks like a slip, and store its readings.

    A second run does nothing.
    """
    upload = Upload.objects.get(pk=upload_id)
    points = {point.code: point for point in Point.objects.visible_to(upload.user)}
    progress(0.1, _READING)
    sent_at = upload.at.astimezone(MARKET_TIME).replace(tzinfo=None)
    with expecting_dates(date_order):
        days = read_days(upload.file.read(), upload.file.name, points, sent_at)
    progress(0.6, _STORING)
    with exclusively("metering"):
        if Upload.objects.get(pk=upload_id).summary:
            return
        totals = question(upload, points, days)
        changed = _store(upload, points, days)
        upload.summary = _summary(days) | totals | {"changed_hours": changed}
        upload.save(update_fields=["summary", "flags"])
        audit(upload.user, "readings.stored", _STORED.format(count=upload.summary["readings"], name=upload.file.name))
        reported = [points[code] for code in upload.summary["points"]]
        check_returns(point.area for point in reported)
        values_changed.send(Upload, points=reported, first=min(day.day for day in days))


def _store(upload: Upload, points: Mapping[str, Point], days: Sequence[DayOfReadings]) -> int:
    """Merge the readings into each meter's stored days, and return how many hours had another value before.

    A value more than two months old may not change.
    """
    span = min(day.day for day in days), max(day.day for day in days)
    current = MeterDay.objects.filter(is_current=True, day__range=span, point__in={points[day.point] for day in days})
    before = {(row.point_id, row.meter, row.day): row for row in current}
    faults, limit = Faults(upload.file.name), rules.earliest_correction(clock.today())
    rows, replaced, changed = [], [], 0
    for code, meter, day, readings, row, _ in days:
        if old := before.get((points[code].pk, meter, day)):
            readings = merged(old.readings, readings)
            if [list(reading) for reading in readings] == old.readings:
                continue
            replaced.append(old.pk)
        hours = hourly_wh(readings)
        differing = sum(was not in (None, now) for was, now in zip(old.hourly_wh, hours, strict=True)) if old else 0
        if differing and day < limit:
            faults.add(row, "", _TOO_OLD, _LEAVE_OUT, point=code, day=day, limit=limit)
        changed += differing
        values = {"readings": readings, "hourly_wh": hours, "repeated_hours": repeated_hours(readings)}
        rows.append(MeterDay(point=points[code], meter=meter, day=day, upload=upload, **values))
    refuse_if_any(faults.problems())
    for start in range(0, len(replaced), 5000):
        MeterDay.objects.filter(pk__in=replaced[start : start + 5000]).update(is_current=False)
    MeterDay.objects.bulk_create(rows, batch_size=1000)
    return changed


def _summary(days: Sequence[DayOfReadings]) -> dict[str, Any]:
    readings = [reading for day in days for reading in day.readings]
    dates: list[date] = [day.day for day in days]
    return {
        "points": sorted({day.point for day in days}),
        "first_day": min(dates).isoformat(),
        "last_day": max(dates).isoformat(),
        "intervals": sorted({reading[1] for reading in readings}),
        "readings": len(readings),
        "duplicates": sum(reading[3] > 1 for reading in readings),
        "conflicts": sum(reading[2] is None for reading in readings),
    }
