"""Which bids enter the auction, and why the others do not (RMER book III, 8.3.4 and 8.3.5)."""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from auctions.networks.calc.network import megawatts
from auctions.networks.calc.topology import Topology
from auctions.rights.calc.case import AuctionCase, Terms, of_month, rows_of
from auctions.rights.calc.clearing.taylor import self_supplied
from auctions.rights.calc.inputs import FINANCIAL, SALE
from auctions.rights.calc.minimums import borrow_from_neighbours, by_month, minimum_cents
from auctions.rights.calc.results import MINIMUMS, REJECTED, WAIVER_FLOWS
from auctions.rights.calc.rounding import to_whole
from portal.exact import usd
from portal.market import BORDERS
from portal.text import Text

REASONS = {
    "no_mw": Text("The bid is for no MW.", "La solicitud no pide ningún MW."),
    "same_node": Text("It injects and withdraws at the same node.", "Inyecta y retira en el mismo nodo."),
    "not_connected": Text("No line joins its two nodes.", "Sus dos nodos no están conectados."),
    "sales_not_allowed": Text("This call takes no offers to sell.", "Esta convocatoria no admite ofertas de venta."),
    "financial_not_allowed": Text(
        "This call takes no financial rights (DFPP).", "Esta convocatoria no admite derechos financieros (DFPP)."
    ),
    "right_not_held": Text(
        "The agent holds no such right between those nodes in the call's months.",
        "El agente no tiene ese derecho entre esos nodos en los meses de la convocatoria.",
    ),
    "too_many_bids": Text(
        "The call takes at most {cap} bids from one agent.",
        "La convocatoria admite como máximo {cap} solicitudes por agente.",
    ),
    "below_minimum": Text(
        "Its amount is below the minimum of {minimum:,} USD.", "Su monto es inferior al mínimo de {minimum:,} USD."
    ),
}


@dataclass(frozen=True)
class Waiver:
    """Why minimum prices are waived: the first month and border whose COTDT the bids would pass if all were won."""

    month: date
    border: str
    flow_mw: float


@dataclass(frozen=True)
class Screening:
    """The bids admitted and rejected, their minimum prices, and whether those were waived."""

    admitted: pd.DataFrame
    rejected: pd.DataFrame
    minimums: pd.DataFrame
    waiver: Waiver | None
    waiver_flows: pd.DataFrame = field(default_factory=WAIVER_FLOWS.frame)
    """Empty where the call has no minimum prices."""
    bidders: int = 0


def in_code_order(bids: pd.DataFrame) -> pd.DataFrame:
    """The bids in order of code, B2 before B10. An agent past the call's cap keeps its first ones in this order."""
    keys = [(re.sub(r"\d+", lambda digits: digits[0].zfill(20), code), code) for code in bids["bid"]]
    return bids.iloc[sorted(range(len(keys)), key=keys.__getitem__)]


def screen(case: AuctionCase, topology: Topology) -> Screening:
    """Admit each bid, or reject it: for a defect of its own, for passing the cap, or for being below its minimum."""
    bids, cap = in_code_order(case.bids), case.terms.max_bids_per_agent
    ends = (topology.network.positions(bids[end]) for end in ("injection_node", "withdrawal_node"))
    held = case.existing_rights[case.existing_rights["month"].isin(case.terms.calendar)]
    refused: dict[str, tuple[str, Text]] = {}
    placed: Counter[str] = Counter()
    for bid, connected in zip(rows_of(bids), topology.connected(*ends), strict=True):
        code = defect(bid, case.terms, held) or ("" if connected else "not_connected")
        placed[bid.agent] += not code
        if code := code or ("too_many_bids" if cap and placed[bid.agent] > cap else ""):
            refused[bid.bid] = code, REASONS[code].format(cap=cap)
    purchases = bids[~bids["bid"].isin(refused) & (bids["kind"] != SALE)]
    minimums = _minimums(case, purchases)
    flows = waiver_flows(case, topology, purchases) if len(minimums) else WAIVER_FLOWS.frame()
    waiver = _waiver(flows, purchases)
    if len(minimums) and not waiver:
        for bid, amount, least in zip(
            purchases["bid"], purchases["amount_cents"], minimums["minimum_cents"], strict=True
        ):
            if amount < least:
                refused[bid] = "below_minimum", REASONS["below_minimum"].format(minimum=usd(least))
    rejected = REJECTED.frame(
        (bid, agent, refused[bid][0], *refused[bid][1])
        for bid, agent in zip(bids["bid"], bids["agent"], strict=True)
        if bid in refused
    )
    return Screening(bids[~bids["bid"].isin(refused)], rejected, minimums, waiver, flows, purchases["agent"].nunique())


