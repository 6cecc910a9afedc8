"""Posts a month's complementary charge: its base, the CARN instalments, late adjustments and corrections."""

from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

from django.db.models import Sum
from django.urls import reverse

from portal.accounts.models import User
from portal.exact import mw, usd
from portal.market import AREA_NAMES, AREAS
from portal.months import month_name
from portal.text import Text
from settlement.carn.calc.billing import HalfYear, instalments, spread_over_others
from settlement.carn.models import BaseCharge, Correction, Demand
from settlement.ledger.calc.entries import CARN_POOL, TRANSMISSION, Account, Concept, Entry, Holder
from settlement.ledger.dues import Due
from settlement.ledger.models import Amounts, Line, Posting

BILLING = "carn-billing:"
"""How the source of each month's CARN bills begins."""

_BASE = Text("Base complementary charge of {month:%Y-%m}", "Cargo complementario base de {month:%m/%Y}")
_BILLED = Text("CARN billed in {month:%Y-%m}", "CARN facturado en {month:%m/%Y}")
_INSTALMENT = Text(
    "Part {part} of 6 of {total:,} USD, the CARN of {area} in {half}.",
    "Cuota {part} de 6 de {total:,} USD, el CARN de {area} en {half}.",
)
_LATE = Text(
    "The CARN of {area} in {half} changed by {total:,} USD after its instalments were fixed.",
    "El CARN de {area} en {half} cambió en {total:,} USD después de fijarse sus cuotas.",
)
_CORRECTED = Text("{resolution} gives {total:,} USD back to {area}.", "{resolution} devuelve {total:,} USD a {area}.")
_BY_DEMAND = Text(
    "{why} The other countries share {cents:,} USD by demand: {own:,} of {whole:,} MWh.",
    "{why} Los demás países se reparten {cents:,} USD por demanda: {own:,} de {whole:,} MWh.",
)


class Bill(NamedTuple):
    """An amount that one area is charged, and the others are credited by their demand."""

    area: str
    cents: int
    concept: Concept
    reference: str
    why: Text


def accrued() -> Amounts:
    """The ledger's lines that assign CARN to an area, later exemptions included."""
    return Line.objects.filter(kind=Holder.CARN, concept=Concept.CARN_RES).exclude(area="")


def billable_totals(half: HalfYear) -> dict[str, int]:
    """The CARN that each area pays in six instalments: what the half-year's own DTERs assigned to it.

    Whatever is posted later is an adjustment.
    """
    lines = accrued().filter(day__range=(half.first_day, half.last_day), month__lte=half.last_day)
    return {area: int(cents) for area, cents in lines.values_list("area").annotate(Sum("amount_cents")) if cents}


def bills_of(month: date) -> list[Bill]:
    """All the CARN that a month bills: instalments, late changes to a past half-year, and corrections."""
    bills = [*_instalments(month), *_late_adjustments(month), *_corrections(month)]
    return [bill for bill in bills if bill.cents]


def _instalments(month: date) -> Iterable[Bill]:
    half = HalfYear.billed_in(month)
    part = half.billing_months.index(month)
    for area, total in billable_totals(half).items():
        why = _INSTALMENT.format(part=part + 1, total=usd(total), area=AREA_NAMES[area], half=half)
        yield Bill(area, instalments(total)[part], Concept.CARN_INSTALMENT, f"{area} {half}", why)


def _late_adjustments(month: date) -> Iterable[Bill]:
    """Changes to a half-year's CARN that were posted after it ended, such as a ruling on force majeure.

    They are settled whole in the month that carries them, and the instalments stay as they were.
    """
    changes: Counter[tuple[str, HalfYear]] = Counter()
    for area, day, cents in accrued().filter(month=month).values_list("area", "day").annotate(Sum("amount_cents")):
        if (half := HalfYear.of(day)).last_day < month:
            changes[area, half] += int(cents)
    for (area, half), cents in changes.items():
        why = _LATE.format(area=AREA_NAMES[area], half=half, total=usd(cents))
        yield Bill(area, cents, Concept.CARN_ADJUSTMENT, f"{area} {half}", why)


