"""The month-end deadline for readings (annex E, 4.2.2)."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd

from portal import clock
from portal.filings import deadlines, dockets
from portal.filings.parties import CRIE, EOR
from portal.months import last_day
from portal.text import Text
from portal.web.locks import exclusively
from settlement.metering.calc import rules
from settlement.metering.calc.tables import SOURCES
from settlement.metering.hours import hours_of_each, owed_hours
from settlement.metering.models import MonthReturn, Point

_TITLE = Text("Readings of {month:%m/%Y}, {area}", "Lecturas de {month:%m/%Y}, {area}")
_STEP = Text("Complete the month's readings", "Completar las lecturas del mes")


def standing(points: Iterable[Point], month: date) -> list[dict[str, Any]]:
    """For each point, how many of the month's hours come from each source, and how many are still owed."""

    def counts(hours: pd.DataFrame) -> dict[str, int]:
        by_source = {source: int((hours["source"] == source).sum()) for source in SOURCES}
        return by_source | {"disagreements": int(hours["disagreement"].sum()), "owed": owed_hours(hours)}

    return [{"point": point} | counts(hours) for point, hours in hours_of_each(points, month, last_day(month)).items()]


def open_returns() -> None:
    """Set the deadline for last month's readings, for each OS/OM that had a point in service then."""
    month = rules.months_from(clock.today().replace(day=1), -1)
    opened = MonthReturn.objects.filter(month=month).values("area")
    lacking = Point.objects.filter(since__lte=last_day(month)).exclude(area__in=opened).values_list("area", flat=True)
    if not lacking.exists():
        return
    with exclusively("metering"):
        for area in sorted(set(lacking)):
            docket = dockets.open_docket([area])
            owed = MonthReturn.objects.create(area=area, month=month, docket=docket)
            dockets.name(docket, _TITLE.format(month=month, area=area), owed.get_absolute_url())
            dockets.admit(docket, [EOR, CRIE], dockets.READER)
            deadlines.set_deadline(docket, "readings", area, _STEP, due_on=rules.readings_due(month))
            check_returns([area], at_opening=True)


def check_returns(areas: Iterable[str], *, at_opening: bool = False) -> None:
    """Meet the deadline of each month whose readings are now complete.

    A month that is already complete when its deadline is set (`at_opening`) was on time.
    """
    for owed in MonthReturn.objects.filter(area__in=set(areas), completed_on=None):
        if not any(row["owed"] for row in standing(Point.objects.filter(area=owed.area), owed.month)):
            owed.completed_on = min(clock.today(), rules.readings_due(owed.month)) if at_opening else clock.today()
            owed.save()
            deadlines.meet(owed.docket, "readings", owed.completed_on)
