"""A month's check of its meter readings, and of the measurement errors that EOR has still to value."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from portal.market import AREA_NAMES, period_start
from portal.months import add_months, last_day, month_name
from portal.text import Text
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, joined
from settlement.metering.models import Failure, MeterDay, Point
from settlement.metering.months import standing

ORDER = 40

_TITLE = Text("Metering points fully read", "Puntos con sus lecturas")
_NEVER = Text("No meter reading has ever been uploaded.", "Nunca se ha cargado una lectura de medidor.")
_OWED = Text("Hours of meter readings are still owed: {areas}.", "Aún faltan horas de lecturas de medidores: {areas}.")
_HOURS = Text("{area}, {hours:,}", "{area}, {hours:,}")
_ASK = Text("Ask each OS/OM for them.", "Pídalas a cada OS/OM.")
_NOT_VALUED = Text("Measurement errors not yet valued: {count}.", "Errores de medición aún sin valorar: {count}.")
_VALUE = Text("Value each one on its failure's page.", "Valore cada uno en la página de su falla.")


def checks(month: date) -> Iterator[ClosingCheck]:
    """It names areas and not points, as every participant reads the statement."""
    points = standing(Point.objects.filter(since__lte=last_day(month)), month)
    owed: Counter[str] = Counter()
    for row in points:
        owed[row["point"].area] += row["owed"]
    gaps = []
    if not MeterDay.objects.exists():
        gaps.append(Gap("readings", CheckEffect.WARNS, _NEVER))
    elif areas := [_HOURS.format(area=name, hours=owed[area]) for area, name in AREA_NAMES.items() if owed[area]]:
        gaps.append(Gap("readings", CheckEffect.NEEDS_REASON, _OWED.format(areas=joined(areas, "; ")), _ASK))
    errors = Failure.objects.filter(is_error=True, started_at__lt=period_start(add_months(month, 1), 0))
    if count := errors.filter(corrections=None).count():
        gaps.append(Gap("measurement_errors", CheckEffect.NEEDS_REASON, _NOT_VALUED.format(count=count), _VALUE))
    page = f"{reverse('metering:month')}?month={month_name(month)}"
    yield ClosingCheck("readings", _TITLE, len(points), sum(not row["owed"] for row in points), gaps, page)
