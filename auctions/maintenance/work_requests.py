"""The OS/OM's part: it drafts a request, submits it, withdraws it, or asks that an approved work be cancelled."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from typing import Any

from django.db import transaction

from auctions.maintenance.calc.schedule import Element
from auctions.maintenance.models import Request, RequestState
from auctions.maintenance.studies import start_study
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.filings import attachments, deadlines, dockets
from portal.filings.calc.hours import MAX_DAYS
from portal.filings.parties import EOR
from portal.problems import Problem, Refused, refuse_if_any
from portal.registry.models import Line, Node
from portal.tables.faults import shown
from portal.text import Text

MAX_LINES = 30

_TITLE = Text("Maintenance: {name}", "Mantenimiento: {name}")
_ANSWER = Text("Approve or reject the request", "Aprobar o rechazar la solicitud")
_OPENED = Text("The draft was opened.", "Se abrió el borrador.")
_SAVED = Text("The draft was saved.", "Se guardó el borrador.")
_SUBMITTED = Text("The request was sent to EOR.", "Se envió la solicitud al EOR.")
_WITHDRAWN = Text("The request was withdrawn.", "Se retiró la solicitud.")
_CANCELLATION = Text("Its cancellation was requested in {code}.", "Se pidió su cancelación en la {code}.")
_UNCANCELLABLE = Text(
    "Only a work that is not over can be cancelled.", "Solo puede cancelarse un trabajo que no ha terminado."
)
_PENDING = Text("{code} already asks for its cancellation.", "La {code} ya pide su cancelación.")

_CHECK_TIMES = Text("Check its start and its end, in UTC−6.", "Revise su inicio y su final, en UTC−6.")
_BACKWARDS = Text("The work does not end after it starts.", "El trabajo no termina después de empezar.")
_TOO_LONG = Text("The work lasts more than {days} days.", "El trabajo dura más de {days} días.")
_ALL_DAY = Text(
    "A daily work starts and ends at different times of day.",
    "Un trabajo diario empieza y termina a distinta hora del día.",
)
OVER = Text("The work's time is already over.", "El tiempo del trabajo ya pasó.")
_BEGUN = Text("A scheduled work is requested before it starts.", "Un trabajo programado se pide antes de su inicio.")
_UNKNOWN_LINE = Text(
    "«{name}» is not a line of your area on {day:%d/%m/%Y}.", "«{name}» no es una línea de su área el {day:%d/%m/%Y}."
)
_FROM_REGISTRY = Text(
    "Name it as in the registry: node-node-circuit.", "Nómbrela como en el registro: nodo-nodo-circuito."
)
_TOO_MANY = Text("A request takes at most {limit} lines.", "Una solicitud admite hasta {limit} líneas.")
_SPLIT = Text("Split it into several.", "Divídala en varias.")
_COMPLETE = Text("Complete the draft.", "Complete el borrador.")
_LACKS = {
    "place": Text("The place is missing.", "Falta el lugar."),
    "description": Text("The work is not described.", "No se describe el trabajo."),
    "applicant": Text("The applicant is not named.", "Falta el nombre del solicitante."),
    "company": Text("The company is not named.", "Falta la empresa."),
    "urgency": Text(
        "An unscheduled work must say why it is urgent.", "Un trabajo no programado debe explicar su urgencia."
    ),
    "stored_elements": Text("A disconnection must name its lines.", "Una desconexión debe indicar sus líneas."),
    "restoration_hours": Text("The time to restore the equipment is missing.", "Falta el tiempo de reposición."),
    "manoeuvres": Text("The switching is not described.", "No se describen las maniobras."),
}


def elements_of(area: str, first: date, last: date | None) -> list[Element]:
    """The lines with an end in the area on some of these days, its ties first."""
    nodes = {node.node: node for node in Node.objects.between(first, last).order_by("valid_from")}
    found = set()
    for line in Line.objects.between(first, last):
        a, b = nodes[line.from_node], nodes[line.to_node]
        if area in (a.area, b.area):
            description = f"{a.name or a.node} – {b.name or b.node}"
            description += f", {a.kv:g}/{b.kv:g} kV" if a.kv and b.kv and a.kv != b.kv else ""
            found.add(Element(a.node, b.node, line.circuit, description, a.area, b.area))
    return sorted(found, key=lambda element: (-len(element.areas), str(element)))


@transaction.atomic
def open_request(*, user: User, **fields: Any) -> Request:
    """Start a draft of a request. Takes the arguments of `save_draft`."""
    request = Request(docket=dockets.open_docket([user.area], is_drafting=True), area=user.area)
    _write(request, user, **fields)
    dockets.record(request.docket, user, "maintenance.opened", _OPENED)
    return request


def save_draft(request: Request, *, user: User, **fields: Any) -> None:
    """Change a draft. Takes the form's fields, the names of its `lines`, and new `files`."""
    request.require_own(user)
    with request.changing(RequestState.DRAFT):
        _write(request, user, **fields)
        audit(user, "maintenance.saved", dockets.ABOUT.format(title=request.docket.text, text=_SAVED))


