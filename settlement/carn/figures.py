"""The CARN's monthly and half-year figures, and the hours of the correction, as tables."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date

import pandas as pd
from django.db.models import Sum

from portal.exact import divide
from portal.market import AREAS
from portal.problems import Refused
from portal.text import Text
from settlement.carn.calc.billing import HalfYear, instalments
from settlement.carn.calc.correction import HOURS, worksheet
from settlement.carn.calc.monthly import COMPLEMENTARY, INSTALMENTS, TOTALS
from settlement.carn.models import CarnDay, CarnHour, CarnShare
from settlement.carn.monthly_bills import billable_totals
from settlement.ledger.calc.entries import Concept, Holder
from settlement.ledger.models import Amounts

_PARTS = (Concept.CC_INTERCONNECTOR, Concept.CC_NON_INTERCONNECTOR, Concept.CARN_INSTALMENT, Concept.CARN_CREDIT)
_NO_RENT = Text(
    "The figures imported for {day}, period {period}, lack the rent or the CMORC. EOR must import both.",
    "Las cifras importadas del {day:%d/%m/%Y}, periodo {period}, no traen la renta o el CMORC. "
    "El EOR debe importarlas de nuevo con ambos.",
)
_NO_RIGHTS = Text(
    "The rights allocated on {day} are not known: give their MW.",
    "No se conocen los derechos asignados el {day:%d/%m/%Y}: indique sus MW.",
)


def half_years() -> list[HalfYear]:
    return sorted({HalfYear.of(day) for day in CarnDay.objects.values_list("day", flat=True)})


def _hourly_shares(first: date, last: date, **only: str) -> list[tuple[date, int, str, int, int]]:
    shares = CarnShare.objects.filter(day__range=(first, last), share_cents__gt=0, **only).order_by("day", "period")
    sums = shares.values_list("day", "period", "area").annotate(Sum("share_cents"), Sum("amount_cents"))
    return [(day, period, area, int(share), int(owed)) for day, period, area, share, owed in sums]


def monthly_totals(half: HalfYear) -> pd.DataFrame:
    """A half-year's CARN by month and country: before exemptions, exempt, and owed."""
    hours = defaultdict(list)
    for day, _, area, share, owed in _hourly_shares(half.first_day, half.last_day):
        hours[day.replace(day=1), AREAS.index(area)].append((1, share, share - owed, owed))
    return TOTALS.frame(
        (month, AREAS[place], *map(sum, zip(*rows, strict=True))) for (month, place), rows in sorted(hours.items())
    )


def instalment_plan(half: HalfYear) -> pd.DataFrame:
    """What each country pays of a half-year's CARN in each of the six billing months."""
    parts = {area: instalments(total) for area, total in billable_totals(half).items()}
    months = enumerate(half.billing_months)
    return INSTALMENTS.frame((month, area, parts[area][k]) for k, month in months for area in AREAS if area in parts)


def settled_apart(totals: pd.DataFrame, plan: pd.DataFrame) -> dict[str, int]:
    """The CARN that each area owes outside its instalments: later adjustments, and hours billed outside Istmo."""
    assigned, billed = (rows.groupby("area")["amount_cents"].sum() for rows in (totals, plan))
    return {area: cents for area in AREAS if (cents := int(assigned.get(area, 0) - billed.get(area, 0)))}


def complementary_charge(amounts: Amounts, demand_kwh: Mapping[str, int]) -> pd.DataFrame:
    """Each country's complementary charge in a month: its parts, its total and its rate per MWh of demand.

    `amounts` are the month's ledger lines, or the totals of its DTER.
    """
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for area, concept, cents in amounts.filter(kind=Holder.COUNTRY).values_list("area", "concept", "amount_cents"):
        sums[area][concept] += cents
    rows = []
    for area in (area for area in AREAS if area in sums or area in demand_kwh):
        parts, total, kwh = [sums[area][concept] for concept in _PARTS], sums[area].total(), demand_kwh.get(area)
        rows.append((area, kwh, *parts, total - sum(parts), total, divide(total * 1000, kwh) if kwh else None))
    return COMPLEMENTARY.frame(rows)


def correction_worksheet(
    *, area: str, first: date, last: date, capacity_kw: int, allocated_kw: int | None = None
) -> pd.DataFrame:
    """CRIE-38-2020's worksheet for the hours that the area owes. With no `allocated_kw`, each day's own rights."""
    days = {"day__range": (first, last)}
    hours = {(hour.day, hour.period): hour for hour in CarnHour.objects.filter(carn_cents__gt=0, **days)}
    rights = dict(CarnDay.objects.filter(**days).values_list("day", "allocated_kw"))
    rows = []
    for day, period, _, _, owed in _hourly_shares(first, last, area=area):
        hour = hours[day, period]
        allocated = rights[day].get(area) if allocated_kw is None else allocated_kw
        if not owed:
            continue
        if hour.rent_cents is None or hour.cmorc_cents is None:
            raise Refused(_NO_RENT.format(day=day, period=period))
        if allocated is None:
            raise Refused(_NO_RIGHTS.format(day=day))
        rows.append((day, period, owed, hour.rent_cents, hour.cmorc_cents, allocated, capacity_kw))
    return worksheet(HOURS.frame(rows))
