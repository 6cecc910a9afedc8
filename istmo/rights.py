"""`istmo.auction`: an auction of transmission rights, cleared and verified."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from auctions.rights.calc.inputs import INPUTS
from auctions.rights.calc.run import RESULTS, clear_folder
from istmo.cases import Case, opened
from istmo.results import Run
from portal.progress import Progress, silent


class Auction(Run):
    """A cleared auction, every month of which passed the complementary verification."""

    allocations: pd.DataFrame
    payment_parts: pd.DataFrame
    implied_prices: pd.DataFrame
    constraints: pd.DataFrame
    flows: pd.DataFrame
    verification: pd.DataFrame
    borders: pd.DataFrame
    rejected: pd.DataFrame
    minimums: pd.DataFrame
    waiver_flows: pd.DataFrame
    announced_capacities: pd.DataFrame
    announced_area_limits: pd.DataFrame
    announced_projected_prices: pd.DataFrame
    announced_discarded_periods: pd.DataFrame

    @property
    def revenue_usd(self) -> Decimal:
        """The IVDT of all its months."""
        return Decimal(self.record["ivdt_usd"])

    def again(
        self, *, rules: str | None = None, settings: Mapping[str, Any] | None = None, **tables: pd.DataFrame | None
    ) -> "Auction":
        """Clear the auction again with some tables or settings replaced: `call.again(bids=mine)`."""
        changed = {**self.settings, **(settings or {})}
        return auction(self.inputs | tables, rules, settings=changed, language=self._language)

    def __repr__(self) -> str:
        return self._described(f"Auction called on {self.record['called_on']} under {self.rules}")


def auction(
    case: Case,
    rules: str | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    language: str = "en",
    progress: Progress = silent,
) -> Auction:
    """Clear and verify an auction, as `istmo auction` does.

    `case` is a folder, a published bundle, or DataFrames by table name. `rules` and `settings` replace those of its
    `case.toml`; DataFrames have none, so they need `called_on`, `first_month`, `months` and `loss_factor`.

    Raises `BadInput` with every problem of the case, or `RunFailed` if a month fails the verification.
    """
    with opened(case, "auction", {**(settings or {}), **({"rules": rules} if rules is not None else {})}) as source:
        read, files = clear_folder(source.folder, progress)
        return Auction(source, [(schema, getattr(read, schema.name)) for schema in INPUTS], files, RESULTS, language)
