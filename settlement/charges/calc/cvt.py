"""What each line collects from price differences, net of the rent that rights are paid over it."""

import numpy as np
import pandas as pd

from settlement.charges.calc.amounts import cents, price_at
from settlement.charges.calc.tables import UNCONNECTED

_BASE_KW = 100_000


def net_cvt(flows: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    """Each line's net CVT in each period. Positive is a credit to the compensation account.

    It is (F − N − F_rights)(P_to − P_from) − extra loss × the mean of the two prices, rounded once. F is the line's
    flow, N its national flow, and F_rights the flow of the MW that earn rent.

    `flows` has, for each line and period, the published flows, the line's ends and resistance, and `rights_flow_kw`.
    """
    start, end = price_at(prices, flows, "from_node"), price_at(prices, flows, "to_node")
    regional = flows["flow_kw"] - flows["national_flow_kw"]
    loss_watts = _extra_loss_watts(flows)

    def collected(kw: pd.Series) -> np.ndarray:
        return cents([(2000 * kw, end - start), (-loss_watts, start + end)], per=2 * 10**6)

    gross, net = collected(regional), collected(regional - flows["rights_flow_kw"])
    return flows.assign(
        net_cents=net,
        gross_cents=gross,
        rent_cents=gross - net,
        regional_flow_kw=regional,
        extra_loss_mw=loss_watts / 10**6,
        from_price_cents=start,
        to_price_cents=end,
    )


def _extra_loss_watts(flows: pd.DataFrame) -> pd.Series:
    """The loss that regional trade adds to each line, r(F² − N²), from the published flows.

    It is kept to the watt, because thousands of lines each lose less than the kW that energies show.
    """
    squares = flows["flow_kw"].astype(float) ** 2 - flows["national_flow_kw"].astype(float) ** 2
    return (flows["r_pu"] * squares / _BASE_KW * 1000).round().astype("int64")


def unconnected_rent(rent: pd.DataFrame) -> pd.DataFrame:
    """Rent on rights whose nodes are not connected has no line to come from: it gets a row of its own."""
    rows = rent[rent["kw"] > 0].groupby("period", as_index=False)["amount_cents"].sum()
    return rows.assign(
        line=UNCONNECTED, net_cents=rows["amount_cents"], gross_cents=0, rent_cents=-rows["amount_cents"]
    )
