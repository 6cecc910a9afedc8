"""What posted deviations should have put in the ledger, and a month's check of the days that still lack theirs."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Min
from django.urls import reverse

from auctions.dispatch_2002.models import Dispatch
from portal.days.models import Run
from portal.months import last_day
from portal.text import Text
from settlement.deviations.drafts import due_of
from settlement.deviations.models import DeviationDay, Tie
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, day_ranges
from settlement.ledger.dues import Due, Reread
from settlement.ledger.models import Posting

ORDER = 50

_TITLE = Text("Days with their deviations", "Días con desviaciones")
_NEVER = Text(
    "No deviations have ever been posted, so none are billed.",
    "Nunca se han asentado desviaciones, por lo que no se factura ninguna.",
)
_NONE = Text("No deviations are billed for this month's days.", "No se facturan desviaciones por los días de este mes.")
_LACKING = Text(
    "The deviations of these days are not posted: {days}.", "Faltan las desviaciones de estos días: {days}."
)
_SETTLE = Text("Settle and post each day.", "Concilie y asiente cada día.")
_NO_TIE = Text(
    "These days have no deviations, as no tie was in service yet: {days}.",
    "Estos días no tienen desviaciones, pues aún no había interconexiones en servicio: {days}.",
)
_STALE = Text(
    "Readings, ties or runs have changed since the deviations of these days were posted: {days}.",
    "Las lecturas, las interconexiones o el despacho cambiaron tras asentarse las desviaciones de estos días: {days}.",
)
_AGAIN = Text("Settle and post them again.", "Concílielos y asiéntelos de nuevo.")


def dues(reread: Reread) -> Iterator[Due]:
    posted = set(Posting.objects.filter(source__startswith="deviations:").values_list("source", flat=True))
    for settled in DeviationDay.objects.filter(is_current=True).order_by("day"):
        if f"deviations:{settled.day}" not in posted or reread(settled.day):
            yield due_of(settled)


def checks(month: date) -> Iterator[ClosingCheck]:
    """Every day with a published schedule is expected, from the first on which a tie was in service."""
    span, current = (month, last_day(month)), DeviationDay.objects.filter(is_current=True)
    posted = dict(current.filter(day__range=span).values_list("day", "is_stale"))
    scheduled = {
        *Run.objects.current().filter(date__range=span).values_list("date", flat=True),
        *Dispatch.objects.filter(is_current=True, day__range=span).values_list("day", flat=True),
    }
    since = Tie.objects.aggregate(first=Min("first_day"))["first"] or date.max
    lacking, gaps = scheduled - set(posted), []
    if not current.exists():
        gaps.append(Gap("deviations", CheckEffect.WARNS, _NEVER))
    elif not scheduled and not posted:
        gaps.append(Gap("deviations", CheckEffect.WARNS, _NONE))
    else:
        if days := [day for day in lacking if day >= since]:
            gaps.append(Gap("deviations", CheckEffect.NEEDS_REASON, _LACKING.format(days=day_ranges(days)), _SETTLE))
        if days := [day for day in lacking if day < since]:
            gaps.append(Gap("days_before_ties", CheckEffect.WARNS, _NO_TIE.format(days=day_ranges(days))))
    if stale := [day for day, is_stale in posted.items() if is_stale]:
        gaps.append(Gap("stale_deviations", CheckEffect.NEEDS_REASON, _STALE.format(days=day_ranges(stale)), _AGAIN))
    yield ClosingCheck(
        "deviations", _TITLE, len(posted) + len(lacking), len(posted) - len(stale), gaps, reverse("deviations:days")
    )
