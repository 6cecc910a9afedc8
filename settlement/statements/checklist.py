"""A month's checklist, from every source of money, and its totals beside those of the last statement."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Sum

from portal.accounts.models import Role, User
from portal.discovery import app_modules
from portal.problems import Refused
from portal.progress import Progress, silent
from portal.text import Text
from settlement.ledger.calc.checks import CheckEffect, ClosingCheck, Gap, joined
from settlement.ledger.calc.entries import CONCEPT_NAMES, PARTICIPANTS, Account, Concept, Holder
from settlement.ledger.days import rounding_due
from settlement.ledger.dues import Due, unposted
from settlement.ledger.expected import closed_dues
from settlement.ledger.models import Amounts, Line
from settlement.ledger.posting import agent_areas
from settlement.ledger.rights import rights_due
from settlement.statements.models import Statement

_OCCASIONAL = {Concept.OBJECTION, Concept.RESOLUTION, Concept.METERING, Concept.SEVERE_FAULT, Concept.REFUND_ROUNDING}
_OCCASIONAL |= {Concept.CARN_ADJUSTMENT, Concept.CARN_CORRECTION}

_CHECKING = Text("Checking that the month is complete", "Verificando que el mes esté completo")
_WITH_KEY = Text("{text} [{key}]", "{text} [{key}]")
_HOW = Text(
    "Supply what is missing, or give a reason for each gap, which the statement will print: on the month's page, or in "
    "the API with {body}.",
    "Complete lo que falta o indique un motivo para cada faltante, que se imprimirá en el DTER: en la página del mes "
    "o, en la API, con {body}.",
)
_NO_SUCH_GAP = Text(
    "The month has no gap «{key}» that takes a reason.", "El mes no tiene un faltante «{key}» que admita un motivo."
)


class MonthComparison(NamedTuple):
    """What the participants are charged under one concept, net, in a month and in the statement before it."""

    concept: str
    name: Text
    cents: int
    last_cents: int | None
    """None if there is no earlier statement."""

    @property
    def has_vanished(self) -> bool:
        """Whether a concept that recurs was charged last time, and is not now."""
        return bool(self.last_cents) and not self.cents and self.concept not in _OCCASIONAL


def checklist(month: date, progress: Progress = silent) -> list[ClosingCheck]:
    """What each source expects for an open month, and what it lacks."""
    sources, found = sorted(app_modules("expected"), key=lambda module: module.ORDER), []
    for done, module in enumerate(sources):
        progress(done / len(sources), _CHECKING)
        found += module.checks(month)
    return found


def gaps_of(checks: Sequence[ClosingCheck], effect: CheckEffect) -> list[Gap]:
    return [gap for check in checks for gap in check.gaps if gap.effect == effect]


def obstacles_in(checks: Sequence[ClosingCheck], reasons: Mapping[str, str]) -> list[Text]:
    """Why a month cannot close with these reasons: each gap that blocks, and each that still needs one."""
    found = [_told(gap) for gap in gaps_of(checks, CheckEffect.BLOCKS)]
    if unexplained := [
        gap for gap in gaps_of(checks, CheckEffect.NEEDS_REASON) if not reasons.get(gap.key, "").strip()
    ]:
        found += [_WITH_KEY.format(text=_told(gap), key=gap.key) for gap in unexplained]
        body = ", ".join(f'"{gap.key}": "…"' for gap in unexplained)
        found.append(_HOW.format(body=f'{{"reasons": {{{body}}}}}'))
    return found


def _told(gap: Gap) -> Text:
    return joined(filter(None, (gap.text, gap.remedy)), " ")


def accepted_gaps(checks: Sequence[ClosingCheck], reasons: Mapping[str, str]) -> list[dict[str, Any]]:
    """The gaps with their reasons, as a statement keeps them. Raises `Refused` if the month cannot close with them."""
    known = {gap.key for check in checks for gap in check.gaps if gap.effect != CheckEffect.BLOCKS}
    strays = [
        _NO_SUCH_GAP.format(key=key[:64]) for key, reason in reasons.items() if key not in known and reason.strip()
    ]
    if found := obstacles_in(checks, reasons) + strays[:10]:
        raise Refused(joined(found, " "))
    return [
        {"key": gap.key, "text": gap.text.as_json(), "reason": reasons.get(gap.key, "").strip()}
        for effect in (CheckEffect.NEEDS_REASON, CheckEffect.WARNS)
        for gap in gaps_of(checks, effect)
    ]


def closing_dues(month: date) -> list[Due]:
    """The rights and the rounding of refunds that closing posts: the month's own, and any change to earlier ones."""
    return [*closed_dues(), rights_due(month), rounding_due(month)]


def last_statement(month: date) -> Statement | None:
    return Statement.objects.filter(month__lt=month).first()


def comparison(month: date, user: User) -> list[MonthComparison]:
    """An open month's totals by concept, with what closing will add, on the accounts that the user may see."""
    now, areas = _by_concept(Line.objects.visible_to(user).filter(month=month)), agent_areas()
    for one in unposted(closing_dues(month)):
        for entry in one.changes:
            if entry.account.kind == Holder.AGENT and _sees(user, entry.account, areas):
                now[entry.concept] += entry.cents
    last = last_statement(month)
    before = _by_concept(last.totals.visible_to(user)) if last else Counter()
    return [
        MonthComparison(concept, CONCEPT_NAMES[concept], now[concept], before[concept] if last else None)
        for concept in Concept
        if now[concept] or before[concept]
    ]


def _by_concept(amounts: Amounts) -> Counter[str]:
    sums = amounts.filter(kind__in=PARTICIPANTS).values_list("concept").annotate(Sum("amount_cents"))
    return Counter({concept: int(cents) for concept, cents in sums})


def _sees(user: User, agent: Account, areas: Mapping[str, str]) -> bool:
    if user.role == Role.AGENT:
        return agent.code == user.organisation.code
    return user.is_regional or areas.get(agent.code) == user.area
