"""The stages of a call (draft, open, closed, published, cancelled), and the lock that a change to it holds."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import QuerySet

from auctions.rights.models import Call
from portal.accounts.models import Organisation, Role
from portal.problems import Refused
from portal.text import Text
from portal.web.locks import exclusively

_BECAUSE = {
    "draft": Text("Call {code} has not been announced yet.", "La convocatoria {code} aún no se ha publicado."),
    "open": Text("Call {code} is open for bids.", "La convocatoria {code} está abierta a solicitudes."),
    "closed": Text("Bids for {code} have closed.", "La recepción de solicitudes de {code} ya cerró."),
    "published": Text("The result of {code} is already published.", "El resultado de {code} ya está publicado."),
    "cancelled": Text("Call {code} was called off.", "La convocatoria {code} fue cancelada."),
}


def stage_of(call: Call) -> str:
    return "open" if call.is_open else "closed" if call.is_closed else call.state


def refusal(call: Call) -> Refused:
    """Says that the call's stage does not allow what was asked."""
    return Refused(_BECAUSE[stage_of(call)].format(code=call.code))


@contextmanager
def at_stage(call: Call, *stages: str) -> Iterator[None]:
    """A transaction in which `call` is fresh and at one of the stages; else raises `Refused`."""
    with exclusively(f"call:{call.pk}"):
        call.refresh_from_db()
        if stage_of(call) not in stages:
            raise refusal(call)
        yield


def agents() -> QuerySet[Organisation]:
    return Organisation.objects.filter(role=Role.AGENT)
