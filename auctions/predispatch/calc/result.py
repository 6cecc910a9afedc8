"""What a predispatch hands to settlement and to the reports."""

from dataclasses import dataclass

import pandas as pd

from auctions.networks.calc.network import Floats, Network
from auctions.networks.calc.periods import PeriodNetwork
from auctions.predispatch.calc.optimum.routes import USUAL
from auctions.predispatch.calc.tables import COMMITMENTS, INVALIDATED, REDUCTIONS, RESULTS
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from portal.text import Text


@dataclass(frozen=True)
class Reduction:
    """A day before its predispatch. Each contract is shown as injecting and withdrawing all that it may still send."""

    commitments: pd.DataFrame
    reductions: pd.DataFrame
    invalidated: pd.DataFrame
    warnings: tuple[Text, ...]

    def tables(self) -> list[tuple[Schema, pd.DataFrame]]:
        return [(schema, getattr(self, schema.name)) for schema in (COMMITMENTS, REDUCTIONS, INVALIDATED)]


@dataclass(frozen=True)
class ClearedPeriod:
    grid: PeriodNetwork
    """The topology, national flows and limits."""
    flows: Floats
    """Unrounded MW on each of `network.lines`; zero on those out of service."""
    iterations: int
    route: str = USUAL.name
    loosened: int = 1
    """How many times the usual tolerances it needed."""


@dataclass(frozen=True)
class Predispatch:
    """The tables follow `auctions.predispatch.calc.tables`, sorted by period and then by code."""

    admitted: DayCase
    """The case without its guarantees or what was invalidated. It gives the same results, `invalidated` aside."""
    network: Network
    periods: dict[int, ClearedPeriod]
    commitments: pd.DataFrame
    reductions: pd.DataFrame
    invalidated: pd.DataFrame
    awards: pd.DataFrame
    prices: pd.DataFrame
    flows: pd.DataFrame
    constraints: pd.DataFrame
    shortfalls: pd.DataFrame
    warnings: tuple[Text, ...] = ()
    checks: tuple[str, ...] = ()
    """The names of the checks that the results passed."""

    @property
    def iterations(self) -> dict[int, int]:
        return {period: cleared.iterations for period, cleared in self.periods.items()}

    @property
    def retries(self) -> dict[str, dict[str, str | int]]:
        """For the run's record: the periods that took another route, or a looser tolerance."""
        unusual = {k: p for k, p in self.periods.items() if (p.route, p.loosened) != (USUAL.name, 1)}
        return {str(k): {"route": p.route, "tolerance_times": p.loosened} for k, p in unusual.items()}

    def tables(self) -> list[tuple[Schema, pd.DataFrame]]:
        return [(schema, getattr(self, schema.name)) for schema in RESULTS]
