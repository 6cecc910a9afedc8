"""The guarantees against which a day's files are screened."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

import pandas as pd

from portal.days.models import MarketSettings
from portal.days.signals import counting_guarantees
from portal.registry.models import Guarantee

Sums = Mapping[str, Mapping[str, int]]
"""By agent, the terms of its available guarantee, and the `usable` cents that they leave."""


def sums(day: date, agents: Collection[str] | None = None) -> Sums:
    """Of these agents at least, or of all. There are none while debts do not count against guarantees."""
    answers: list[Any] = counting_guarantees.send(Guarantee, day=day, agents=agents)
    return {agent: terms for _, found in answers for agent, terms in found.items()}


def are_checked(day: date) -> bool:
    """Whether agents need a guarantee for that day: if any is in force or, once debts count, if any ever was."""
    first = date.min if MarketSettings.current().counts_debts_on(day) else day
    return Guarantee.objects.between(first, day).exists()


def usable(day: date, counted: Sums) -> pd.DataFrame | None:
    """The case's table of guarantees: as lodged, except where `counted` says otherwise. None if not checked."""
    rows = Guarantee.objects.on(day).frame()
    lodged = zip(rows["agent"].tolist(), rows["available_cents"].tolist(), strict=True)
    left = [(agent, counted[agent]["usable"] if agent in counted else cents) for agent, cents in lodged]
    if not left and are_checked(day):  # All have expired.
        left = [(agent, 0) for agent in sorted({row.agent for row in Guarantee.objects.between(date.min, day)})]
    return Guarantee.schema.frame(left) if left else None
