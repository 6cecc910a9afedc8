"""Sends a report to EOR, which makes its observations and publishes it."""

from dataclasses import replace

from portal.accounts.models import User
from portal.disturbances.calc import checks
from portal.disturbances.calc.content import ITEMS, Content
from portal.disturbances.calc.sections import FINAL, KINDS, NOTICE, PROVISIONAL
from portal.disturbances.calc.sheets import SHEETS
from portal.disturbances.models import REPORTED, Disturbance, Note, Report, State
from portal.filings import attachments, deadlines, dockets
from portal.filings.parties import CRIE, EOR, party_of
from portal.market import AREAS
from portal.problems import BadInput, Problem, refuse_if_any
from portal.text import Text

DEFINITIVE_DAYS = 7
"""Working days from a provisional report to the definitive one (annex B)."""

SENT_FROM = {
    NOTICE: (State.DRAFT,),
    PROVISIONAL: (State.NOTIFIED,),
    FINAL: (State.NOTIFIED, State.PROVISIONAL, State.RETURNED),
}
_SENT_TO = {NOTICE: State.NOTIFIED, PROVISIONAL: State.PROVISIONAL, FINAL: State.FINAL}

_MISSING = Text("“{item}” is empty.", "«{item}» está vacío.")
_GIVE_IT = Text("Give it, or mark it as having no information.", "Complételo, o márquelo como sin información.")
_SENT = Text("Sent to EOR: {kind}.", "Enviado al EOR: {kind}.")
_SEND_DEFINITIVE = Text("Send the definitive final report", "Enviar el informe final definitivo")
_CORRECT = Text("Correct the final report", "Corregir el informe final")
_REVIEW = Text("Review and publish the final report", "Revisar y publicar el informe final")
_OBSERVED = Text("EOR made an observation.", "El EOR hizo una observación.")
_NOTED = Text("A note was sent to EOR.", "Se envió una nota al EOR.")
_RETURNED = Text("The final report was returned for correction.", "Se devolvió el informe final para su corrección.")
_PUBLISHED = Text(
    "The final report was published to every operator.", "Se publicó el informe final para todos los operadores."
)


def send(disturbance: Disturbance, *, kind: str, user: User) -> Report:
    """Send the draft to EOR as a first notice, a provisional report or a final one, and set the next deadline.

    What is sent is kept as the next version and never changes. The draft stays, as the start of the one after.
    """
    disturbance.require_own(user)
    with disturbance.changing(*SENT_FROM[kind]):
        docket, content = disturbance.docket, disturbance.draft()
        refuse_if_any(
            [*(Problem(_MISSING.format(item=ITEMS[item]), _GIVE_IT) for item in content.gaps(kind)), *_stale(content)]
        )
        version = disturbance.reports.count() + 1
        report = Report.objects.create(disturbance=disturbance, version=version, kind=kind, stored=content.as_json())
        disturbance.state = _SENT_TO[kind]
        dockets.admit(docket, [EOR])
        attachments.release(docket, keep_drafting=kind != FINAL)
        dockets.record(
            docket, user, "disturbance.sent", _SENT.format(kind=KINDS[kind]), tell=[EOR, *disturbance.authors]
        )
        for step in ("notice",) if kind == NOTICE else ("final", "definitive", "correct"):
            deadlines.meet(docket, step)
        if kind == NOTICE:
            # What was unknown in the first hours must be looked at again for the final report.
            disturbance.no_information = []
            disturbance.revision += 1
        elif kind == PROVISIONAL:
            deadlines.set_deadline(
                docket, "definitive", disturbance.area, _SEND_DEFINITIVE, working_days=DEFINITIVE_DAYS
            )
        else:
            deadlines.drop(docket)
            deadlines.set_deadline(docket, "review", EOR, _REVIEW)
    return report


def _stale(content: Content) -> list[Problem]:
    """The problems of rows that were sound until the disturbance's time was corrected."""
    problems = []
    for name, schema in SHEETS.items():
        try:
            checks.typed_rows(schema, content.rows(name), content.began)
        except BadInput as error:
            problems += [replace(problem, file=name) for problem in error.problems]
    return problems


def add_note(disturbance: Disturbance, *, text: str, user: User) -> None:
    """Add EOR's observation, which is published with the report, or the responsible OS/OM's note to EOR."""
    if party_of(user) != EOR:
        disturbance.require_own(user)
    with disturbance.changing(*(state for state in REPORTED if state != State.PUBLISHED)):
        Note.objects.create(disturbance=disturbance, party=party_of(user), text=text)
        said = _OBSERVED if party_of(user) == EOR else _NOTED
        dockets.record(disturbance.docket, user, "disturbance.noted", said, tell=[EOR, *disturbance.authors])


def send_back(disturbance: Disturbance, *, text: str, user: User) -> None:
    """EOR returns a final report to its OS/OM for correction."""
    with disturbance.changing(State.FINAL):
        docket, disturbance.state = disturbance.docket, State.RETURNED
        Note.objects.create(disturbance=disturbance, party=EOR, text=text)
        attachments.release(docket, keep_drafting=True)
        dockets.record(docket, user, "disturbance.returned", _RETURNED, tell=disturbance.authors)
        deadlines.meet(docket, "review")
        deadlines.set_deadline(docket, "correct", disturbance.area, _CORRECT)


def publish(disturbance: Disturbance, *, user: User, text: str = "") -> None:
    """EOR publishes a final report to every OS/OM and to CRIE, with `text` as a last observation."""
    with disturbance.changing(State.FINAL):
        docket, disturbance.state = disturbance.docket, State.PUBLISHED
        if text:
            Note.objects.create(disturbance=disturbance, party=EOR, text=text)
        dockets.admit(docket, [*AREAS, CRIE], dockets.READER)
        dockets.set_closed(docket)
        deadlines.meet(docket, "review")
        dockets.record(docket, user, "disturbance.published", _PUBLISHED, tell=AREAS)
