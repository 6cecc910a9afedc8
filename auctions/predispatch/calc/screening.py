"""What is admitted to the market: declarations within their rights, from agents within their guarantees."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Ints
from auctions.predispatch.calc.settings import market_settings
from auctions.predispatch.calc.tables import INVALIDATED, typed
from portal.market import PERIODS
from portal.tables.case import DayCase

_NEVER = len(PERIODS)


class Screened(NamedTuple):
    admitted: DayCase
    invalidated: pd.DataFrame


class GuaranteeUse(NamedTuple):
    accumulated: dict[str, list[int]]
    """What each agent has put at risk by the end of each period, in thousandths of a cent."""
    out_from: dict[str, int]
    """The agents whose guarantee falls short, and the period in which it does."""


def screen(case: DayCase, out_from: Mapping[str, int] | None = None) -> Screened:
    """`out_from` stands in for the guarantees, which are private: the period in which each agent's fell short."""
    declared, fault, declaration, offer_fault = _own_faults(case)
    faults = {"seller": fault, "buyer": fault.copy()}
    if case.guarantees is not None:
        out_from = _used(case, case.guarantees, declared, fault == "", declaration, offer_fault == "").out_from
    if out_from:
        seller, buyer, offerer = (
            (rows[party].map(out_from).astype(float) <= rows["period"]).to_numpy()
            for rows, party in ((declared, "seller"), (declared, "buyer"), (case.offers, "agent"))
        )
        lost = (seller | buyer) & (fault == "")
        for party, own in (("seller", seller), ("buyer", buyer)):
            faults[party][lost] = np.where(own[lost], "guarantee", "counterparty_guarantee")
        sound = offer_fault == ""
        offer_fault[sound & np.append(lost, False)[declaration]] = "counterparty_guarantee"
        offer_fault[sound & offerer] = "guarantee"
    kept, offered = faults["seller"] == "", offer_fault == ""
    if kept.all() and offered.all():
        return Screened(replace(case, guarantees=None), INVALIDATED.frame())
    offers = case.offers if offered.all() else case.offers[offered]
    admitted = replace(case, declarations=case.declarations[kept], offers=offers, guarantees=None)
    rows = [
        declared[~kept].assign(
            kind="declaration",
            reference=declared["contract"][~kept],
            agent=declared[party][~kept],
            node=declared[end][~kept],
            kw=declared["declared_kw"][~kept],
            reason=faults[party][~kept],
        )
        for party, end in (("seller", "injection_node"), ("buyer", "withdrawal_node"))
    ]
    blocks = case.offers[~offered].assign(kind="offer", reason=offer_fault[~offered])
    keys = [field for field in INVALIDATED.fields if field != "kw"]
    rows.append(blocks.rename(columns={"offer": "reference"}).groupby(keys, as_index=False)["kw"].sum())
    invalidated = pd.concat([typed(INVALIDATED, frame) for frame in rows]).sort_values(keys, ignore_index=True)
    return Screened(admitted, invalidated)


def guarantee_use(case: DayCase) -> GuaranteeUse:
    """How `screen` uses up each agent's guarantee. It is empty for a case with no guarantees."""
    if case.guarantees is None:
        return GuaranteeUse({}, {})
    declared, fault, declaration, offer_fault = _own_faults(case)
    return _used(case, case.guarantees, declared, fault == "", declaration, offer_fault == "")


def _own_faults(case: DayCase) -> tuple[pd.DataFrame, np.ndarray, Ints, np.ndarray]:
    """Guarantees aside: the declarations with their terms and faults, and each block's declaration and fault."""
    declared = case.declarations.merge(case.contracts, on="contract", how="left")
    fault = _declaration_faults(declared, case.rights)
    tied = np.flatnonzero((case.offers["contract"] != "").to_numpy())
    declaration, offer_fault = np.full(len(case.offers), -1), np.full(len(case.offers), "", dtype=object)
    declaration[tied], offer_fault[tied] = _offer_faults(case.offers.iloc[tied], declared, fault != "")
    return declared, fault, declaration, offer_fault


