"""The guarantees against which a day's files are screened."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

import pandas as pd

from portal.days.signals import counting_guarantees
from portal.registry.models import Guarantee

Sums = Mapping[str, Mapping[str, int]]
"""By agent, the terms of its available guarantee, and the `usable` cents that they leave."""


def sums(day: date, agents: Collection[str] | None = None) -> Sums:
    """Of these agents at least, or of all. There are none while debts do not count against guarantees."""
    answers: list[Any] = counting_guarantees.send(Guarantee, day=day, agents=agents)
    return {agent: terms for _, found in answers for agent, terms in found.items()}


def usable(day: date, counted: Sums) -> pd.DataFrame | None:
    """The case's table of guarantees: as lodged, except where `counted` says otherwise. None if nobody lodged any."""
    rows = Guarantee.objects.on(day).frame()
    lodged = zip(rows["agent"].tolist(), rows["available_cents"].tolist(), strict=True)
    left = [(agent, counted[agent]["usable"] if agent in counted else cents) for agent, cents in lodged]
    return Guarantee.schema.frame(left) if left else None
