"""EOR's part: it approves or rejects a request, and may cancel an approved work."""

from collections.abc import Iterable
from datetime import date

from auctions.maintenance.models import Request, RequestState
from auctions.maintenance.studies import study_others
from auctions.maintenance.work_requests import OVER, require_cancellable
from portal import clock
from portal.accounts.models import User
from portal.days.models import Run
from portal.filings import deadlines, dockets
from portal.filings.parties import CRIE, EOR
from portal.market import AREAS
from portal.problems import Refused
from portal.text import Text

_APPROVED = Text("EOR approved the request.", "El EOR aprobó la solicitud.")
_REJECTED = Text("EOR rejected the request.", "El EOR rechazó la solicitud.")
_CANCELLED = Text("The work was cancelled: {reason}", "Se canceló el trabajo: {reason}")
_REDISPATCH = Text(
    "Already published, and unchanged until EOR redispatches: {days}.",
    "Ya publicado, y sin cambios hasta que el EOR redespache: {days}.",
)


def approve(request: Request, *, user: User, answer: str = "") -> None:
    """Approve a request, which every operator can then read. A disconnection enters the case of each of its days.

    Approving a request for cancellation cancels its work.
    """
    with request.changing(RequestState.SUBMITTED):
        if request.is_over:
            raise Refused(OVER)
        request.state, request.answer, request.approved_by = RequestState.APPROVED, answer, str(user)
        dockets.admit(request.docket, [*AREAS, CRIE], dockets.READER)
        dockets.record(request.docket, user, "maintenance.approved", _APPROVED, tell=request.areas)
        deadlines.meet(request.docket, "answer")
        if work := request.cancels:
            with work.changing(RequestState.APPROVED):
                _stop(work, f"{request.description} ({request.code})", user)
        elif request.disconnects:
            _warn_of_published(request, request.periods)
    if request.disconnects:
        study_others(request.periods)


def reject(request: Request, *, reason: str, user: User) -> None:
    with request.changing(RequestState.SUBMITTED):
        request.state, request.answer = RequestState.REJECTED, reason
        dockets.set_closed(request.docket)
        dockets.record(request.docket, user, "maintenance.rejected", _REJECTED, tell=request.areas)
        deadlines.meet(request.docket, "answer")


def cancel(work: Request, *, reason: str, user: User) -> None:
    with work.changing(RequestState.APPROVED):
        require_cancellable(work)
        days = work.periods
        _stop(work, reason, user)
    if work.disconnects:
        study_others(days)


def _stop(work: Request, reason: str, user: User) -> None:
    """Cancel a work from now on.

    The hours that have passed stay an outage, so that a redispatch of them finds the network as it was.
    """
    planned = work.periods
    work.state, work.cancelled_at = RequestState.CANCELLED, clock.now()
    dockets.set_closed(work.docket)
    dockets.record(work.docket, user, "maintenance.cancelled", _CANCELLED.format(reason=reason), tell=work.areas)
    if work.disconnects:
        done = work.periods
        _warn_of_published(work, [day for day in planned if planned[day] != done.get(day)])


def _warn_of_published(request: Request, days: Iterable[date]) -> None:
    published = Run.objects.current().filter(date__in=list(days)).order_by("date").values_list("date", flat=True)
    if published:
        text = _REDISPATCH.format(days=", ".join(f"{day:%d/%m/%Y}" for day in published))
        dockets.record(request.docket, None, "maintenance.needs_redispatch", text, tell=[EOR])
