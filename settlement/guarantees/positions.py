"""Agents' guarantees as one reader may see them, for the pages and the API alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.http import Http404

from portal.accounts.models import Role, User
from portal.days.models import Run
from portal.registry.models import agents_of
from portal.text import Text
from settlement.guarantees.calc.available import Sum
from settlement.guarantees.calc.use import Use
from settlement.guarantees.cases import stored_sums
from settlement.guarantees.terms import NAMES, Item, Terms
from settlement.guarantees.use import may_see_use, use_in, uses_of, why_out
from settlement.guarantees.warnings import running_out, standing_alerts


@dataclass(frozen=True)
class GuaranteePosition:
    """One agent's sum for a day, with its detail, its use and its warnings."""

    agent: str
    day: date
    sum: Sum
    is_applied: bool
    """Whether the day is screened with the sum, and not with all that was lodged."""
    shows_bids: bool
    """Bids are sealed, so for any reader but their agent the sum leaves them out."""
    warnings: list[Text]
    items: dict[str, list[Item]]
    use: Use | None = None
    badges: Sequence[Text] = ()
    """The warnings in a word each, for a list."""

    @property
    def terms(self) -> list[tuple[str, Text, int, list[Item]]]:
        names = [name for name in Sum._fields if name != "bids" or self.shows_bids]
        return [(name, NAMES[name], getattr(self.sum, name), self.items.get(name, [])) for name in names]


def _seen(each: Sum, user: User) -> Sum:
    return each if user.role == Role.AGENT else each._replace(bids=0)


def _require_visible(agent: str, user: User) -> None:
    if agent not in agents_of(user):
        raise Http404


def positions(user: User, day: date) -> list[GuaranteePosition]:
    """The sum of each agent that the user may see, the least available first."""
    terms = Terms(day, agents_of(user))
    sums = {agent: _seen(each, user) for agent, each in terms.sums.items()}
    alerts, is_applied = standing_alerts(sums, terms.settings), terms.settings.counts_debts_on(day)
    found = []
    for agent, each in sorted(sums.items(), key=lambda pair: pair[1].available):
        own = [alert for alert in alerts if alert.agent == agent]
        texts, names = [alert.text for alert in own], [alert.name for alert in own]
        found.append(GuaranteePosition(agent, day, each, is_applied, user.role == Role.AGENT, texts, {}, badges=names))
    return found


def position_of(agent: str, user: User, day: date) -> GuaranteePosition:
    """An agent's guarantee as it now stands for a day."""
    _require_visible(agent, user)
    terms, is_own = Terms(day, [agent]), user.role == Role.AGENT
    each = _seen(terms.sums[agent], user)
    use = uses_of(day, {agent: each.usable})[agent] if may_see_use(user, day) else None
    short = running_out(agent, day, use, terms.settings) if use else None
    warnings = [*filter(None, [short]), *(alert.text for alert in standing_alerts({agent: each}, terms.settings))]
    items = {name: found for name, found in terms.items.items() if is_own or name != "bids"}
    return GuaranteePosition(agent, day, each, terms.settings.counts_debts_on(day), is_own, warnings, items, use)


def position_in(run: Run, agent: str, user: User) -> GuaranteePosition:
    """An agent's guarantee as a run was screened with it."""
    _require_visible(agent, user)
    if run.state == Run.State.SOLVING:
        raise Http404
    use, kept = use_in(run, agent), stored_sums(run)
    each = _seen(kept.get(agent, Sum(use.available_cents if use else 0)), user)
    warnings = [*filter(None, [why_out(run, agent, user)])]
    return GuaranteePosition(agent, run.date, each, bool(kept), user.role == Role.AGENT, warnings, {}, use)