def defect(bid: Any, terms: Terms, held: pd.DataFrame) -> str:
    """The key in `REASONS` of what rules a bid out whatever the other bids are; "" if nothing does."""
    if bid.kw == 0:
        return "no_mw"
    if bid.injection_node == bid.withdrawal_node:
        return "same_node"
    if bid.kind == FINANCIAL and not terms.allow_financial_rights:
        return "financial_not_allowed"
    if bid.kind != SALE:
        return ""
    if not terms.allow_sales:
        return "sales_not_allowed"
    rows = held[held["right"] == bid.right]
    same_path = (rows["injection_node"] == bid.injection_node) & (rows["withdrawal_node"] == bid.withdrawal_node)
    return "" if len(rows) and (same_path & rows["holder"].isin(["", bid.agent])).all() else "right_not_held"


def _minimums(case: AuctionCase, purchases: pd.DataFrame) -> pd.DataFrame:
    projected = case.projected_prices[case.projected_prices["month"].isin(case.terms.calendar)]
    if projected.empty:
        return MINIMUMS.frame()
    prices = borrow_from_neighbours(by_month(projected), case.lines)
    return MINIMUMS.frame(
        (b.bid, b.injection_node, b.withdrawal_node, minimum_cents(prices, b.injection_node, b.withdrawal_node, b.kw))
        for b in rows_of(purchases)
    )


def find_waiver(case: AuctionCase, topology: Topology, purchases: pd.DataFrame) -> Waiver | None:
    """The grounds for waiving minimum prices, if there are any.

    They lapse with more than two bidders, if all bids and existing rights pass a border's capacity in a month. Only
    borders count: CRIE told EOR that the totals and the areas' own limits are not COTDT (trial report, 1.4).
    """
    return _waiver(waiver_flows(case, topology, purchases), purchases)


def _waiver(flows: pd.DataFrame, purchases: pd.DataFrame) -> Waiver | None:
    beyond = [row for row in rows_of(flows) if row.exceeded]
    if purchases["agent"].nunique() <= 2 or not beyond:
        return None
    first = min(beyond, key=lambda row: (row.month, -max(row.flow_kw - row.max_kw, row.min_kw - row.flow_kw)))
    return Waiver(first.month, first.border, first.flow_kw / 1000)


def waiver_flows(case: AuctionCase, topology: Topology, purchases: pd.DataFrame) -> pd.DataFrame:
    """Each border's net flow in each month, were every purchase granted in full on top of the existing rights."""
    network, rows = topology.network, []
    for month in case.terms.calendar:
        rights = pd.concat([of_month(case.existing_rights, month).sort_values("right"), purchases])
        sources, sinks = network.positions(rights["injection_node"]), network.positions(rights["withdrawal_node"])
        flows, _ = self_supplied(topology, sources, sinks, megawatts(rights["kw"]), case.terms.loss_factor)
        given = {row.constraint: (row.min_kw, row.max_kw) for row in rows_of(case.capacities, month)}
        for border, kw in zip(BORDERS, to_whole(1000 * network.transfer_flows(flows)).tolist(), strict=False):
            least, most = given.get(border, (None, None))
            rows.append((month, border, least, most, kw, border in given and not least <= kw <= most))
    return WAIVER_FLOWS.frame(rows)
