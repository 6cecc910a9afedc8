"""The money that a dossier is about: what an exemption would take off, and what a ruling did."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from django.db.models import Sum

from portal.days.models import Run
from portal.filings.calc.hours import Hours
from portal.submissions.calc.assembly import ranges
from settlement.carn.calc.published import has_carn
from settlement.carn.exemptions import ExemptPeriod, at_stake
from settlement.carn.models import CarnDay, CarnShare
from settlement.carn.monthly_bills import accrued
from settlement.force_majeure.models import Dossier, DossierState, Ruling


class Stake(NamedTuple):
    """The area's shares of CARN in the periods that a dossier is about."""

    shares: list[CarnShare]
    unsettled_days: list[date]
    """The days with no published run or imported figures, whose CARN is not known yet."""
    under_carn_rules: bool
    """False if the rules have no CARN on any of the days named, so that no money can be at stake."""

    @property
    def assigned_cents(self) -> int:
        return sum(share.share_cents for share in self.shares)

    @property
    def owed_cents(self) -> int:
        return sum(share.amount_cents for share in self.shares)


class CarnChange(NamedTuple):
    month: date
    amount_cents: int


def spans_of(hours: Iterable[Hours]) -> set[ExemptPeriod]:
    return {ExemptPeriod(day, period, run.constraint, run.direction) for run in hours for day, period in run.each()}


def stake_of(dossier: Dossier) -> Stake:
    """The CARN that a dossier is about, over the periods claimed and any others that CRIE granted."""
    ruling = dossier.rulings.last()
    spans = spans_of([*dossier.hours, *(ruling.hours if ruling else ())])
    days = {day for day in {span.day for span in spans} if has_carn(day)}
    settled = {
        *Run.objects.current().filter(date__in=days).values_list("date", flat=True),
        *CarnDay.objects.filter(day__in=days).values_list("day", flat=True),
    }
    return Stake(at_stake(dossier.area, spans), sorted(days - settled), bool(days) or not spans)


def adjustments_of(ruling: Ruling) -> list[CarnChange]:
    """How a ruling changed what its area owes, in each month whose DTER carries some of the change."""
    lines = accrued().filter(posting__in=ruling.postings.all(), area=ruling.dossier.area).order_by("month")
    return [CarnChange(month, int(cents)) for month, cents in lines.values_list("month").annotate(Sum("amount_cents"))]


def owed_hours(area: str, day: date) -> Sequence[Hours]:
    """The limits and periods of a day for which the area owes CARN: the natural start of a claim."""
    periods: dict[tuple[str, str], set[int]] = {}
    for share in CarnShare.objects.filter(area=area, day=day, amount_cents__gt=0):
        periods.setdefault((share.constraint, share.direction), set()).add(share.period)
    return sorted(Hours(day, first, day, last, *limit) for limit in periods for first, last in ranges(periods[limit]))


def unclaimed_days(area: str, count: int = 5) -> list[tuple[date, int]]:
    """The area's latest days with CARN to pay that none of its dossiers names, each with its amount."""
    dossiers = Dossier.objects.filter(area=area).exclude(state=DossierState.WITHDRAWN)
    claimed = [run for dossier in dossiers for run in dossier.hours]
    owed = CarnShare.objects.filter(area=area, amount_cents__gt=0).order_by("-day").values_list("day")
    days = owed.annotate(Sum("amount_cents"))
    return [(day, int(cents)) for day, cents in days if not any(run.on(day) for run in claimed)][:count]
