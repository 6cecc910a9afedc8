"""The available guarantees that go into a day's case, and the check that they still hold when it is published."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Any

from auctions.predispatch.calc.screening import guarantee_use
from portal import clock
from portal.days.models import MarketSettings, Run
from portal.problems import Refused
from portal.registry.models import Guarantee
from portal.submissions.guarantees import usable
from portal.text import Text
from settlement.guarantees.calc.available import Sum
from settlement.guarantees.terms import Terms

_OUTDATED = Text(
    "The available guarantee of {agents} changed after this run began, and so would what is admitted. "
    "Run the day again.",
    "La garantía disponible de {agents} cambió después de iniciar esta corrida, y con ella lo que se admite. "
    "Ejecute el día de nuevo.",
)


def stored_sums(run: Run) -> dict[str, Sum]:
    """The sums with which a run was screened. There are none if it took the guarantees as lodged."""
    kept = run.sources.get("guarantees", {})
    return {agent: Sum(*(terms[name] for name in Sum._fields)) for agent, terms in kept.items()}


def sums_for(day: date, previous: Run | None, agents: Collection[str] | None = None) -> dict[str, Sum]:
    """The sums with which a day would be screened now. There are none while debts do not count.

    Once a published day is over, it keeps what was taken off in its `previous` version: debts and payments that came
    later do not change who could trade then.
    """
    if previous and day < clock.today():
        lodged = dict(Guarantee.objects.on(day).values_list("agent", "available_cents"))
        return {agent: kept._replace(lodged=lodged.get(agent, 0)) for agent, kept in stored_sums(previous).items()}
    return Terms(day, agents).sums if MarketSettings.current().counts_debts_on(day) else {}


def _as_json(sums: dict[str, Sum]) -> dict[str, dict[str, int]]:
    return {agent: each._asdict() | {"usable": each.usable} for agent, each in sums.items()}


def on_counting_guarantees(day: date, agents: Collection[str] | None, **signal: Any) -> dict[str, dict[str, int]]:
    return _as_json(sums_for(day, Run.objects.current().filter(date=day).first(), agents))


def refuse_if_outdated(run: Run, **signal: Any) -> None:
    """Stop the publication of a run if today's available guarantees would admit something else.

    They move with every payment and every day published, so a change that alters no admission is no obstacle.
    """
    if "digest" not in run.sources or run.periods:
        return
    now = _as_json(sums_for(run.date, run.previous))
    if now == run.sources.get("guarantees", {}):
        return
    case = run.case("case")
    before, after = (guarantee_use(each).out_from for each in (case, replace(case, guarantees=usable(run.date, now))))
    if changed := sorted({agent for agent, _ in before.items() ^ after.items()}):
        raise Refused(_OUTDATED.format(agents=", ".join(changed[:10])))
