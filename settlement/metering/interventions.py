"""Work on a metering chain: EOR authorises it first, and a technical auditor certifies it after (annex E, 3.2, 3.3)."""

from collections.abc import Sequence
from datetime import date

from portal import clock
from portal.accounts.models import User
from portal.filings import deadlines, dockets
from portal.filings.attachments import attach
from portal.filings.parties import CRIE, EOR
from portal.problems import Refused
from portal.steps.attachments import Upload
from portal.text import Text
from portal.web.locks import exclusively
from settlement.metering import failures
from settlement.metering.models import Intervention, Point

State = Intervention.State

_TITLE = Text("Intervention {pk} at {code}", "Intervención {pk} en {code}")
_REQUESTED = Text("Authorisation requested.", "Se solicitó la autorización.")
_DECIDE = Text("Decide on the intervention", "Resolver sobre la intervención")
_REPORT = Text("Send the report and the auditor's certificate", "Enviar el informe y el certificado del auditor")
_OUTCOMES = {
    State.AUTHORISED: Text("Authorised, with its auditor. {note}", "Autorizada, con su auditor. {note}"),
    State.DENIED: Text("Not authorised. {note}", "No autorizada. {note}"),
    State.CERTIFIED: Text(
        "Done, and certified by the auditor. {note}", "Realizada y certificada por el auditor. {note}"
    ),
    State.UNCERTIFIED: Text(
        "The auditor does not endorse it, so the point is disabled. {note}",
        "El auditor no la avala, por lo que el punto queda inhabilitado. {note}",
    ),
}
_PAST = Text("Authorisation comes before the work: the day has passed.", "La autorización es previa: ese día ya pasó.")
_OUT_OF_TURN = Text("The intervention is not at that step.", "La intervención no está en ese paso.")
_GIVE_REASON = Text("Say why it is not authorised.", "Indique por qué no se autoriza.")
_NO_CERTIFICATE = Text("Attach the report signed by the auditor.", "Adjunte el informe firmado por el auditor.")
_WRONG_DAY = Text(
    "The work must be done between its authorisation and today.", "El trabajo debe hacerse entre su autorización y hoy."
)


def request(
    point: Point,
    *,
    user: User,
    purpose: str,
    description: str,
    planned_on: date,
    auditor: str,
    attachments: Sequence[Upload] = (),
) -> Intervention:
    if planned_on < clock.today():
        raise Refused(_PAST)
    with exclusively("metering"):
        docket = dockets.open_docket([point.area, EOR])
        work = Intervention.objects.create(
            point=point, purpose=purpose, description=description, planned_on=planned_on, auditor=auditor, docket=docket
        )
        dockets.name(docket, _TITLE.format(pk=work.pk, code=point.code), work.get_absolute_url())
        dockets.admit(docket, [CRIE], dockets.READER)
        dockets.record(docket, user, "intervention.requested", _REQUESTED, tell=[EOR])
        attach(docket, attachments, user)
        deadlines.set_deadline(docket, "decide", EOR, _DECIDE, due_on=planned_on)
    return work


def decide(work: Intervention, *, user: User, decision: str, note: str = "") -> Intervention:
    if decision == State.DENIED and not note:
        raise Refused(_GIVE_REASON)
    with exclusively("metering"):
        _move(work, State.REQUESTED, State(decision), note, user, decided_on=clock.today())
        deadlines.meet(work.docket, "decide")
        if decision == State.AUTHORISED:
            deadlines.set_deadline(work.docket, "report", work.point.area, _REPORT)
    return work


def conclude(
    work: Intervention, *, user: User, done_on: date, opinion: str, attachments: Sequence[Upload], note: str = ""
) -> Intervention:
    """Record the work as done, with the auditor's signed report.

    Without the auditor's endorsement the point is disabled, until a later intervention is certified.
    """
    with exclusively("metering"):
        _move(work, State.AUTHORISED, State(opinion), note, user, done_on=done_on)
        if not (work.decided_on or done_on) <= done_on <= clock.today():
            raise Refused(_WRONG_DAY)
        if not attach(work.docket, attachments, user):
            raise Refused(_NO_CERTIFICATE)
        deadlines.meet(work.docket, "report")
        point, at = work.point, failures.end_of(done_on)
        if opinion == State.CERTIFIED:
            for failure in point.failures.filter(repaired_at=None, cause="uncertified", started_at__lte=at):
                failures.close_failure(failure, at, user)
        elif point.is_enabled:
            failures.open_failure(point, "both", "uncertified", at, user)
    return work


def _move(work: Intervention, before: State, after: State, note: str, user: User, **dates: date) -> None:
    if not Intervention.objects.filter(pk=work.pk, state=before).update(state=after, **dates):
        raise Refused(_OUT_OF_TURN)
    work.refresh_from_db()
    text = _OUTCOMES[after].format(note=note)
    dockets.record(work.docket, user, f"intervention.{after}", text, tell=[work.point.area, EOR])
