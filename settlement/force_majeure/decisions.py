"""EOR's opinion and CRIE's ruling, which posts its own adjustment."""

from collections.abc import Mapping, Sequence
from typing import Any

from portal import clock
from portal.accounts.models import User
from portal.disturbances.models import State
from portal.exact import usd
from portal.filings import attachments, deadlines, dockets
from portal.filings.parties import CRIE, EOR
from portal.problems import Problem, Refused, refuse_if_any
from portal.text import Text
from settlement.carn.exemptions import Ground, exempt
from settlement.force_majeure.amounts import adjustments_of, spans_of
from settlement.force_majeure.dossiers import checked_hours
from settlement.force_majeure.models import RULED, Dossier, DossierState, Ruling

RULING_DAYS = 30
"""The working days that CRIE has to rule, after EOR forwards the dossier (CRIE-39-2019, V.ii, c)."""

_RULE = Text("Rule on the force majeure", "Resolver sobre la fuerza mayor")
_FORWARDED = Text(
    "The dossier was forwarded to CRIE with EOR's opinion.",
    "Se remitió el expediente a la CRIE con la opinión del EOR.",
)
_CITED = Text(
    "CRIE may now read this report, as a force-majeure dossier cites it.",
    "La CRIE ya puede leer este informe, pues lo cita un expediente de fuerza mayor.",
)
_RULED = {
    True: Text("Resolution {resolution} grants force majeure.", "La resolución {resolution} califica la fuerza mayor."),
    False: Text("Resolution {resolution} denies force majeure.", "La resolución {resolution} deniega la fuerza mayor."),
}
_POSTED = Text(
    "An adjustment of {amount:,} USD was posted to the DTER of {month:%m/%Y}.",
    "Se registró un ajuste de {amount:,} USD en el DTER de {month:%m/%Y}.",
)
_NO_PERIODS = Text("A favourable ruling must fix its periods.", "Una resolución favorable debe fijar sus periodos.")
_GIVE_PERIODS = Text("Give at least one row, or deny the claim.", "Indique al menos una fila, o deniegue la solicitud.")
_REPEATED = Text(
    "Resolution {resolution} is already on record. Only a new resolution can replace it.",
    "La resolución {resolution} ya está registrada. Solo una nueva resolución puede sustituirla.",
)


def forward(
    dossier: Dossier, *, recommendation: str, opinion: str, user: User, files: Sequence[attachments.Upload] = ()
) -> None:
    """Send a filed dossier on to CRIE with EOR's opinion. CRIE can then read the disturbance reports that it cites."""
    with dossier.changing(DossierState.FILED):
        docket = dossier.docket
        dossier.state, dossier.recommendation, dossier.opinion = DossierState.FORWARDED, recommendation, opinion
        attachments.attach(docket, files, user)
        for report in dossier.disturbances.exclude(state=State.PUBLISHED).exclude(docket__access__party=CRIE):
            dockets.admit(report.docket, [CRIE], dockets.READER)
            dockets.record(report.docket, user, "disturbance.cited", _CITED)
        deadlines.set_deadline(docket, "rule", CRIE, _RULE, working_days=RULING_DAYS)
        dockets.record(docket, user, "dossier.forwarded", _FORWARDED, tell=[CRIE, dossier.area])
        deadlines.meet(docket, "forward")


def rule(
    dossier: Dossier,
    *,
    granted: bool,
    resolution: str,
    reasons: str,
    user: User,
    hours: Sequence[Mapping[str, Any]] = (),
    files: Sequence[attachments.Upload] = (),
) -> Ruling:
    """Record CRIE's ruling, exempt the periods that it grants, and post the adjustment.

    Recording a ruling is its notification. A later one replaces it, and posts only the difference.
    """
    if granted and not hours:
        refuse_if_any([Problem(_NO_PERIODS, _GIVE_PERIODS)])
    with dossier.changing(DossierState.FORWARDED, *RULED):
        if dossier.rulings.filter(resolution__iexact=resolution).exists():
            raise Refused(_REPEATED.format(resolution=resolution))
        stored = checked_hours(hours, dossier.event_day) if granted else []
        ruling = dossier.rulings.create(resolution=resolution, reasons=reasons, stored_hours=stored)
        docket, dossier.state = dossier.docket, DossierState.GRANTED if granted else DossierState.DENIED
        dockets.set_closed(docket, False)
        attachments.attach(docket, files, user)
        dockets.set_closed(docket)
        told = [EOR, dossier.area]
        dockets.record(docket, user, "dossier.ruled", _RULED[granted].format(resolution=resolution), tell=told)
        deadlines.meet(docket, "rule")
        _apply(ruling, user)
        for month, cents in adjustments_of(ruling):
            dockets.record(docket, None, "dossier.posted", _POSTED.format(amount=usd(cents), month=month), tell=told)
    return ruling


def _apply(ruling: Ruling, user: User) -> None:
    dossier = ruling.dossier
    postings = exempt(
        key=f"dossier:{dossier.pk}",
        ground=Ground.FORCE_MAJEURE,
        spans=spans_of(ruling.hours),
        cause=f"{ruling.resolution} ({dossier.code})",
        area=dossier.area,
        notified_on=clock.today(),
        url=dossier.get_absolute_url(),
        user=user,
    )
    ruling.postings.set(postings)
