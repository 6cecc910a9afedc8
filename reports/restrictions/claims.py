"""What an OS/OM could claim force majeure for, on days with no CARN in force."""

from datetime import date

from django.db.models import F, Sum

from portal.filings.calc.hours import Hours
from portal.submissions.calc.assembly import ranges
from reports.restrictions.models import INDICATIVE, AreaCosts, LimitCost
from reports.summaries.models import OF_A_DAY
from settlement.force_majeure.models import Dossier, DossierState


def attributed_hours(area: str, day: date) -> list[Hours]:
    """The limits and periods of a day whose indicative figures are put down to the area."""
    periods: dict[tuple[str, str], set[int]] = {}
    for cost in LimitCost.objects.filter(area=area, day=day, standing=INDICATIVE):
        periods.setdefault((cost.constraint, cost.direction), set()).add(cost.period)
    return sorted(Hours(day, first, day, last, *limit) for limit in periods for first, last in ranges(periods[limit]))


def unclaimed_days(area: str, count: int = 5) -> list[tuple[date, int, int]]:
    """The area's latest such days that none of its dossiers names, each with its indicative CARN and its costs."""
    dossiers = Dossier.objects.filter(area=area).exclude(state=DossierState.WITHDRAWN)
    claimed = [run for dossier in dossiers for run in dossier.hours]
    own = AreaCosts.objects.filter(grain=OF_A_DAY, area=area, standing=INDICATIVE).order_by("-date").values_list("date")
    days = own.annotate(carn=Sum("carn_cents"), cost=Sum(F("refunds_cents") + F("deficit_cents")))
    return [(day, int(carn), int(cost)) for day, carn, cost in days if not any(run.on(day) for run in claimed)][:count]