def _corrections(month: date) -> Iterable[Bill]:
    for row in Correction.objects.filter(month=month):
        why = _CORRECTED.format(resolution=row.resolution, total=usd(row.amount_cents), area=AREA_NAMES[row.area])
        yield Bill(row.area, -row.amount_cents, Concept.CARN_CORRECTION, f"{row.area} {row.resolution}", why)


def first_month_to_bill(after: date) -> date | None:
    """The first month after `after` in which an instalment or a correction falls due, even if it has no posting yet."""
    halves = {HalfYear.of(day) for day in accrued().values_list("day", flat=True).distinct()}
    months = {
        month
        for half in halves
        if half.billing_months[-1] > after and billable_totals(half)
        for month in half.billing_months
    }
    months |= set(Correction.objects.exclude(amount_cents=0).values_list("month", flat=True))
    return min((month for month in months if month > after), default=None)


def demand_of(month: date) -> dict[str, int]:
    return dict(Demand.objects.filter(month=month).values_list("area", "demand_kwh"))


def lacking_demand(bills: Iterable[Bill], demand: Mapping[str, int]) -> list[str]:
    """The areas whose demand the bills need and do not have."""
    billed = {bill.area for bill in bills}
    return [area for area in AREAS if area not in demand and billed - {area}]


def bill_month(month: date, user: User | None) -> None:
    """Post a month's base complementary charges, and its CARN bills.

    The CARN waits until the month has every country's demand that it needs. Call inside `books()`.
    """
    base_due(month).post(user)
    if due := bills_due(month):
        due.post(user)


def base_due(month: date) -> Due:
    entries = [entry for row in BaseCharge.objects.filter(month=month) for entry in _base_entries(row)]
    page = reverse("carn:month", args=[month])
    return Due(f"base-charge:{month_name(month)}", month, _BASE.format(month=month), entries, page)


def bills_due(month: date) -> Due | None:
    """A month's CARN bills, shared by its demand. None while a demand that they need is missing."""
    bills, demand = bills_of(month), demand_of(month)
    if lacking_demand(bills, demand):
        return None
    entries = [entry for bill in bills for entry in _bill_entries(bill, demand)]
    page = reverse("carn:month", args=[month])
    return Due(f"{BILLING}{month_name(month)}", month, _BILLED.format(month=month), entries, page)


def rebill_after(postings: Iterable[Posting | None], user: User | None) -> None:
    """Bring up to date the months whose bills depend on new CARN postings."""
    months = {posting.month for posting in postings if posting}
    months |= {later for month in months for later in HalfYear.of(month.replace(day=28)).billing_months}
    for month in sorted(set(Demand.objects.filter(month__in=months).values_list("month", flat=True))):
        bill_month(month, user)


def _base_entries(row: BaseCharge) -> Iterable[Entry]:
    parts = {
        Concept.CC_INTERCONNECTOR: row.interconnector_cents,
        Concept.CC_NON_INTERCONNECTOR: row.non_interconnector_cents,
    }
    for concept, cents in parts.items():
        yield Entry(Account.country(row.area), concept, cents)
        yield Entry(TRANSMISSION, concept, -cents)


def _bill_entries(bill: Bill, demand: Mapping[str, int]) -> Iterable[Entry]:
    """Charge a bill to its country and credit the other five by demand.

    Unless it is a correction, its amount also leaves the CARN still to be billed.
    """
    whole = sum(kwh for area, kwh in demand.items() if area != bill.area)
    others = Concept.CARN_CREDIT if bill.concept == Concept.CARN_INSTALMENT else bill.concept
    for area, cents in spread_over_others(bill.area, bill.cents, demand).items():
        if area == bill.area:
            concept, why = bill.concept, bill.why
        else:
            concept = others
            why = _BY_DEMAND.format(why=bill.why, cents=usd(abs(bill.cents)), own=mw(demand[area]), whole=mw(whole))
        yield Entry(Account.country(area), concept, cents, reference=bill.reference, explanation=why)
    if bill.concept != Concept.CARN_CORRECTION:
        for account, cents in ((Account.carn(bill.area), -bill.cents), (CARN_POOL, bill.cents)):
            yield Entry(account, Concept.CARN_BILLED, cents, reference=bill.reference, explanation=bill.why)
