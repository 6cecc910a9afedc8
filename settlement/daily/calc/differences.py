"""How two results of one day differ."""

import pandas as pd

from portal.tables.day import AGENT, CONTRACT, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.charges.calc.tables import CHARGES

BEFORE = Column("before_usd", Kind.USD, Text("Before (USD)", "Antes (USD)"))
AFTER = Column("after_usd", Kind.USD, Text("After (USD)", "Después (USD)"))
CHANGE = Column("change_usd", Kind.USD, Text("Change (USD)", "Diferencia (USD)"), "Positive: it pays more.")

MONEY = Schema("money", Text("Amounts", "Montos"), (AGENT, CHARGES["concept"], BEFORE, AFTER, CHANGE))
ENERGY = Schema(
    "energy",
    Text("Contracts", "Contratos"),
    (
        PERIOD,
        CONTRACT,
        Column("before_mw", Kind.MW, Text("Declared before (MW)", "Declarada antes (MW)")),
        Column("after_mw", Kind.MW, Text("Declared after (MW)", "Declarada después (MW)")),
    ),
)
PRICE_MOVES = Schema(
    "price_moves",
    Text("Prices", "Precios"),
    (
        PERIOD,
        Column("nodes", Kind.INTEGER, Text("Nodes with another price", "Nodos con otro precio")),
        Column("least", Kind.PRICE, Text("Least change (USD/MWh)", "Cambio mínimo (USD/MWh)"), optional=True),
        Column("most", Kind.PRICE, Text("Greatest change (USD/MWh)", "Cambio máximo (USD/MWh)"), optional=True),
    ),
)


def side_by_side(before: pd.DataFrame, after: pd.DataFrame, key: list[str], field: str, unit: str) -> pd.DataFrame:
    """Each key's total of a field in both tables, and its change. A key that one table lacks is zero there."""
    totals = {
        f"{name}_{unit}": frame.groupby(key)[field].sum() for name, frame in (("before", before), ("after", after))
    }
    both = pd.concat(totals, axis=1).fillna(0).astype("int64").sort_index()
    return both.assign(**{f"change_{unit}": both[f"after_{unit}"] - both[f"before_{unit}"]}).reset_index()


def money_changes(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Each agent's amounts that differ between two `CHARGES` tables, by concept."""
    both = side_by_side(before, after, ["agent", "concept"], "amount_cents", "cents")
    return both[both["change_cents"] != 0]


def energy_changes(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The contracts and periods whose final declared energy differs between two `COMMITMENTS` tables."""
    both = side_by_side(before, after, ["period", "contract"], "declared_final_kw", "kw")
    return both[both["change_kw"] != 0]


def price_changes(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """By period, how many nodes' prices differ between two `PRICES` tables, and the least and greatest change.

    A price that appears or vanishes counts as another, but has no size of change.
    """
    old, new = (frame.set_index(["period", "node"])["price_cents"].astype("Int64") for frame in (before, after))
    change = new - old
    by_period = change[change.isna() | (change != 0)].groupby("period")
    return by_period.agg(nodes="size", least_cents="min", most_cents="max").reset_index()
