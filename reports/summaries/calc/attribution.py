"""Gives each charge and each cut its right, holder, countries and limit: what the dashboards group and filter by."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from auctions.networks.calc.network import line_names
from portal.market import BORDERS, TOTALS
from settlement.charges.calc.rent import NEWER_RIGHTS_FROM


def cuts(reductions: pd.DataFrame, contracts: pd.DataFrame, rights: pd.DataFrame, areas: pd.Series) -> pd.DataFrame:
    """A row for each reduced contract and period, under the limit that gave it its smallest factor."""
    tightest = reductions.sort_values(["period", "contract", "factor", "round", "constraint"])
    rows = tightest.drop_duplicates(["period", "contract"]).merge(contracts, on="contract")
    return _on_paths(rows.assign(reduced_kw=rows["required_initial_kw"] - rows["required_final_kw"]), rights, areas)


def charges(lines: pd.DataFrame, cut: pd.DataFrame, rights: pd.DataFrame, areas: pd.Series) -> pd.DataFrame:
    """The charges, each with its holder, countries and kind of right.

    `row` is each line's place in `charges.csv`. A refund goes under the limit of its cut.
    """
    rows = lines.assign(row=lines.index).merge(cut[["period", "contract", "constraint"]], how="left")
    rows["constraint"] = rows["constraint"].where(rows["concept"] == "REFUND").fillna("")
    rows = _on_paths(rows, rights, areas)
    return rows.assign(area=rows["area"].where(rows["concept"] != "TPNC", _looked_up(rows["node"], areas)))


def congestion(constraints: pd.DataFrame, lines: pd.DataFrame, areas: pd.Series) -> pd.DataFrame:
    """The limits that bind at a price, with the countries that each one touches.

    A limit that is reached, but where more room would be worth nothing, is no congestion.
    """
    rows = constraints[(constraints["binding"] != "") & (constraints["shadow_price_cents"] > 0)]
    lines = lines[line_names(lines).isin(rows["constraint"])]
    ends = zip(_looked_up(lines["from_node"], areas), _looked_up(lines["to_node"], areas), strict=True)
    touched = dict(zip(line_names(lines), ends, strict=True)) | BORDERS | {name: (a,) for name, a in TOTALS.items()}
    countries = [" ".join(dict.fromkeys(touched.get(name, ()))) for name in rows["constraint"]]
    return rows.assign(areas=pd.Series(countries, rows.index, "str"))


def _on_paths(rows: pd.DataFrame, rights: pd.DataFrame, areas: pd.Series) -> pd.DataFrame:
    """Add each row's holder, kind of right (`vintage`), and the countries that it goes from (`origin`) and to."""
    held = rights.set_index("right")
    vintages = held["called_on"].map(lambda day: "older" if day < NEWER_RIGHTS_FROM else "newer")
    return rows.assign(
        holder=_looked_up(rows["right"], held["holder"]),
        vintage=_looked_up(rows["right"], vintages, "none"),
        origin=_looked_up(rows["injection_node"], areas),
        area=_looked_up(rows["withdrawal_node"], areas),
    )


def _looked_up(keys: pd.Series, values: pd.Series, otherwise: str = "") -> pd.Series:
    found = pc.index_in(pa.array(keys.astype("str")), pa.array(values.index.astype("str")))
    texts = pc.take(pa.array(values.astype("str")), found).fill_null(otherwise)
    return pd.Series(pd.array(texts, "str"), keys.index)