def _declaration_faults(declared: pd.DataFrame, rights: pd.DataFrame) -> np.ndarray:
    """Firm contracts that rest on one right may not declare more than its MW between them."""
    firm = declared["type"] == "CF"
    right_kw = declared["right"].map(rights.set_index("right")["kw"])
    on_right = declared.groupby(["period", "right"])["declared_kw"].transform("sum")
    faults = {
        "no_right": firm & right_kw.isna(),
        "above_declared": declared["required_kw"] > declared["declared_kw"],
        "above_right": firm & (on_right > right_kw.astype(float)),
    }
    return np.select([wrong.to_numpy(bool) for wrong in faults.values()], list(faults), "").astype(object)


def _offer_faults(offers: pd.DataFrame, declared: pd.DataFrame, refused: np.ndarray) -> tuple[Ints, np.ndarray]:
    """For blocks that name a contract: the position of its declaration, or −1, and what is wrong with the block."""
    terms = declared[["period", "contract", "type", "injection_node", "withdrawal_node"]]
    own = offers.merge(terms.assign(position=np.arange(len(terms))), on=["period", "contract"], how="left")
    position = own["position"].to_numpy(dtype=float, na_value=-1).astype(np.int64)
    elsewhere = (own["node"] != own["injection_node"]) & (own["node"] != own["withdrawal_node"])
    faults = {
        "contract_not_scheduled": np.append(refused, True)[position],
        "not_non_firm": ((own["side"] == "transmission") & (own["type"] == "CF")).to_numpy(bool),
        "not_at_contract_node": elsewhere.to_numpy(bool),
    }
    return position, np.select(list(faults.values()), list(faults), "")


def exposures(case: DayCase) -> tuple[Ints, Ints]:
    """What each offer block and each declaration puts at risk, in thousandths of a cent.

    A purchase counts at its own price, if that is positive. Declared energy counts at the reference price, for both
    of its parties.
    """
    offers = case.offers
    bought = offers["kw"].to_numpy() * (offers["side"] == "withdrawal").to_numpy()
    declared = case.declarations["declared_kw"].to_numpy() * market_settings(case).reference_price_cents
    return bought.astype(object) * np.maximum(offers["price_cents"].to_numpy(), 0), declared.astype(object)


def _used(
    case: DayCase,
    guarantees: pd.DataFrame,
    declared: pd.DataFrame,
    valid: np.ndarray,
    declaration: Ints,
    sound: np.ndarray,
) -> GuaranteeUse:
    """Take each period's exposure off the guarantees, and note where each falls short.

    An agent with no row has no guarantee. A contract that was lost in an earlier period no longer counts for anybody.
    """
    columns = [declared["seller"], declared["buyer"], case.offers["agent"], guarantees["agent"]]
    codes, agents = pd.factorize(pd.concat(columns))
    seller, buyer, offerer, guaranteed = np.split(codes, np.cumsum([len(column) for column in columns[:-1]]))
    left = np.zeros(len(agents), dtype=object)
    left[guaranteed] = guarantees["available_cents"].to_numpy().astype(object) * 1000
    by_block, by_declaration = exposures(case)
    declared_in, offered_in = declared["period"].to_numpy(), case.offers["period"].to_numpy()
    out_from = np.full(len(agents), _NEVER)
    start, accumulated = left.copy(), np.zeros((len(agents), len(PERIODS)), dtype=object)
    for period in PERIODS:
        live = valid & (declared_in == period) & (out_from[seller] == _NEVER) & (out_from[buyer] == _NEVER)
        blocks = sound & (offered_in == period) & np.append(live, True)[declaration]
        two_parties = live & (buyer != seller)
        np.subtract.at(left, seller[live], by_declaration[live])
        np.subtract.at(left, buyer[two_parties], by_declaration[two_parties])
        np.subtract.at(left, offerer[blocks], by_block[blocks])
        out_from[(left < 0) & (out_from == _NEVER)] = period
        accumulated[:, period] = start - left
    short = {agent: int(period) for agent, period in zip(agents, out_from, strict=True) if period != _NEVER}
    return GuaranteeUse(dict(zip(agents, accumulated.tolist(), strict=True)), short)
