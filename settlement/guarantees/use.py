"""What an agent's files use of its guarantee: as they stand before a day is run, and as a run counted them."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.cache import cache

from portal.accounts.models import Role, User
from portal.days.models import MarketDay, Run
from portal.exact import usd
from portal.registry.models import Right, agents_of
from portal.rulesets import rule_set
from portal.submissions import current_files
from portal.submissions.file_flags import standing_offers
from portal.tables.case import DayCase
from portal.text import Text
from settlement.guarantees.calc.use import Use, if_all_match, uses
from settlement.guarantees.terms import Terms

_RAN_OUT = Text(
    "{agent} had {available:,} USD of guarantee available. Its purchase offers and declared energy used {before:,} USD "
    "before {hour:02d}:00 and needed {needed:,} USD more in that hour, which is {lacking:,} USD too much. So it was "
    "out from {hour:02d}:00 to the end of the day.",
    "{agent} tenía {available:,} USD de garantía disponible. Sus ofertas de compra y su energía declarada usaron "
    "{before:,} USD antes de las {hour:02d}:00 y necesitaban {needed:,} USD más en esa hora: faltaron {lacking:,} USD. "
    "Por eso quedó fuera desde las {hour:02d}:00 hasta el final del día.",
)


def use_of(agent: str, day: date) -> Use:
    """What an agent's current files use of its available guarantee, hour by hour, and when it would run out.

    Every contract that it declared is taken to match. The available guarantee is used even while EOR does not apply it.
    """
    return uses_of(day, {agent: Terms(day, [agent]).sums[agent].usable})[agent]


def uses_of(day: date, available: Mapping[str, int]) -> dict[str, Use]:
    """`use_of` for several agents at once, each against the cents given for it."""
    sides = [side for pair in current_files.matches(day, list(available)) for side in (pair.seller, pair.buyer)]
    base = DayCase(day, rule_set(day), rights=Right.objects.on(day).frame())
    own = [side for side in sides if side and side.agent in available]
    found = uses(if_all_match(base, own, standing_offers(day, available), available))
    return {agent: found[agent] for agent in available}


def may_see_use(user: User, day: date) -> bool:
    """The use tells what the files say, so it is sealed as they are: from EOR until the gate, and from CRIE."""
    return not user.is_regional or (user.role == Role.EOR and not MarketDay.of(day).is_open)


def use_in(run: Run, agent: str) -> Use | None:
    """An agent's use as a run's screening counted it. None if the run had no guarantees, or does not name the agent."""

    def count() -> dict[str, Use]:
        case = run.case("case")
        return {} if case.guarantees is None else uses(case)

    return (cache.get_or_set(f"guarantee-use:{run.pk}:{run.created_at.timestamp()}", count) or {}).get(agent)


def why_out(run: Run, agent: str, user: Any) -> Text | None:
    """The figures behind an agent's invalidation, for a reader who may see its guarantee."""
    if not (user and user.is_authenticated and agent in agents_of(user)):
        return None
    if (use := use_in(run, agent)) is None or use.runs_out_in is None:
        return None
    last = use.hours[-1]
    cents = {"available": use.available_cents, "needed": last.used_cents, "lacking": -last.left_cents}
    cents["before"] = last.accumulated_cents - last.used_cents
    return _RAN_OUT.format(agent=agent, hour=last.period, **{name: usd(amount) for name, amount in cents.items()})
