"""The parties to a filing: `EOR`, `CRIE`, or an area's code for its OS/OM."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from portal.accounts.models import Organisation, Role, User
from portal.market import AREAS

EOR, CRIE = "EOR", "CRIE"
_REGIONAL = {EOR: Role.EOR, CRIE: Role.CRIE}
_SEATS = {EOR: "ELS", CRIE: "GUA"}


def party_of(user: User) -> str:
    """The party for which a user acts in a filing. Blank for an agent, which is party to nothing."""
    return user.area if user.role == Role.OSOM else user.role.upper() if user.is_regional else ""


def party_name(party: str) -> str:
    return f"OS/OM {party}" if party in AREAS else party or "Istmo"


def calendar_area(party: str) -> str:
    """The country whose holidays a party keeps: its own. EOR sits in San Salvador, and CRIE in Guatemala City."""
    return _SEATS.get(party, party)


def organisations_of(parties: Iterable[str]) -> QuerySet[Organisation]:
    named = set(parties)
    roles = [role for party, role in _REGIONAL.items() if party in named]
    return Organisation.objects.filter(Q(role__in=roles) | Q(role=Role.OSOM, area__in=named))
