"""A day case in memory."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from portal.rulesets import RuleSet
from portal.tables import day as schemas


@dataclass(frozen=True)
class DayCase:
    """All the inputs of one operating day: its date, its rule set and its tables, whose columns `day` declares."""

    date: date
    rules: RuleSet
    nodes: pd.DataFrame = field(default_factory=schemas.NODES.frame)
    lines: pd.DataFrame = field(default_factory=schemas.LINES.frame)
    outages: pd.DataFrame = field(default_factory=schemas.OUTAGES.frame)
    limits: pd.DataFrame = field(default_factory=schemas.LIMITS.frame)
    exempt_periods: pd.DataFrame = field(default_factory=schemas.EXEMPT_PERIODS.frame)
    national: pd.DataFrame = field(default_factory=schemas.NATIONAL.frame)
    rights: pd.DataFrame = field(default_factory=schemas.RIGHTS.frame)
    contracts: pd.DataFrame = field(default_factory=schemas.CONTRACTS.frame)
    declarations: pd.DataFrame = field(default_factory=schemas.DECLARATIONS.frame)
    offers: pd.DataFrame = field(default_factory=schemas.OFFERS.frame)
    guarantees: pd.DataFrame | None = None
    """None where the case has no such table: then no agent's purchases are screened against a guarantee."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The keys of `case.toml` other than `date` and `rules`."""
    unmatched: pd.DataFrame = field(default_factory=schemas.UNMATCHED.frame)
    """Required energy on which the parties did not agree. Only the CARN reads it."""