def _write(
    request: Request, user: User, lines: Iterable[str] = (), files: Sequence[attachments.Upload] = (), **fields: Any
) -> None:
    for name, value in fields.items():
        setattr(request, name, value)
    length = request.ends_at - request.starts_at
    faults = {
        _BACKWARDS: length <= timedelta(),
        _TOO_LONG.format(days=MAX_DAYS): length > timedelta(MAX_DAYS),
        _ALL_DAY: request.is_daily and not length % timedelta(1),
    }
    refuse_if_any(Problem(cause, _CHECK_TIMES) for cause, holds in faults.items() if holds)
    request.stored_elements = [vars(element) for element in _named(list(lines), request.area, min(request.periods))]
    request.save()
    _name(request)
    attachments.attach(request.docket, files, user)


def _named(names: Sequence[str], area: str, day: date) -> list[Element]:
    """The area's lines that have these names. A line may be named from either end."""
    if len(names) > MAX_LINES:
        refuse_if_any([Problem(_TOO_MANY.format(limit=MAX_LINES), _SPLIT)])
    elements = elements_of(area, day, day)
    known = {f"{e.to_node}-{e.from_node}-{e.circuit}": e for e in elements} | {e.name: e for e in elements}
    unknown = (name for name in names if name not in known)
    refuse_if_any(Problem(_UNKNOWN_LINE.format(name=shown(name), day=day), _FROM_REGISTRY) for name in unknown)
    return list(dict.fromkeys(known[name] for name in names))


def _name(request: Request) -> None:
    dockets.name(request.docket, _TITLE.format(name=str(request)), request.get_absolute_url())


def gaps(request: Request) -> Iterator[Problem]:
    """What keeps a draft from being submitted."""
    excused = {"urgency"} if request.is_scheduled else set()
    excused |= set() if request.disconnects else {"stored_elements", "restoration_hours", "manoeuvres"}
    for name, cause in _LACKS.items():
        if name not in excused and getattr(request, name) in (None, "", []):
            yield Problem(cause, _COMPLETE)
    if request.is_over or (request.is_scheduled and request.starts_at < clock.now()):
        yield Problem(OVER if request.is_over else _BEGUN, _CHECK_TIMES)


def submit(request: Request, *, user: User) -> None:
    """Send a complete draft to EOR, which gives it its number. The OS/OM at a tie's other end is told too."""
    request.require_own(user)
    with transaction.atomic():
        with request.changing(RequestState.DRAFT):
            refuse_if_any(gaps(request))
            _send(request, user)
        if request.takes_lines_out:
            start_study(request, user=None)


def _send(request: Request, user: User) -> None:
    docket, request.state, request.requested_at = request.docket, RequestState.SUBMITTED, clock.now()
    request.save_numbered()
    _name(request)
    attachments.release(docket)
    dockets.admit(docket, request.areas)
    # The first day's predispatch is made on the day before.
    deadlines.set_deadline(
        docket, "answer", EOR, _ANSWER, due_on=max(clock.today(), min(request.periods) - timedelta(1))
    )
    dockets.record(docket, user, "maintenance.submitted", _SUBMITTED, tell=[EOR, *request.areas])


def withdraw(request: Request, *, user: User) -> None:
    """Withdraw a draft, or a request that EOR has not yet answered."""
    request.require_own(user)
    with request.changing(RequestState.DRAFT, RequestState.SUBMITTED):
        told = [EOR, *request.areas] if request.code else []
        request.state = RequestState.WITHDRAWN
        deadlines.drop(request.docket)
        dockets.set_closed(request.docket)
        dockets.record(request.docket, user, "maintenance.withdrawn", _WITHDRAWN, tell=told)


def require_cancellable(work: Request) -> None:
    if work.cancels_id or work.is_over:
        raise Refused(_UNCANCELLABLE)
    if pending := work.cancellations.filter(state=RequestState.SUBMITTED).first():
        raise Refused(_PENDING.format(code=pending.code))


def ask_to_cancel(work: Request, *, reason: str, user: User) -> Request:
    """Ask EOR to cancel an approved work.

    That is a numbered request of its own; the work stands until it is approved.
    """
    work.require_own(user)
    with work.changing(RequestState.APPROVED):
        require_cancellable(work)
        same = ("area", "disconnects", "is_scheduled", "equipment", "stored_elements", "place", "starts_at", "ends_at")
        request = Request(
            docket=dockets.open_docket([work.area]),
            cancels=work,
            description=reason,
            applicant=str(user),
            **{name: getattr(work, name) for name in (*same, "is_daily", "company")},
        )
        _send(request, user)
        dockets.record(work.docket, user, "maintenance.cancellation_asked", _CANCELLATION.format(code=request.code))
    return request
