"""A day's official results beside a scenario's, as figures that add up over days."""

from collections.abc import Callable

import pandas as pd

from auctions.predispatch.calc.tables import COMMITMENTS, CONSTRAINTS, PRICES, SHORTFALLS
from portal.tables.schema import Schema
from settlement.carn.calc.tables import CARN
from settlement.charges.calc.tables import CHARGES
from settlement.daily.calc.differences import side_by_side
from settlement.ledger.calc.entries import Concept, Holder

Tables = Callable[[Schema], pd.DataFrame]
"""Gives any table of a day's results."""

_KEY = ["kind", "code", "concept"]


def effects(before: Tables, after: Tables) -> pd.DataFrame:
    """Each account's money and energy under each concept, officially (`before`) and in the scenario (`after`).

    The money of each side adds up to zero.
    """
    sides = _amounts(before), _amounts(after)
    money, energy = (side_by_side(*sides, _KEY, unit, unit) for unit in ("cents", "kw"))
    return money.merge(energy, on=_KEY).drop(columns=["change_cents", "change_kw"])


def _amounts(table: Tables) -> pd.DataFrame:
    """A day's amounts by account and concept, as the ledger would take them. `kw` is withdrawn less injected."""
    charges, carn = table(CHARGES), table(CARN)
    scheduled = charges["scheduled_kw"].fillna(0).astype("int64")
    agents = pd.DataFrame({"code": charges["agent"], "concept": charges["concept"], "cents": charges["amount_cents"]})
    agents["kw"] = scheduled.where(charges["role"].isin(["withdrawal", "buyer"]), -scheduled)
    concepts = agents["concept"].where(agents["concept"] == Concept.REFUND, Concept.NET_CVT.value)
    account = pd.DataFrame({"code": "", "concept": concepts, "cents": -agents["cents"], "kw": 0})
    owed = pd.DataFrame({"code": carn["area"], "cents": carn["amount_cents"], "kw": 0})
    countries = pd.concat([owed, owed.assign(code="", cents=-owed["cents"])]).assign(concept=Concept.CARN_RES.value)
    parts = {Holder.AGENT: agents, Holder.CGC: account, Holder.CARN: countries}
    return pd.concat(part.assign(kind=kind.value) for kind, part in parts.items())


def measures(table: Tables, areas: pd.Series) -> dict[str, int]:
    """A day's totals of contracted, cut and unserved energy, its congested hours, and its prices by country.

    `areas` gives each node's area. A country's mean price is its sum, `prices:AREA`, over its count, `priced:AREA`.
    """
    commitments, constraints, prices = table(COMMITMENTS), table(CONSTRAINTS), table(PRICES)
    by_area = prices.groupby(prices["node"].map(areas))["price_cents"]
    found = {
        "contracts_kw": commitments["declared_final_kw"].sum(),
        "reduced_kw": (commitments["required_initial_kw"] - commitments["required_final_kw"]).sum(),
        "shortfall_kw": table(SHORTFALLS)["kw"].sum(),
        "congested_hours": constraints.loc[constraints["shadow_price_cents"] > 0, "period"].nunique(),
        **by_area.sum().add_prefix("prices:").to_dict(),
        **by_area.size().add_prefix("priced:").to_dict(),
    }
    return {name: int(value) for name, value in found.items()}
