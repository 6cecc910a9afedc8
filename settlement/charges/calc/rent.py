"""Congestion rent: on a right's own MW if it was called before CRIE-50-2020 took effect, else on what was scheduled."""

from datetime import date

import pandas as pd

from settlement.charges.calc.amounts import cents, price_at

NEWER_RIGHTS_FROM = date(2020, 11, 1)
"""A right called from this day on is "newer", and one called before it "older"."""

_ENERGIES = ["declared_initial_kw", "declared_final_kw", "required_initial_kw", "required_final_kw"]


def congestion_rent(rights: pd.DataFrame, contracts: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    """What each right's holder earns in each period: its energy times the price difference between its nodes.

    `contracts` has a row for each scheduled contract and period, with its right and its energies.
    """
    held = rights.rename(columns={"holder": "agent", "kw": "right_kw"})
    held["older_right"] = (held["called_on"] < NEWER_RIGHTS_FROM).astype(bool)
    firm = contracts.loc[contracts["contract_type"] == "CF", ["period", "right", "contract", *_ENERGIES]]
    firm = firm.astype(dict.fromkeys(_ENERGIES, "Int64"))

    rows = held[~held["older_right"]].merge(firm, on="right")
    rows["kw"] = rows["declared_final_kw"]
    if held["older_right"].any():
        older = _every_period(held[held["older_right"]], firm, prices)
        rows = pd.concat([rows, older.assign(kw=older["right_kw"])], ignore_index=True)

    source, sink = price_at(prices, rows, "injection_node"), price_at(prices, rows, "withdrawal_node")
    return rows.assign(
        concept="RC",
        role="holder",
        reference=rows["right"],
        injection_price_cents=source,
        withdrawal_price_cents=sink,
        amount_cents=cents([(rows["kw"], source - sink)]),
    )


def _every_period(older: pd.DataFrame, firm: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    """A row for each older right in every priced period, since it earns rent whether it is declared or not.

    Its contracts are named only for the reader.
    """
    own = firm[firm["right"].isin(older["right"])].sort_values("contract")
    declared = own.assign(contract=own["contract"].astype(object) + " ").groupby(["period", "right"]).sum()
    declared = declared.assign(contract=declared["contract"].astype("str").str[:-1]).reset_index()
    rows = older.merge(prices[["period"]].drop_duplicates(), how="cross").merge(declared, how="left")
    return rows.fillna({"contract": ""})
