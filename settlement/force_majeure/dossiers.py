"""The OS/OM's part: it drafts a dossier, files it, and may withdraw it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.db import transaction

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.disturbances.models import Disturbance
from portal.filings import attachments, deadlines, dockets
from portal.filings.calc.hours import MAX_DAYS, Hours
from portal.filings.parties import CRIE, EOR
from portal.problems import Problem, refuse_if_any
from portal.text import Text
from settlement.force_majeure.models import UNDECIDED, Dossier, DossierState

FILING_DAYS, OPINION_DAYS = 3, 5
"""The working days to file, from the operating day, and for EOR's opinion, from its receipt (CRIE-39-2019, V.ii)."""
MAX_ROWS = 48

_TITLE = Text("Force majeure: {name}", "Fuerza mayor: {name}")
_FILE = Text("File the dossier", "Presentar el expediente")
_FORWARD = Text("Forward the dossier with a technical opinion", "Remitir el expediente con la opinión técnica")
_OPENED = Text("The draft was opened.", "Se abrió el borrador.")
_SAVED = Text("The draft was saved.", "Se guardó el borrador.")
_FILED = Text("The dossier was filed with EOR.", "Se presentó el expediente al EOR.")
_WITHDRAWN = Text("The dossier was withdrawn. {reason}", "Se retiró el expediente. {reason}")
_FUTURE = Text("The event lies in the future.", "El evento está en el futuro.")
_OPERATING_DAY = Text("Give the operating day on which it occurred.", "Indique el día de operación en que ocurrió.")
_AWAY = Text(
    "The periods must fall within the {days} days that start on the day of the event, {day:%d/%m/%Y}.",
    "Los periodos deben caer en los {days} días que empiezan el día del evento, {day:%d/%m/%Y}.",
)
_CHECK_DAYS = Text("Check the days.", "Revise los días.")
_NOT_CITABLE = Text("That disturbance report cannot be cited.", "Ese informe de perturbación no puede citarse.")
_CITE = Text(
    "Cite one that is published, or one of your own that EOR has received.",
    "Cite uno publicado, o uno propio que el EOR ya haya recibido.",
)
_COMPLETE = Text("Complete the draft.", "Complete el borrador.")
_LACKS = {
    "facts": Text("The facts are not described.", "No se describen los hechos."),
    "justification": Text("The justification is missing.", "Falta la justificación."),
    "stored_hours": Text("No limit and period is claimed.", "No se reclama ninguna restricción ni periodo."),
}
_NO_EVIDENCE = Text("Nothing documents the event.", "Nada documenta el evento.")
_ATTACH = Text("Attach a file, or cite a disturbance report.", "Adjunte un archivo o cite un informe de perturbación.")


def checked_hours(rows: Iterable[Mapping[str, Any]], event_day: date) -> list[dict[str, Any]]:
    """Check the periods of a claim or a ruling, and give them in the form that is stored. Raises `BadInput`."""
    hours, problems = [Hours.of(row) for row in rows], []
    for number, run in enumerate(hours, 1):
        problems += run.problems(number)
        if run.first_day < event_day or (run.last_day - event_day).days >= MAX_DAYS:
            problems.append(Problem(_AWAY.format(days=MAX_DAYS, day=event_day), _CHECK_DAYS, row=number))
    refuse_if_any(problems)
    return [run.as_json() for run in sorted(set(hours))]


@transaction.atomic
def open_dossier(*, user: User, **fields: Any) -> Dossier:
    """Start a draft for the user's area. It takes the same fields as `save_draft`."""
    dossier = Dossier(docket=dockets.open_docket([user.area], is_drafting=True), area=user.area)
    _write(dossier, user, **fields)
    dockets.record(dossier.docket, user, "dossier.opened", _OPENED)
    return dossier


def save_draft(dossier: Dossier, *, user: User, **fields: Any) -> None:
    """Change a draft.

    Takes `title`, `cause`, `event_day`, `facts`, `justification`, `hours`, `disturbances` and new `files`.
    """
    dossier.require_own(user)
    with dossier.changing(DossierState.DRAFT):
        _write(dossier, user, **fields)
        audit(user, "dossier.saved", dockets.ABOUT.format(title=dossier.docket.text, text=_SAVED))


def _write(
    dossier: Dossier,
    user: User,
    hours: Iterable[Mapping[str, Any]] | None = None,
    disturbances: Iterable[int] | None = None,
    files: Sequence[attachments.Upload] = (),
    **fields: Any,
) -> None:
    for name, value in fields.items():
        setattr(dossier, name, value)
    if dossier.event_day > clock.today():
        refuse_if_any([Problem(_FUTURE, _OPERATING_DAY)])
    dossier.stored_hours = checked_hours(dossier.stored_hours if hours is None else hours, dossier.event_day)
    dossier.save()
    if disturbances is not None:
        cited = set(disturbances)
        if Disturbance.citable_by(dossier.area).filter(pk__in=cited).count() != len(cited):
            refuse_if_any([Problem(_NOT_CITABLE, _CITE)])
        dossier.disturbances.set(cited)
    _name(dossier)
    attachments.attach(dossier.docket, files, user)
    deadlines.set_deadline(
        dossier.docket, "file", dossier.area, _FILE, working_days=FILING_DAYS, after=dossier.event_day
    )


def _name(dossier: Dossier) -> None:
    dockets.name(dossier.docket, _TITLE.format(name=str(dossier)), dossier.get_absolute_url())


def gaps(dossier: Dossier) -> list[Problem]:
    """What keeps a draft from being filed."""
    problems = [Problem(cause, _COMPLETE) for name, cause in _LACKS.items() if not getattr(dossier, name)]
    if not (dossier.docket.attachments.exists() or dossier.disturbances.exists()):
        problems.append(Problem(_NO_EVIDENCE, _ATTACH))
    return problems


def file(dossier: Dossier, *, user: User) -> None:
    """Number a complete draft and send it to EOR, whose deadline then starts.

    A late dossier is received too. Its lateness goes on record, for CRIE to weigh.
    """
    dossier.require_own(user)
    with dossier.changing(DossierState.DRAFT):
        refuse_if_any(gaps(dossier))
        docket, dossier.state = dossier.docket, DossierState.FILED
        dossier.save_numbered()
        _name(dossier)
        attachments.release(docket)
        deadlines.set_deadline(docket, "forward", EOR, _FORWARD, working_days=OPINION_DAYS)
        dockets.record(docket, user, "dossier.filed", _FILED, tell=[EOR])
        deadlines.meet(docket, "file")


def withdraw(dossier: Dossier, *, user: User, reason: str = "") -> None:
    """Withdraw a dossier, as its OS/OM may until CRIE rules."""
    dossier.require_own(user)
    with dossier.changing(*UNDECIDED):
        holders = dossier.docket.access.filter(party__in=(EOR, CRIE)).values_list("party", flat=True)
        dossier.state = DossierState.WITHDRAWN
        deadlines.drop(dossier.docket)
        dockets.set_closed(dossier.docket)
        dockets.record(dossier.docket, user, "dossier.withdrawn", _WITHDRAWN.format(reason=reason), tell=holders)
