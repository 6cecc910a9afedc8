"""Records a measure, corrects it or annuls it. Each step brings the CARN and the ledger up to date."""

from collections.abc import Collection
from typing import Any

from django.db.models import Sum

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.filings.calc.hours import Hours
from portal.filings.parties import CRIE, organisations_of
from portal.market import AREAS
from portal.notices.delivery import notify
from portal.problems import Problem, Refused, refuse_if_any
from portal.text import Text
from settlement.carn.exemptions import ExemptPeriod, Ground, exempt
from settlement.carn.monthly_bills import accrued
from settlement.emergencies.models import Measure, MeasureKind
from settlement.ledger.posting import books

_RECORDED = {
    MeasureKind.EMERGENCY: Text("EOR declared an emergency: {hours}.", "El EOR declaró una emergencia: {hours}."),
    MeasureKind.REAL_TIME_ORDER: Text(
        "EOR gave a real-time security order: {hours}.", "El EOR dio una orden de seguridad en tiempo real: {hours}."
    ),
    MeasureKind.ORDERED_LIMIT: Text(
        "EOR restricted {limit} for security: {hours}.", "El EOR restringió {limit} por seguridad: {hours}."
    ),
}
_ANNULLED = Text("EOR annulled its measure of {hours}.", "El EOR anuló su medida del {hours}.")
_GONE = Text("This measure has already been annulled or corrected.", "Esta medida ya fue anulada o corregida.")
_NO_LIMIT = Text("No transfer limit is named.", "No se indicó ninguna restricción.")
_NAME_LIMIT = Text("Name the limit that was ordered.", "Indique la restricción que se ordenó.")
_FUTURE = Text("The measure begins on a later day.", "La medida empieza en un día posterior.")
_WAIT = Text(
    "Only an ordered limit can be recorded beforehand.", "Solo una restricción ordenada puede registrarse de antemano."
)


def record(
    *, kind: str, text: str, user: User, areas: Collection[str] = (), limit_kw: int | None = None, **periods: Any
) -> Measure:
    """Record a measure, exempt it from the CARN and tell the operators and CRIE.

    An ordered limit exempts that limit alone; the other kinds exempt their whole periods. `periods` are the fields of
    `Hours`.
    """
    hours = Hours.of(periods)
    problems = hours.problems()
    if kind == MeasureKind.ORDERED_LIMIT and not hours.constraint:
        problems.append(Problem(_NO_LIMIT, _NAME_LIMIT))
    if kind != MeasureKind.ORDERED_LIMIT and hours.first_day > clock.today():
        problems.append(Problem(_FUTURE, _WAIT))
    refuse_if_any(problems)
    with books():
        named = [area for area in AREAS if area in areas]
        measure = Measure.objects.create(kind=kind, text=text, areas=named, limit_kw=limit_kw, **vars(hours))
        limit = (hours.constraint, hours.direction) if kind == MeasureKind.ORDERED_LIMIT else ("", "")
        _exempt(measure, [ExemptPeriod(day, period, *limit) for day, period in hours.each()], user)
        _tell(measure, user, "recorded", _RECORDED[MeasureKind(kind)].format(hours=hours.text, limit=hours.limit_name))
    return measure


def annul(measure: Measure, *, reason: str, user: User) -> None:
    """Withdraw a measure. Its CARN is charged again, unless another exemption covers it."""
    with books():
        if not Measure.objects.filter(pk=measure.pk, annulled_at=None).update(
            annulled_at=clock.now(), annulment=reason
        ):
            raise Refused(_GONE)
        measure.refresh_from_db()
        _exempt(measure, [], user)
        _tell(measure, user, "annulled", _ANNULLED.format(hours=measure.hours.text))


def correct(measure: Measure, *, reason: str, user: User, **fields: Any) -> Measure:
    """Replace a measure with another.

    The new one is recorded first, so the periods that they share are never billed.
    """
    with books():
        new = record(user=user, **fields)
        annul(measure, reason=reason, user=user)
        new.replaces = measure
        new.save(update_fields=["replaces"])
    return new


def effects(measure: Measure) -> list[dict[str, Any]]:
    """How recording and annulling a measure changed the CARN owed, by the month of the DTER and by area."""
    lines = accrued().filter(posting__in=measure.postings.all()).order_by("month", "area")
    return [dict(row) for row in lines.values("month", "area").annotate(cents=Sum("amount_cents"))]


def _exempt(measure: Measure, spans: list[ExemptPeriod], user: User) -> None:
    ground = Ground.EMERGENCY if measure.kind == MeasureKind.EMERGENCY else Ground.SECURITY_ORDER
    key, url = f"measure:{measure.pk}", measure.get_absolute_url()
    measure.postings.add(*exempt(key=key, ground=ground, spans=spans, cause=measure.text[:200], url=url, user=user))


def _tell(measure: Measure, user: User, step: str, news: Text) -> None:
    audit(user, f"measure.{step}", news)
    notify(organisations_of([*AREAS, CRIE]), f"measure:{measure.pk}:{step}", news, measure.get_absolute_url())
