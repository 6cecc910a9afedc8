"""Turns a day's results into the rows of the summary tables. Rent and refunds are positive when paid out."""

from collections import Counter

import pandas as pd

from portal.exact import divide
from portal.market import AREAS, BORDERS

PARTS = ["energy_cents", "loss_cents", "congestion_cents"]
PRICED = ["price_cents", *PARTS]
PATH_KEYS = ("right", "holder", "vintage", "origin", "area", "constraint")
PATH_SUMS = ("rent_cents", "cmorc_cents", "refund_cents", "reduced_kw", "cuts")


def country_prices(prices: pd.DataFrame, areas: pd.Series) -> pd.DataFrame:
    """A country's price in a period is the plain mean over its priced nodes."""
    nodes = prices.assign(area=prices["node"].map(areas)).groupby(["period", "area"])
    sums = nodes[PRICED].sum().astype("int64")
    extremes = nodes["price_cents"].agg(nodes="size", lowest_cents="min", highest_cents="max")
    return means(sums, extremes["nodes"]).join(extremes).reset_index()


def means(sums: pd.DataFrame, counts: pd.Series) -> pd.DataFrame:
    """Mean prices and their three parts, to the cent. The losses take what rounding leaves, so the parts add up."""
    rows = sums.assign(**{name: divide(sums[name], counts) for name in PRICED})
    return rows.assign(loss_cents=rows["price_cents"] - rows["energy_cents"] - rows["congestion_cents"])


def path_amounts(charges: pd.DataFrame, cuts: pd.DataFrame) -> pd.DataFrame:
    """A day's rent, CMORC, refunds and cuts, added up by `PATH_KEYS`, from the tables that `attribution` gives."""
    paid = charges[charges["concept"] != "TPNC"]
    amounts = {
        name: (sign * paid["amount_cents"]).where(paid["concept"] == concept, 0)
        for name, concept, sign in (
            ("rent_cents", "RC", -1),
            ("cmorc_cents", "CMORC", 1),
            ("refund_cents", "REFUND", -1),
        )
    }
    parts = (paid.assign(**amounts, reduced_kw=0, cuts=0), cuts.assign(**dict.fromkeys(amounts, 0), cuts=1))
    rows = pd.concat(part[[*PATH_KEYS, *PATH_SUMS]] for part in parts)
    return rows.groupby(list(PATH_KEYS), as_index=False).sum()


def trade(constraints: pd.DataFrame) -> pd.DataFrame:
    """Each country's imports and exports, from the regional flows on its borders. Every country has a row.

    They are netted hour by hour, so energy that only crosses a country is neither.
    """
    rows = constraints[constraints["constraint"].isin(list(BORDERS))]
    nets: dict[str, Counter[int]] = {area: Counter() for area in AREAS}
    for period, border, kw in zip(
        rows["period"], rows["constraint"], rows["flow_kw"] - rows["national_flow_kw"], strict=True
    ):
        north, south = BORDERS[border]
        nets[north][period] -= kw
        nets[south][period] += kw
    totals = [(area, (+net).total(), (-net).total()) for area, net in nets.items()]
    return pd.DataFrame(totals, columns=["area", "imported_kw", "exported_kw"])
