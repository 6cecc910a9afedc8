"""An invented dossier at each stage, on the days of 2019 that have a CARN.

The two that wait for EOR and for CRIE were filed this month, years late, so that their deadlines are still running.
The history adds two on its own episodes: one is granted, and one refused.
"""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import date, datetime, time, timedelta
from functools import partial

from django.db import transaction

from portal import clock
from portal.accounts.models import User
from portal.demo.cast import Cast
from portal.demo.history import HistoryEvent
from portal.demo.span import HistorySpan
from portal.disturbances.demo import FIRE
from portal.disturbances.models import Disturbance
from portal.filings.calc.hours import Hours
from portal.market import period_start
from portal.sample.year import TIE_OUTAGE, ZERO_IMPORT, Episode
from portal.text import Text
from settlement.force_majeure import decisions, dossiers
from settlement.force_majeure.amounts import owed_hours
from settlement.force_majeure.models import Cause, Dossier, Recommendation

ORDER = 42
STEP = Text("Force-majeure dossiers", "Expedientes de fuerza mayor")

_TO_RULE = timedelta(days=20)
_RECORD = "Acta inventada para la demostración. Ninguna autoridad la emitió.\n".encode()
_OPINIONS = {
    Recommendation.GRANT: "Los registros confirman el evento, y la restricción fue necesaria (caso inventado).",
    Recommendation.DENY: "El riesgo figuraba en los estudios semestrales: era previsible (caso inventado).",
}


def seed(cast: Cast) -> None:
    nicaragua, costa_rica, today = cast.operators["NIC"], cast.operators["CRI"], clock.today()
    overload = _draft(nicaragua, date(2019, 2, 5), Cause.OTHER, "Sobrecarga de la red de 138 kV")
    _advance(overload, cast, date(2019, 2, 7), date(2019, 2, 13), Recommendation.DENY)
    _rule(overload, cast, date(2019, 3, 14), "CRIE-DEMO-01-2019", granted=False)

    fire = _draft(cast.osom, FIRE.date(), Cause.FIRE, "Incendio bajo una línea de 115 kV")
    _advance(fire, cast, date(2019, 5, 9), date(2019, 5, 15))
    _rule(fire, cast, date(2019, 7, 3), "CRIE-DEMO-02-2019", granted=True)

    flood = _draft(nicaragua, date(2019, 4, 26), Cause.FLOOD, "Inundación de una subestación")
    _advance(flood, cast, today - timedelta(12), today - timedelta(8))
    quake = _draft(costa_rica, date(2019, 6, 23), Cause.EARTHQUAKE, "Daño de un reactor por un sismo")
    _advance(quake, cast, today - timedelta(1))
    _draft(cast.osom, date(2019, 7, 7), Cause.STORM, "Pérdida de un banco de capacitores por una tormenta")


def history(cast: Cast, span: HistorySpan) -> Iterator[HistoryEvent]:
    for episode, cause, granted in ((TIE_OUTAGE, Cause.STORM, True), (ZERO_IMPORT, Cause.OTHER, False)):
        years = (episode.days_in(year) for year in range(span.first.year, span.today.year + 1))
        if days := next((days for days in years if span.first <= days[0] and days[1] + _TO_RULE <= span.last), None):
            claim = partial(_claim, cast, episode, days, cause, granted=granted)
            yield HistoryEvent(period_start(days[1] + _TO_RULE, 15), STEP, claim)


@transaction.atomic
def _claim(cast: Cast, episode: Episode, days: tuple[date, date], cause: Cause, *, granted: bool) -> None:
    """A dossier's whole life at once, so that the server never finds one of its past deadlines open."""
    (first, last), cut = days, episode.cut
    if Dossier.objects.filter(area=cut.area, event_day=first).exists():
        return
    hours = [Hours(first, cut.periods[0], last, cut.periods[-1], cut.constraint)]
    dossier = _draft(cast.operators[cut.area], first, cause, cut.cause, hours)
    _advance(dossier, cast, first + timedelta(2), first + timedelta(6), *([] if granted else [Recommendation.DENY]))
    _rule(dossier, cast, last + _TO_RULE, f"CRIE-DEMO-{first:%m-%Y}", granted=granted)


def _on(day: date) -> AbstractContextManager[None]:
    return clock.stopped_at(datetime.combine(day, time(15, 20)))


def _draft(user: User, day: date, cause: Cause, title: str, hours: Sequence[Hours] = ()) -> Dossier:
    with _on(day + timedelta(2)):
        return dossiers.open_dossier(
            user=user,
            title=f"{title} (inventado)",
            cause=cause,
            event_day=day,
            facts=f"{title}. Hubo que reducir la capacidad de transferencia del área (caso inventado).",
            justification="El evento fue ajeno al operador, que no pudo preverlo ni evitarlo (caso inventado).",
            hours=[run.as_json() for run in hours or owed_hours(user.area, day) or [Hours(day, 0, day, 23)]],
            disturbances=Disturbance.citable_by(user.area).filter(began_at__date=day).values_list("pk", flat=True),
            files=[("acta-inventada.txt", _RECORD)],
        )


def _advance(
    dossier: Dossier,
    cast: Cast,
    filed: date,
    forwarded: date | None = None,
    advice: Recommendation = Recommendation.GRANT,
) -> None:
    with _on(filed):
        dossiers.file(dossier, user=cast.operators[dossier.area])
    if forwarded:
        with _on(forwarded):
            decisions.forward(dossier, recommendation=advice, opinion=_OPINIONS[advice], user=cast.eor)


def _rule(dossier: Dossier, cast: Cast, day: date, resolution: str, *, granted: bool) -> None:
    reasons = "Se acoge la opinión técnica del EOR (resolución inventada)."
    with _on(day):
        decisions.rule(
            dossier, granted=granted, resolution=resolution, reasons=reasons, hours=dossier.stored_hours, user=cast.crie
        )
