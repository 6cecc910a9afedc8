"""From a file's rows to each meter's days of readings, in whole Wh."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from portal.problems import Problem, refuse_if_any
from portal.tables.consistency import Checked
from portal.tables.read import read_sound_rows
from portal.tables.read_log import expecting_dates, note
from portal.text import Text
from settlement.metering.calc.rules import CLOCK_SECONDS, earliest_correction
from settlement.metering.calc.tables import READINGS, as_registered

USUAL_MINUTES = 30
"""EOR's interval (2.3.1), taken for a meter that has a single reading in the file."""

Reading = Sequence[Any]
"""One interval: the minute of the day at which it ends, its minutes, its net Wh, and how many times the file gave it.

The Wh are None if those copies differ.
"""

_METER, _DAY_MINUTES, _EPOCH = ["point", "meter"], 24 * 60, date(1970, 1, 1)
_MINUTE = 60_000
_DIVISORS = np.array([1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60])
_NOTHING = Text("The file has no readings.", "El archivo no tiene lecturas.")
_FILL = Text("Fill in delivered_kwh, received_kwh or both.", "Llene «Entregada (kWh)», «Recibida (kWh)» o ambas.")
_NOT_YOURS = Text("«{point}» is not one of your SIMEC points.", "«{point}» no es uno de sus puntos del SIMEC.")
_ASK_EOR = Text("Correct the code, or ask EOR to register it.", "Corrija el código o pida al EOR que lo registre.")
_FUTURE = Text("The interval has not ended yet.", "El intervalo aún no ha terminado.")
_CHECK_DATE = Text(
    "Check the time, which is in UTC−6, and state the order of the dates if the month comes first.",
    "Revise la hora, que es UTC−6, e indique el orden de las fechas si el mes va primero.",
)
_NO_DIVISOR = Text(
    "Intervals of {length} minutes do not divide the hour.", "Los intervalos de {length} minutos no dividen la hora."
)
_OFF_GRID = Text(
    "{time:%H:%M:%S} is not the end of an interval of {length} minutes. A clock may drift by less than a minute, "
    "and less than a quarter of the interval.",
    "Las {time:%H:%M:%S} no son el fin de un intervalo de {length} minutos. Un reloj puede desviarse menos de un "
    "minuto, y menos de un cuarto del intervalo.",
)
_DRIFTED = Text(
    "{count} times were up to {seconds:g} s from the end of their interval, and were taken for it.",
    "{count} marcas de tiempo distaban hasta {seconds:g} s del fin de su intervalo, y se tomaron por este.",
)
_SET_CLOCK = Text("Check the meter's clock.", "Revise el reloj del medidor.")
_OVERLAP = Text("The interval overlaps another of this meter.", "El intervalo se traslapa con otro de este medidor.")
_GIVE_MINUTES = Text(
    "Correct the time, or give each row's interval in the column «minutes».",
    "Corrija la hora, o indique el intervalo de cada fila en la columna «Intervalo (minutos)».",
)


class DayOfReadings(NamedTuple):
    """One meter's readings of one day, as a file gave them."""

    point: str
    meter: str
    day: date
    readings: list[Reading]
    row: int
    """The row of the file at which the day starts."""
    rows: Sequence[int] = ()
    """The row of the file that each reading came from."""


