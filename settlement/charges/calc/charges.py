"""What each agent pays or receives for a day: TPNC, CMORC, congestion rent and refunds."""

from typing import NamedTuple

import pandas as pd

from portal.tables.case import DayCase
from settlement.charges.calc.amounts import awarded_kw, cents, price_at
from settlement.charges.calc.refunds import refunds
from settlement.charges.calc.rent import congestion_rent
from settlement.charges.calc.tables import CHARGES, stack


class Charges(NamedTuple):
    """The rows of `charges.csv`, and the energies that could not be settled."""

    lines: pd.DataFrame
    unpriced: pd.DataFrame
    """Period, node, concept and reference of each energy left unsettled because its node has no price."""


def settle(case: DayCase, commitments: pd.DataFrame, awards: pd.DataFrame, prices: pd.DataFrame) -> Charges:
    """Every agent's TPNC, CMORC, rent and refunds, from a cleared day.

    Charges are positive and credits negative. Only periods that have prices are settled.
    """
    periods = prices["period"].unique()
    contracts = _priced_contracts(case, commitments[commitments["period"].isin(periods)], prices)
    rent = congestion_rent(case.rights, contracts, prices)
    lines = stack(
        CHARGES,
        [
            _offer_tpnc(case.offers, awards[awards["period"].isin(periods)], prices),
            _contract_tpnc(contracts, "seller"),
            _contract_tpnc(contracts, "buyer"),
            _cmorc(contracts),
            rent,
            refunds(rent, case.date, case.rules),
        ],
    )
    return _without_unpriced(lines)


def _priced_contracts(case: DayCase, commitments: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    contracts = commitments.merge(case.contracts.rename(columns={"type": "contract_type"}), on="contract")
    return contracts.assign(
        reference=contracts["contract"],
        injection_price_cents=price_at(prices, contracts, "injection_node"),
        withdrawal_price_cents=price_at(prices, contracts, "withdrawal_node"),
    )


def _tpnc(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(concept="TPNC", amount_cents=cents([(rows["kw"], rows["price_cents"])]))


def _offer_tpnc(offers: pd.DataFrame, awards: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    """What opportunity offers pay or earn at their node's price.

    One line an offer, whatever its number of blocks. Offers tied to a contract settle through that contract.
    """
    keys, kw = ["period", "offer", "agent", "node", "side"], awarded_kw(offers, awards)
    free = (offers["contract"] == "") & (offers["side"] != "transmission")
    rows = offers[keys].assign(kw=kw)[free & (kw > 0)].groupby(keys, as_index=False)["kw"].sum()
    rows = rows.rename(columns={"offer": "reference", "side": "role", "kw": "scheduled_kw"})
    bought = rows["scheduled_kw"].where(rows["role"] == "withdrawal", -rows["scheduled_kw"])
    return _tpnc(rows.assign(kw=bought, price_cents=price_at(prices, rows, "node")))


def _contract_tpnc(contracts: pd.DataFrame, party: str) -> pd.DataFrame:
    """One party's TPNC: the gap between its contract's declared energy and its own, at its node's price.

    A seller buys what it declared and did not inject; a buyer sells what it declared and did not withdraw.
    """
    end, energy, sign = ("injection", "injected_kw", -1) if party == "seller" else ("withdrawal", "withdrawn_kw", 1)
    return _tpnc(
        contracts.assign(
            agent=contracts[party],
            role=party,
            node=contracts[f"{end}_node"],
            price_cents=contracts[f"{end}_price_cents"],
            scheduled_kw=contracts[energy],
            kw=sign * (contracts[energy] - contracts["declared_final_kw"]),
        )
    )


def _cmorc(contracts: pd.DataFrame) -> pd.DataFrame:
    """Each contract's transmission charge: its final declared energy times the price difference between its nodes."""
    spread = contracts["withdrawal_price_cents"] - contracts["injection_price_cents"]
    return contracts.assign(
        concept="CMORC",
        agent=contracts["seller"].where(contracts["charge_payer"] == "seller", contracts["buyer"]),
        role=contracts["charge_payer"],
        kw=contracts["declared_final_kw"],
        amount_cents=cents([(contracts["declared_final_kw"], spread)]),
    )


def _without_unpriced(lines: pd.DataFrame) -> Charges:
    """Set aside the charges that need a price which is missing, since it is never taken as zero.

    Zero energy needs none.
    """
    on_a_path = lines["concept"].isin(["CMORC", "RC"])
    needs = (
        ("node", "price_cents", lines["concept"] == "TPNC"),
        ("injection_node", "injection_price_cents", on_a_path),
        ("withdrawal_node", "withdrawal_price_cents", on_a_path),
    )
    told = ["period", "node", "concept", "reference"]
    lacking = {node: applies & lines[price].isna() & (lines["kw"] != 0) for node, price, applies in needs}
    if not any(rows.any() for rows in lacking.values()):
        return Charges(lines, lines[told][:0])
    gaps = pd.concat(lines[rows].assign(node=lines[node][rows]) for node, rows in lacking.items())
    unpriced = gaps[told].sort_values(["period", "node"], kind="stable")
    return Charges(lines.drop(gaps.index.unique()).reset_index(drop=True), unpriced.reset_index(drop=True))
