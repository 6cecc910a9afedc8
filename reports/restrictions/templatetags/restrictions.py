"""The indicative figures that a force-majeure dossier or one of EOR's measures is about, for its own page."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django import template

from reports.restrictions.claims import unclaimed_days
from reports.restrictions.models import INDICATIVE, LimitCost
from settlement.carn.accrual import covers
from settlement.carn.exemptions import ExemptPeriod
from settlement.emergencies.models import Measure, MeasureKind
from settlement.force_majeure.amounts import spans_of
from settlement.force_majeure.models import Dossier

register = template.Library()


@register.inclusion_tag("restrictions/concerned.html")
def costs_of_dossier(dossier: Dossier) -> dict[str, Any]:
    """Over the periods claimed, and any others that CRIE granted."""
    ruling = dossier.rulings.last()
    return _concerned(spans_of([*dossier.hours, *(ruling.hours if ruling else ())]), dossier.area)


@register.inclusion_tag("restrictions/concerned.html")
def costs_of_measure(measure: Measure) -> dict[str, Any]:
    """An ordered limit concerns that limit alone, and the other kinds their whole periods."""
    spans = spans_of([measure.hours])
    if measure.kind != MeasureKind.ORDERED_LIMIT:
        spans = {ExemptPeriod(span.day, span.period) for span in spans}
    return _concerned(spans, "")


@register.inclusion_tag("restrictions/unclaimed.html")
def unclaimed_restrictions(area: str) -> dict[str, Any]:
    return {"area": area, "days": unclaimed_days(area) if area else []}


def _concerned(spans: Iterable[ExemptPeriod], area: str) -> dict[str, Any]:
    by_hour = defaultdict(list)
    for span in spans:
        by_hour[span.day, span.period].append(span)
    rows = LimitCost.objects.filter(day__in={day for day, _ in by_hour}).exclude(area="")
    costs = [cost for cost in rows if any(covers(span, area, cost) for span in by_hour[cost.day, cost.period])]
    standing = [cost for cost in costs if cost.standing == INDICATIVE]
    return {
        "costs": costs,
        "carn": [sum(cost.carn_cents for cost in some) for some in (costs, standing)],
        "cost": [sum(cost.refunds_cents + cost.deficit_cents for cost in some) for some in (costs, standing)],
    }
