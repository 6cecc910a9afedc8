"""What published days and rights should have put in the ledger, and a month's check of its rights."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import partial

from django.db.models import Min, Q
from django.urls import reverse

from portal.days.models import Run
from portal.exact import usd
from portal.months import last_day, month_ranges
from portal.registry.models import Right
from portal.tables.day import RIGHTS
from portal.text import Text
from settlement.charges.calc.tables import CHARGES
from settlement.ledger import days, rights
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, day_ranges, joined
from settlement.ledger.calc.entries import Concept, Holder
from settlement.ledger.dues import Due, Reread, unposted
from settlement.ledger.models import Line, Posting, RefundDay, last_closed_month

ORDER = 20

_TITLE = Text("Rights to be paid for", "Derechos por cobrar")
_NEVER = Text("No right has ever been registered.", "Nunca se ha registrado un derecho.")
_BEFORE = Text(
    "This is the first statement. The rights in force before it, since {first:%Y-%m}, are not billed.",
    "Este es el primer DTER. No se facturan los derechos vigentes antes de él, desde {first:%m/%Y}.",
)
_EARLIER_FIRST = Text(
    "To bill them, close their months first.", "Para facturarlos, cierre primero los meses que les corresponden."
)
_LATE = Text(
    "The payments for the rights of {months} were missed, or have changed. This month takes the difference as "
    "adjustments: {net:,} USD net.",
    "Los pagos por los derechos de {months} se omitieron o cambiaron. Este mes recibe la diferencia como ajustes: "
    "{net:,} USD netos.",
)
_OTHER_TERMS = Text(
    "Rent or refunds were paid on rights that the registry does not bill with that holder, MW and payment: {rights}.",
    "Se pagaron rentas o reintegros por derechos que el registro no factura con ese titular, MW y pago: {rights}.",
)
_ON_DAYS = Text("{right} ({days} of {month:%Y-%m})", "{right} ({days} de {month:%m/%Y})")
_REDISPATCH = Text(
    "Correct the registry, or redispatch those whole days.", "Corrija el registro o redespache esos días completos."
)


def dues(reread: Reread) -> Iterator[Due]:
    posted = dict(Posting.objects.exclude(run=None).order_by("sequence").values_list("source", "run"))
    with_charges = Run.objects.current().filter(files__part="results", files__file__name=f"{CHARGES.name}.csv")
    for run in with_charges.order_by("date"):
        if posted.get(days.day_source(run.date)) != run.pk or reread(run.date):
            yield days.day_due(run, run.table(CHARGES), then=partial(days.on_run_published, Run, run))
    yield from closed_dues()


def closed_dues() -> Iterator[Due]:
    """What closing posts, for every month that is behind the last closing."""
    yield from map(rights.rights_due, rights.billed_months())
    if closed := last_closed_month():
        yield from map(days.rounding_due, RefundDay.objects.filter(day__lte=last_day(closed)).dates("day", "month"))


def checks(month: date) -> Iterator[ClosingCheck]:
    payable = {right.right for right in rights.payable_rights(month)}
    late = list(unposted(map(rights.rights_due, rights.billed_months())))
    misfits = {
        one: _on_other_terms(one) for one in sorted({month, *_adjusted_in(month), *(one.due.month for one in late)})
    }
    first = Right.objects.current().filter(payment_cents__gt=0).aggregate(first=Min("valid_from"))["first"]
    in_use, gaps = Right.objects.exists(), []
    if not in_use:
        gaps.append(Gap("rights", CheckEffect.WARNS, _NEVER))
    if first and first < month and last_closed_month() is None:
        gaps.append(Gap("earlier_rights", CheckEffect.WARNS, _BEFORE.format(first=first), _EARLIER_FIRST))
    if late:
        net = sum(entry.cents for one in late for entry in one.changes if entry.account.kind == Holder.AGENT)
        months = month_ranges([one.due.month for one in late])
        gaps.append(Gap("late_rights", CheckEffect.WARNS, _LATE.format(months=months, net=usd(net))))
    named = [
        _ON_DAYS.format(right=right, days=day_ranges(on), month=one)
        for one, found in misfits.items()
        for right, on in sorted(found.items())
    ]
    if named:
        effect = CheckEffect.NEEDS_REASON if in_use else CheckEffect.WARNS
        gaps.append(Gap("rights_in_runs", effect, _OTHER_TERMS.format(rights=joined(named, "; ", 12)), _REDISPATCH))
    expected, sound = payable | set(misfits[month]), payable - set(misfits[month])
    yield ClosingCheck("rights", _TITLE, len(expected), len(sound), gaps, reverse("registry:list", args=[RIGHTS.name]))


def _adjusted_in(month: date) -> set[date]:
    """The months whose rights or days have a posting in this one."""
    sources = Posting.objects.filter(Q(source__startswith="rights:") | Q(source__startswith="day:"), month=month)
    return {date.fromisoformat(f"{name.partition(':')[2][:7]}-01") for name in sources.values_list("source", flat=True)}


def _on_other_terms(month: date) -> dict[str, list[date]]:
    """The days on which each right earned rent or refunds on terms other than those for which it is billed.

    A run keeps the rights as they stood, and the registry may have been amended since.
    """
    span = (month, last_day(month))
    earnings = Line.objects.filter(concept__in=(Concept.RC, Concept.REFUND), day__range=span)
    earned = set(earnings.values_list("day", "reference").distinct())
    registered, found = defaultdict(list), defaultdict(list)
    for row in Right.objects.between(*span):
        registered[row.right, row.holder, row.kw, row.payment_cents].append(row.span)
    for run in Run.objects.current().filter(date__in={day for day, _ in earned}):
        for terms in run.table(RIGHTS, "admitted")[["right", "holder", "kw", "payment_cents"]].itertuples(index=False):
            billed = any(first <= run.date <= last for first, last in registered[tuple(terms)])
            if (run.date, terms[0]) in earned and not billed:
                found[terms[0]].append(run.date)
    return found
