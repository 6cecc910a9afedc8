"""A participant's own part of a run."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import pandas as pd

from auctions.predispatch.calc import tables as energy
from portal.days.models import Run
from portal.tables import day
from portal.tables.schema import Schema
from settlement.charges.calc.tables import CHARGES, CONCEPTS

TABLES = {
    schema.name: schema
    for schema in (CHARGES, energy.COMMITMENTS, energy.REDUCTIONS, energy.INVALIDATED, energy.SHORTFALLS)
}


class Position:
    """What a run means for some agents: their charges, contracts and cuts.

    Each table keeps the row numbers of the run's own, because an amount's explanation is found by its row.
    """

    def __init__(self, run: Run, agents: Collection[str]) -> None:
        self.run, self.agents = run, list(agents)

    @cached_property
    def contracts(self) -> list[str]:
        """The contracts to which one of the agents is a party, or whose right it holds."""
        contracts, rights = self.run.table(day.CONTRACTS, "admitted"), self.run.table(day.RIGHTS, "admitted")
        held = contracts["right"].isin(rights.loc[rights["holder"].isin(self.agents), "right"])
        return contracts.loc[contracts[["seller", "buyer"]].isin(self.agents).any(axis=1) | held, "contract"].tolist()

    def table(self, schema: Schema) -> pd.DataFrame:
        rows = self.run.table(schema)
        return rows[rows["agent"].isin(self.agents) if "agent" in rows else rows["contract"].isin(self.contracts)]

    @cached_property
    def totals(self) -> dict[str, int]:
        sums = self.table(CHARGES).groupby("concept")["amount_cents"].sum()
        return {concept: int(sums.get(concept, 0)) for concept in CONCEPTS}

    @property
    def net_cents(self) -> int:
        return sum(self.totals.values())

    @cached_property
    def cuts(self) -> pd.DataFrame:
        """A row for each reduced contract and period, with the limit that decided it and the agents' refund."""
        rows, charges = self.table(energy.REDUCTIONS), self.table(CHARGES)
        decided = rows[rows["decisive"]].sort_values("round").drop_duplicates(["period", "contract"], keep="last")
        refunds = charges[charges["concept"] == "REFUND"].groupby(["period", "contract"])["amount_cents"].sum()
        joined = decided.join(refunds.astype("Int64").rename("refund_cents"), on=["period", "contract"])
        return joined.sort_values(["period", "contract"])

    @property
    def short_of_guarantee(self) -> list[str]:
        """The agents that were out for part of the day, for want of guarantee."""
        rows = self.table(energy.INVALIDATED)
        return sorted(set(rows.loc[rows["reason"] == "guarantee", "agent"]))

    @property
    def unmatched(self) -> list[dict[str, Any]]:
        """The agents' contracts whose two declarations did not match, with the periods."""
        rows = self.run.sources.get("unmatched", ())
        return [row for row in rows if row["seller"] in self.agents or row["buyer"] in self.agents]
