"""An auction case in memory."""

from dataclasses import dataclass, field
from datetime import date
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from auctions.rights.calc import inputs
from portal.market import TRANSFER_LIMITS
from portal.months import add_months, hours_in
from portal.rulesets import RuleSet
from portal.tables import day


@dataclass(frozen=True)
class Terms:
    """What a call announces, apart from its tables: the keys of `case.toml`."""

    called_on: date
    first_month: date
    months: int
    rules: RuleSet
    loss_factor: float = 0.0
    price_group_limits: bool = False
    allow_sales: bool = False
    allow_financial_rights: bool = False
    max_bids_per_agent: int | None = None
    group_limits_as_printed: bool = False

    @property
    def calendar(self) -> list[date]:
        return [add_months(self.first_month, k) for k in range(self.months)]

    @property
    def hours(self) -> int:
        return sum(map(hours_in, self.calendar))


@dataclass(frozen=True)
class AuctionCase:
    """All the inputs of one auction: the call's terms, the network, the bids, and the tables declared in `inputs`."""

    terms: Terms
    nodes: pd.DataFrame = field(default_factory=day.NODES.frame)
    lines: pd.DataFrame = field(default_factory=day.LINES.frame)
    bids: pd.DataFrame = field(default_factory=inputs.BIDS.frame)
    existing_rights: pd.DataFrame = field(default_factory=inputs.EXISTING_RIGHTS.frame)
    capacities: pd.DataFrame = field(default_factory=inputs.CAPACITIES.frame)
    area_limits: pd.DataFrame = field(default_factory=inputs.AREA_LIMITS.frame)
    projected_prices: pd.DataFrame = field(default_factory=inputs.PROJECTED_PRICES.frame)
    studies: pd.DataFrame = field(default_factory=inputs.STUDIES.frame)
    price_history: pd.DataFrame = field(default_factory=inputs.PRICE_HISTORY.frame)
    monthly_prices: pd.DataFrame = field(default_factory=inputs.MONTHLY_PRICES.frame)
    discarded_periods: pd.DataFrame = field(default_factory=inputs.DISCARDED_PERIODS.frame)

    def capacity_mw(self, month: date) -> NDArray[np.float64]:
        """The minimums and the maximums of the twelve transfer limits; infinite where none is given."""
        given = {row.constraint: (row.min_kw, row.max_kw) for row in rows_of(self.capacities, month)}
        return np.array([given.get(name, (-np.inf, np.inf)) for name in TRANSFER_LIMITS]).T / 1000


def of_month(table: pd.DataFrame, month: date) -> pd.DataFrame:
    chosen = table["month"].to_numpy() == month
    return table if chosen.all() else table[chosen]


def rows_of(table: pd.DataFrame, month: date | None = None) -> list[Any]:
    """A table's rows, or one month's, with their fields as attributes and their numbers as Python's."""
    columns = table.columns.tolist()
    rows = (SimpleNamespace(**dict(zip(columns, row, strict=True))) for row in table.to_numpy(dtype=object).tolist())
    return [row for row in rows if month is None or row.month == month]
