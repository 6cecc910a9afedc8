"""What the CARN and the base charges should have put in the ledger, and a month's check of both."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from portal.market import AREA_NAMES, AREAS
from portal.text import Text
from settlement.carn.accrual import day_due
from settlement.carn.models import BaseCharge, CarnDay, CarnShare, OutsideBill
from settlement.carn.monthly_bills import base_due, bills_due, bills_of, demand_of, lacking_demand
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, joined
from settlement.ledger.dues import Due, Reread
from settlement.ledger.models import ClosedMonth

ORDER = 30

_OF_DAY = Text("CARN of {day}", "CARN del {day:%d/%m/%Y}")
_INSTALMENTS = Text("CARN instalments and corrections", "Cuotas y correcciones de CARN")
_NO_DEMAND = Text(
    "Billing the CARN needs the month's demand of {area}.", "Para facturar el CARN falta la demanda del mes de {area}."
)
_BASE = Text("Countries' base charges", "Cargos base de los países")
_NEVER = Text(
    "No base complementary charge has ever been uploaded, so none is billed.",
    "Nunca se ha cargado un cargo complementario base, por lo que no se factura ninguno.",
)
_NO_BASE = Text(
    "The base complementary charge is missing for {areas}.", "Falta el cargo complementario base de {areas}."
)
_UPLOAD = Text("Upload it, even if it is zero.", "Cárguelo, aunque sea cero.")


def dues(reread: Reread) -> Iterator[Due]:
    shares, outside = defaultdict(list), defaultdict(list)
    for share in CarnShare.objects.filter(original_outcome="assigned"):
        shares[share.day].append(share)
    for bill in OutsideBill.objects.all():
        outside[bill.day].append(bill)
    for record in CarnDay.objects.order_by("day"):
        yield day_due(record, shares[record.day], outside[record.day], _OF_DAY.format(day=record.day))
    yield from map(base_due, BaseCharge.objects.dates("month", "month"))
    yield from filter(None, map(bills_due, ClosedMonth.objects.values_list("month", flat=True)))


def checks(month: date) -> Iterator[ClosingCheck]:
    bills, demand = bills_of(month), demand_of(month)
    gaps = [
        Gap(f"demand_{area}", CheckEffect.BLOCKS, _NO_DEMAND.format(area=AREA_NAMES[area]))
        for area in lacking_demand(bills, demand)
    ]
    ready = sum(not lacking_demand([bill], demand) for bill in bills)
    yield ClosingCheck("instalments", _INSTALMENTS, len(bills), ready, gaps, reverse("carn:demand"))

    given, gaps = set(BaseCharge.objects.filter(month=month).values_list("area", flat=True)), []
    if not BaseCharge.objects.exists():
        gaps.append(Gap("base_charges", CheckEffect.WARNS, _NEVER))
    elif lacking := [AREA_NAMES[area] for area in AREAS if area not in given]:
        gaps.append(Gap("base_charges", CheckEffect.NEEDS_REASON, _NO_BASE.format(areas=joined(lacking)), _UPLOAD))
    yield ClosingCheck("base_charges", _BASE, len(AREAS), len(given), gaps, reverse("carn:base-charges"))
