"""Tells the parties when their declarations differ."""

import hashlib
from collections.abc import Collection, Iterable
from datetime import date

from django.db.models import Q
from django.urls import reverse

from portal.accounts.models import Organisation, Role
from portal.notices.delivery import notify
from portal.submissions.calc.matching import PARTIES, Match
from portal.submissions.current_files import matches
from portal.text import Text

_DIFFERENT = Text(
    "The two declarations of contract {contract} for {day:%d/%m/%Y} differ. Where they do, it is not scheduled.",
    "Las dos declaraciones del contrato {contract} para el {day:%d/%m/%Y} difieren. Donde difieran, no se programará.",
)
_UNMATCHED = Text(
    "The gate for {day:%d/%m/%Y} closed with contract {contract} unmatched. Those periods are not scheduled.",
    "La recepción del {day:%d/%m/%Y} cerró sin coincidencia en el contrato {contract}. Esos periodos no se programan.",
)


def with_their_operators(agents: Collection[str]) -> list[Organisation]:
    own = Organisation.objects.filter(role=Role.AGENT, code__in=agents)
    return list(Organisation.objects.filter(Q(pk__in=own) | Q(role=Role.OSOM, area__in=own.values("area"))))


def tell_of_differences(day: date, agents: Collection[str]) -> None:
    _tell(day, (pair for pair in matches(day, agents) if pair.state == "different"), _DIFFERENT, "differs")


def tell_of_unmatched(day: date) -> None:
    _tell(day, (pair for pair in matches(day) if pair.is_unmatched), _UNMATCHED, "unmatched")


def _tell(day: date, pairs: Iterable[Match], text: Text, about: str) -> None:
    for pair in pairs:
        how = hashlib.sha256(repr((pair.contract, pair.differences)).encode()).hexdigest()[:16]
        notify(
            with_their_operators([pair.terms[party] for party in PARTIES]),
            f"{about}:{day}:{how}",
            text.format(contract=pair.contract, day=day),
            reverse("submissions:day", args=[day]),
        )
