"""Annex E's requirements on equipment, its dates, and the worth of a meter's error."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

import pandas as pd

from portal.exact import rounded
from portal.months import last_day
from portal.text import Text
from settlement.metering.calc.tables import METERS, ROLES, TRANSFORMERS

METER_CLASS, TRANSFORMER_CLASS = 0.2, 0.3
MEMORY_DAYS, CHANNELS, CLOCK_SECONDS = 60, 10, 60
REPAIR_WORKING_DAYS = 3
OVERSIZED = 2
"""A current transformer is oversized when its primary is rated above this many times the peak load."""

_MISSING = Text("Missing: {role}.", "Falta: {role}.")
_UNLIKE = Text("The two meters are not of the same class.", "Los dos medidores no son de la misma clase.")
_ABOUT = Text("{role} {serial}: {text}", "{role} {serial}: {text}")
_CLASS = Text("its class is worse than {limit}.", "su clase es peor que {limit}.")
_NO_BURDEN = Text("its burden or its rated range is not given.", "no consta su carga o su rango nominal.")
_BURDEN = Text("its burden is outside its rated range.", "su carga está fuera de su rango nominal.")
_OVERSIZED = Text("its primary is oversized for the peak load.", "su primario está sobredimensionado.")
_WIRING = Text("it is not three-phase and four-wire.", "no es trifásico tetrafilar.")
_ONE_WAY = Text("it is not bidirectional.", "no es bidireccional.")
_LOCAL = Text("it cannot be read remotely.", "no admite lectura remota.")
_NO_SYNC = Text("its clock has no external synchronisation.", "su reloj no tiene sincronización externa.")
_MEMORY = Text("it does not keep 60 days of 10 channels.", "no guarda 60 días de 10 canales.")
_CLOCK = Text("its clock is more than a minute out.", "su reloj se desvía más de un minuto.")
_REVIEW = Text("it has had no review in two years.", "no se ha revisado en dos años.")


class Finding(NamedTuple):
    """One way in which a point's equipment falls short of annex E."""

    section: str
    """The section of annex E that it breaks."""
    text: Text


def months_from(day: date, months: int) -> date:
    """The same day of another month, or that month's last."""
    return (pd.Timestamp(day) + pd.DateOffset(months=months)).date()


def review_due(reviewed_on: date) -> date:
    return months_from(reviewed_on, 24)


def readings_due(month: date) -> date:
    """The deadline for a month's readings: two days, working or not, after it ends (4.2.2)."""
    return last_day(month) + timedelta(days=2)


def earliest_correction(found_on: date) -> date:
    """The first day whose values may still be corrected: two calendar months back (5.1.1)."""
    return months_from(found_on, -2)


def is_inaccurate(error_percent: float) -> bool:
    """Whether a meter with this error stops being official (6.3).

    It is judged against the required class, even if the meter is of a better one (5.1.2).
    """
    return abs(error_percent) > METER_CLASS


def class_error(roles: Collection[str]) -> float:
    """The theoretical error of a measurement with no calculation report: the sum of its elements' required classes."""
    return round(METER_CLASS + TRANSFORMER_CLASS * sum(role in roles for role in TRANSFORMERS), 6)


def excess_kwh(measured_kwh: int, error_percent: float) -> int:
    """What a meter that reads this much too high has added to the true energy."""
    error = Fraction(str(error_percent))
    return rounded(measured_kwh * error / (100 + error))


def findings(equipment: Sequence[Any], today: date) -> list[Finding]:
    """Where a point's equipment, as rows of its table, falls short of the annex."""
    present = {piece.role for piece in equipment}
    found = [Finding("2.1.2", _MISSING.format(role=name)) for role, name in ROLES.items() if role not in present]
    if len({piece.accuracy_class for piece in equipment if piece.role in METERS}) > 1:
        found.append(Finding("2.1.2", _UNLIKE))
    for piece in equipment:
        tests = _meter_tests(piece, today) if piece.role in METERS else _transformer_tests(piece)
        found += [
            Finding(section, _ABOUT.format(role=ROLES[piece.role], serial=piece.serial, text=text))
            for section, fails, text in tests
            if fails
        ]
    return found


def _meter_tests(meter: Any, today: date) -> Iterator[tuple[str, bool, Text]]:
    yield "2.1.1", not meter.four_wire, _WIRING
    yield "2.1.4", not meter.bidirectional, _ONE_WAY
    yield "2.1.5", meter.accuracy_class > METER_CLASS, _CLASS.format(limit=METER_CLASS)
    yield "2.2.3", not meter.remote_reading, _LOCAL
    yield "2.2.4", not meter.external_sync, _NO_SYNC
    yield "2.3.1", (meter.memory_days or 0) < MEMORY_DAYS or (meter.channels or 0) < CHANNELS, _MEMORY
    yield "3.1", abs(meter.clock_offset_s or 0) > CLOCK_SECONDS, _CLOCK
    yield "6.5", meter.reviewed_on is None or review_due(meter.reviewed_on) < today, _REVIEW


def _transformer_tests(piece: Any) -> Iterator[tuple[str, bool, Text]]:
    yield "2.1.5", piece.accuracy_class > TRANSFORMER_CLASS, _CLASS.format(limit=TRANSFORMER_CLASS)
    if piece.burden_va is None or piece.max_burden_va is None:
        yield "2.1.6", True, _NO_BURDEN
    else:
        yield "2.1.7", not (piece.min_burden_va or 0) <= piece.burden_va <= piece.max_burden_va, _BURDEN
    yield "2.1.8", bool(piece.peak_a) and (piece.primary_a or 0) > OVERSIZED * piece.peak_a, _OVERSIZED
