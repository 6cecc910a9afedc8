"""Clears each month of a call on its own."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from auctions.networks.calc.topology import Topology
from auctions.rights.calc.case import AuctionCase, of_month
from auctions.rights.calc.clearing.iteration import MonthOptimum, iterate
from auctions.rights.calc.clearing.limits import Existing, Limits
from auctions.rights.calc.clearing.lots import BidLots
from auctions.rights.calc.clearing.model import Model
from auctions.rights.calc.clearing.payments import allocations, counted_prices, month_share
from auctions.rights.calc.clearing.pricing import MonthPrices, shadow_prices
from auctions.rights.calc.clearing.printed import limits_in_call
from auctions.rights.calc.clearing.ties import share_pro_rata
from auctions.rights.calc.results import CONSTRAINTS
from auctions.rights.calc.rounding import to_places, to_whole


@dataclass(frozen=True)
class MonthTables:
    """One month's result tables, and how the iteration on losses went."""

    allocations: pd.DataFrame
    payment_parts: pd.DataFrame
    implied_prices: pd.DataFrame
    constraints: pd.DataFrame
    flows: pd.DataFrame
    iterations: int
    first_step_mw: float | None
    last_step_mw: float | None
    highest_bid: float = np.inf
    """USD per MW for this month, as the shadow prices are."""


class Auctioneer:
    """Clears any month of one call, from the bids that were admitted."""

    def __init__(self, case: AuctionCase, topology: Topology, admitted: pd.DataFrame) -> None:
        self.case, self.topology, self.bids = case, topology, admitted
        as_printed = case.terms.group_limits_as_printed
        self.printed = limits_in_call(topology.network, admitted, case.terms.rules) if as_printed else None
        self.lots = BidLots(topology, admitted, case.existing_rights, self.printed)
        self.loss_factor = case.terms.loss_factor if topology.network.r.any() else 0.0

    def clear(self, month: date) -> MonthTables:
        terms, network = self.case.terms, self.topology.network
        existing = Existing(
            self.topology, of_month(self.case.existing_rights, month), self.loss_factor > 0, self.printed
        )
        limits = Limits(self.topology, self.case, month, existing)
        model = Model(self.topology, self.lots, limits, existing, self.loss_factor if self.lots.count else 0.0)
        outcome = _optimum(model)
        prices = shadow_prices(model, outcome)
        counted, share = counted_prices(prices, terms.price_group_limits), float(month_share(terms, month))
        of_limits, of_islands = np.split(counted, [len(prices.rows)])
        at_nodes = model.nodal_prices(prices.rows, of_limits, of_islands, outcome.expansion)
        nodal = {"per_mw_cents": 100 * share * at_nodes, "price_cents": 100 * at_nodes / terms.hours}
        lost = network.losses(outcome.flows) * (self.loss_factor > 0)
        flows = {"line": network.lines, "flow_kw": to_whole(1000 * outcome.flows)}
        flows["loss_mw"] = to_places(outcome.expansion.losses(outcome.flows) if outcome.expansion else lost, 6)
        return MonthTables(
            *allocations(model, outcome, prices, self.bids, terms, month),
            pd.DataFrame({"month": month, "node": network.nodes} | {k: to_whole(v) for k, v in nodal.items()}),
            _constraints(prices, month, share, terms.price_group_limits),
            pd.DataFrame({"month": month} | flows),
            outcome.iterations,
            outcome.first_step_mw,
            outcome.last_step_mw,
            share * np.abs(model.value).max(initial=0),
        )


def _optimum(model: Model) -> MonthOptimum:
    if not model.lots.count:
        return MonthOptimum(np.zeros(0), model.existing.flows, iterations=0)
    if model.lossy:
        return iterate(model)
    point = share_pro_rata(model, model.solve(model.programme(None), None))
    return MonthOptimum(point, model.flows(point, None))


def _constraints(prices: MonthPrices, month: date, share: float, price_group_limits: bool) -> pd.DataFrame:
    return CONSTRAINTS.frame(
        (month, *name, float(to_places(share * shadow, 4)), price_group_limits or not is_group)
        for name, shadow, is_group in zip(prices.names, prices.shadow, prices.is_group, strict=True)
    )