def read_days(content: bytes, name: str, points: Collection[str], now: datetime) -> list[DayOfReadings]:
    """Read and check a file of readings, and group them by meter and day. Raises `BadInput`.

    `points` are those that the sender may report; `now` is in market time, with no zone.
    """
    with expecting_dates(span=(earliest_correction(now.date()), now.date())):
        frame, problems = read_sound_rows(READINGS, content, name)
    frame["point"] = as_registered(frame["point"], points)
    checked, stamp = Checked(frame, READINGS.name), frame["time"].astype("int64")
    length = frame["minutes"].fillna(_commonest_spacing(frame.assign(stamp=stamp))).astype("int64")
    end = (stamp + length * _MINUTE // 2) // (length * _MINUTE) * length
    drift = (stamp - end * _MINUTE).abs()
    rows = frame.assign(end=end, length=length, row=frame.index).sort_values([*_METER, "end", "length"])
    divides, aligned = 60 % length == 0, (drift < CLOCK_SECONDS * 1000) & (4 * drift < length * _MINUTE)
    checked.flag(~frame["point"].isin(points) & ~frame.duplicated("point"), "point", _NOT_YOURS, _ASK_EOR)
    checked.flag(frame["time"] > now + timedelta(seconds=CLOCK_SECONDS - 1), "time", _FUTURE, _CHECK_DATE)
    checked.flag(~divides, "time", _NO_DIVISOR, _GIVE_MINUTES, length=length)
    checked.flag(divides & ~aligned, "time", _OFF_GRID, _GIVE_MINUTES, length=length)
    checked.flag(
        divides & aligned & _overlaps(rows[(divides & aligned)[rows.index]], frame.index),
        "time",
        _OVERLAP,
        _GIVE_MINUTES,
    )
    rows = rows[rows["delivered_kwh"].notna() | rows["received_kwh"].notna()]
    refuse_if_any([*problems, *checked.problems()] or [Problem(_NOTHING, _FILL, name)] * rows.empty)
    if drift.any():
        cause = _DRIFTED.format(count=int((drift > 0).sum()), seconds=drift.max() / 1000)
        note(Problem(cause, _SET_CLOCK, name))
    return list(_days(rows))


def _commonest_spacing(frame: pd.DataFrame) -> pd.Series:
    """For each row, the minutes that most often lie between its meter's readings.

    If the meter's clock drifts, a gap that is nearly an interval counts as one.
    """

    def spacing(stamps: pd.Series) -> int:
        gaps = np.diff(np.unique(stamps)) / _MINUTE
        if (stamps % _MINUTE).any():
            nearest = _DIVISORS[np.searchsorted((_DIVISORS[1:] + _DIVISORS[:-1]) / 2, gaps)]
            gaps = np.where(abs(gaps - nearest) < np.minimum(2 * CLOCK_SECONDS / 60, nearest / 2), nearest, gaps)
        minutes, counts = np.unique(np.rint(gaps[gaps > 0.5]), return_counts=True)
        return int(minutes[counts.argmax()]) if len(minutes) else USUAL_MINUTES

    return frame.groupby(_METER)["stamp"].transform(spacing)


def _overlaps(rows: pd.DataFrame, index: pd.Index) -> pd.Series:
    """Which rows overlap their meter's previous interval, other than as a copy of it."""
    before = rows.groupby(_METER)[["end", "length"]].shift()
    is_copy = (before["end"] == rows["end"]) & (before["length"] == rows["length"])
    return ((rows["end"] - rows["length"] < before["end"]) & ~is_copy).reindex(index, fill_value=False)


def _days(rows: pd.DataFrame) -> Iterator[DayOfReadings]:
    delivered, received = (np.rint(rows[name].fillna(0) * 1000) for name in ("delivered_kwh", "received_kwh"))
    grouped = rows.assign(wh=(delivered - received).astype("int64")).groupby([*_METER, "end", "length"], as_index=False)
    found = grouped.agg(low=("wh", "min"), high=("wh", "max"), copies=("wh", "size"), row=("row", "min"))
    found["day"] = (found["end"] - 1) // _DAY_MINUTES
    wh = found["low"].astype(object).where(found["low"] == found["high"], None)
    columns = (found["end"] - found["day"] * _DAY_MINUTES, found["length"], wh, found["copies"])
    readings: list[Reading] = list(zip(*(column.tolist() for column in columns), strict=True))
    places = found["row"].tolist()
    starts = found.drop_duplicates([*_METER, "day"])
    for start, stop in zip(starts.itertuples(), [*starts.index[1:], len(found)], strict=True):
        day = _EPOCH + timedelta(days=start.day)
        yield DayOfReadings(
            start.point, start.meter, day, readings[start.Index : stop], start.row, places[start.Index : stop]
        )


def merged(old: Sequence[Reading], new: Sequence[Reading]) -> list[Reading]:
    """A day's readings after a later file: it replaces whatever it overlaps. Both are in order of time."""
    ends = [reading[0] for reading in new]

    def is_replaced(end: int, minutes: int) -> bool:
        place = bisect_right(ends, end - minutes)
        return place < len(new) and new[place][0] - new[place][1] < end

    return sorted([*(reading for reading in old if not is_replaced(*reading[:2])), *new], key=lambda r: r[0])


def hourly_wh(readings: Sequence[Reading]) -> list[int | None]:
    """Each hour's energy, or None unless sound readings fill it."""
    minutes, energy = [0] * 24, [0] * 24
    for end, length, wh, _ in readings:
        if wh is not None:
            minutes[(end - 1) // 60] += length
            energy[(end - 1) // 60] += wh
    return [wh if filled == 60 else None for wh, filled in zip(energy, minutes, strict=True)]


def repeated_hours(readings: Sequence[Reading]) -> list[int]:
    """The hours in which the file gave some interval more than once."""
    return sorted({(end - 1) // 60 for end, _, _, copies in readings if copies > 1})
