"""Who pays and who is paid: agents, OS/OMs, and the three accounts on the other side of every DTER."""

from typing import NamedTuple

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.models import Organisation, Role, User
from portal.market import AREAS
from portal.problems import Refused
from portal.registry.models import Agent
from portal.text import Text
from settlement.cash.models import PaymentNotice
from settlement.ledger.calc.entries import CGC, EOR_FEES, TRANSMISSION, Account, Holder
from settlement.ledger.posting import agent_areas

_UNKNOWN = Text(
    "There is no party «{party}». Write it as agent:CODE, osom:ELS, cgc, transmission or eor.",
    "No existe el participante «{party}». Escríbalo como agent:CÓDIGO, osom:ELS, cgc, transmission o eor.",
)


class Party(NamedTuple):
    account: Account
    area: str = ""
    name: str = ""
    """An agent's or an OS/OM's registered name."""

    @property
    def key(self) -> str:
        return str(self.account)

    @property
    def label(self) -> Text:
        named = self.account.kind == Holder.AGENT and self.name
        return Text(*[f"{self.name} ({self.account.code})"] * 2) if named else self.account.name

    def is_visible_to(self, user: User) -> bool:
        return user.is_regional or (self.key == own_party(user) if user.role == Role.AGENT else self.area == user.area)

    def organisations(self) -> QuerySet[Organisation]:
        """Whom to tell of its notices and payments. EOR answers for the three accounts."""
        if self.account.kind == Holder.AGENT:
            return Organisation.objects.filter(role=Role.AGENT, code=self.account.code)
        if self.account.kind == Holder.OPERATOR:
            return Organisation.objects.filter(role=Role.OSOM, area=self.area)
        return Organisation.objects.filter(role=Role.EOR)


def parties() -> dict[str, Party]:
    """Every party by its key, with any that was billed and has since left the registry."""
    names = dict(Organisation.objects.filter(role=Role.AGENT).values_list("code", "name"))
    names |= dict(Agent.objects.current().order_by("valid_from").values_list("agent", "name"))
    operators = dict(Organisation.objects.filter(role=Role.OSOM).values_list("area", "name"))
    billed = PaymentNotice.objects.values_list("party", "area", "name").distinct()
    found = [Party(Account.parse(party), area, name) for party, area, name in billed]
    found += [Party(Account.agent(code), area, names.get(code, "")) for code, area in agent_areas().items()]
    found += [Party(Account.operator(area), area, operators.get(area, "")) for area in AREAS]
    found += map(Party, (CGC, TRANSMISSION, EOR_FEES))
    return dict(sorted({party.key: party for party in found}.items()))


def party_named(key: str) -> Party:
    known = parties()
    if party := known.get(key) or known.get(str(Account.agent(key))):
        return party
    raise Refused(_UNKNOWN.format(party=key))


def own_party(user: User) -> str:
    """Blank for EOR and CRIE."""
    if user.is_regional:
        return ""
    return str(Account.agent(user.organisation.code) if user.role == Role.AGENT else Account.operator(user.area))


def account_url(party: str) -> str:
    return reverse("cash:account", args=[party])
