"""The proof that a day's books balance: in each period, TPNC + CMORC + RC equals the net CVT."""

import pandas as pd

from portal.exact import usd
from portal.problems import RunFailed
from portal.text import Text
from settlement.charges.calc.amounts import price_at
from settlement.charges.calc.tables import BALANCED_CONCEPTS, ROUNDING

_UNBALANCED = Text(
    "The books of period {period} are out by {gap} USD, and rounding explains at most {allowed} USD.",
    "Las cuentas del periodo {period} descuadran por {gap} USD y el redondeo explica como máximo {allowed} USD.",
)


def rounding_rows(charges: pd.DataFrame, cvt: pd.DataFrame, allowance: pd.Series) -> pd.DataFrame:
    """The `ROUNDING` row of `cvt` for each period: the agents' TPNC + CMORC + RC less the lines' net CVT.

    `allowance` gives the periods, and the most that each may be out. A larger gap fails the run.
    """
    collected = charges[charges["concept"].isin(BALANCED_CONCEPTS)].groupby("period")["amount_cents"].sum()
    passed_on = cvt.groupby("period")["net_cents"].sum()
    gaps = collected.reindex(allowance.index, fill_value=0) - passed_on.reindex(allowance.index, fill_value=0)
    if failures := [
        _UNBALANCED.format(period=period, gap=usd(gap), allowed=usd(allowance[period]))
        for period, gap in gaps[gaps.abs() > allowance].items()
    ]:
        raise RunFailed(failures)
    return pd.DataFrame({"period": gaps.index, "line": ROUNDING, "net_cents": gaps.to_numpy()})


def rounding_allowance(
    charges: pd.DataFrame, lines: pd.DataFrame, blocks: pd.DataFrame, prices: pd.DataFrame
) -> pd.Series:
    """For each period, the most cents that rounding can account for.

    The books close at any prices, so only energies count: half a kW on each published flow, a kW on each block that is
    accepted in part or is at the margin, half a kW on each contract's end, and half a cent on each amount.
    `lines` is what `net_cvt` gives, and `blocks` are the offer blocks with their `awarded_kw`.
    """
    start, end = (lines[name].fillna(0).astype(float) for name in ("from_price_cents", "to_price_cents"))
    marginal_loss = lines["r_pu"].abs() * (lines["flow_kw"].abs() + lines["national_flow_kw"].abs()) / 50_000
    on_lines = 1.5 * (end - start).abs() + (marginal_loss + 0.001) * (start + end).abs() / 4

    price = price_at(prices, blocks, "node").fillna(0).astype(float)
    partial = (blocks["awarded_kw"] > 0) & (blocks["awarded_kw"] < blocks["kw"])
    on_blocks = price.abs().where(partial | ((blocks["price_cents"] - price).abs() <= 1), 0)

    on_contracts = (charges["price_cents"].fillna(0).astype(float).abs() / 2).where(charges["contract"] != "", 0)
    parts = ((lines, on_lines / 1000 + 0.5), (blocks, on_blocks / 1000), (charges, on_contracts / 1000 + 0.5))
    total = pd.concat(slack.groupby(rows["period"]).sum() for rows, slack in parts).groupby(level=0).sum()
    return total.astype("int64") + 1
