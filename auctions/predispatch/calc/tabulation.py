"""The cleared periods as the published tables: whole kW and whole cents."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Network, kilowatts, nearest_whole
from auctions.predispatch.calc import tables
from auctions.predispatch.calc.book import NO_CONTRACT
from auctions.predispatch.calc.clearing import PeriodDispatch
from auctions.predispatch.calc.islands import price_lenders
from auctions.predispatch.calc.optimum.programme import NOWHERE

_BINDING = 0.0005
"""MW within which a flow is published as standing at its bound."""


def commitments(reduced: pd.DataFrame, periods: Sequence[PeriodDispatch]) -> pd.DataFrame:
    energies = _joined(map(_contract_energies, periods))
    return tables.typed(tables.COMMITMENTS, reduced.assign(**energies) if periods else None)


def shortfalls(reduced: pd.DataFrame, periods: Sequence[PeriodDispatch]) -> pd.DataFrame:
    kw = np.concatenate([np.zeros(0, dtype=np.int64), *(dispatch.shortfall_kw for dispatch in periods)])
    return tables.typed(tables.SHORTFALLS, reduced.assign(node=reduced["withdrawal_node"], kw=kw)[kw > 0])


def awards(offers: pd.DataFrame, periods: Sequence[PeriodDispatch]) -> pd.DataFrame:
    if not periods:
        return tables.AWARDS.frame()
    blocks = _joined({"row": d.blocks.row, "kw": d.awarded_kw, "marginal": d.marginal} for d in periods)
    listed = (blocks["kw"] > 0) | blocks["marginal"]
    rows = offers[["period", "offer", "block"]].iloc[blocks["row"][listed]]
    return tables.typed(tables.AWARDS, rows.assign(kw=blocks["kw"][listed], marginal=blocks["marginal"][listed]))


def prices(network: Network, periods: Sequence[PeriodDispatch]) -> pd.DataFrame:
    if not periods:
        return tables.PRICES.frame()
    columns = _joined(map(_period_prices, periods))
    names = network.nodes.append(pd.Index([""], dtype="str"))
    for name in ("node", "borrowed_from"):
        columns[name] = names.take(columns[name])
    return tables.typed(tables.PRICES, columns)


def flows(network: Network, periods: Sequence[PeriodDispatch]) -> pd.DataFrame:
    if not periods:
        return tables.FLOWS.frame()
    columns = _joined(map(_period_flows, periods))
    return tables.typed(tables.FLOWS, columns | {"line": network.lines.take(columns["line"])})


def constraints(network: Network, periods: Sequence[PeriodDispatch]) -> pd.DataFrame:
    if not periods:
        return tables.CONSTRAINTS.frame()
    columns = _joined(map(_period_constraints, periods))
    columns["constraint"] = network.limits.take(columns["constraint"])
    for name in ("min_kw", "max_kw"):
        none = np.isinf(columns[name])
        columns[name] = pd.arrays.IntegerArray(kilowatts(np.where(none, 0, columns[name])), none)
    return tables.typed(tables.CONSTRAINTS, columns)


def _contract_energies(dispatch: PeriodDispatch) -> dict[str, Any]:
    blocks, contracts = dispatch.blocks, dispatch.contracts
    own = np.flatnonzero((blocks.contract != NO_CONTRACT) & ~blocks.transmission)
    net = np.zeros((2, len(contracts.firm)), dtype=np.int64)
    injected = np.where(blocks.source[own] == NOWHERE, -1, 1) * dispatch.awarded_kw[own]
    np.add.at(net, (blocks.by_buyer[own] * 1, blocks.contract[own]), injected)
    return {
        "declared_final_kw": np.where(contracts.firm, contracts.declared_kw, dispatch.transferred_kw),
        "injected_kw": dispatch.transferred_kw + net[0],
        "withdrawn_kw": dispatch.transferred_kw + contracts.required_kw - dispatch.shortfall_kw - net[1],
    }


def _period_prices(dispatch: PeriodDispatch) -> dict[str, Any]:
    topology, nodal = dispatch.grid.topology, dispatch.prices.nodal
    lender = price_lenders(topology, ~np.isnan(nodal)) if dispatch.lender is None else dispatch.lender
    node = np.flatnonzero(lender != NOWHERE)
    lender = lender[node]
    price, congestion = nearest_whole(100 * nodal[lender]), nearest_whole(100 * dispatch.prices.congestion[lender])
    energy = nearest_whole(100 * nodal[topology.published_references[topology.island[lender]]])
    return {
        "period": np.full(len(node), dispatch.grid.period),
        "node": node,
        "price_cents": price,
        "energy_cents": energy,
        "loss_cents": price - energy - congestion,
        "congestion_cents": congestion,
        "borrowed_from": np.where(lender == node, NOWHERE, lender),
    }


def _period_flows(dispatch: PeriodDispatch) -> dict[str, Any]:
    grid = dispatch.grid
    line = np.flatnonzero(grid.topology.in_service)
    return {
        "period": np.full(len(line), grid.period),
        "line": line,
        "flow_kw": kilowatts(dispatch.flows[line]),
        "loss_kw": kilowatts(grid.network.losses(dispatch.flows)[line]),
        "national_flow_kw": kilowatts(grid.national[line]),
    }


def _period_constraints(dispatch: PeriodDispatch) -> dict[str, Any]:
    """The twelve transfer limits, then the lines that bind."""
    grid, lines = dispatch.grid, len(dispatch.flows)
    flow, national = grid.network.limit_flows(dispatch.flows), grid.network.limit_flows(grid.national)
    lower, upper, shadow = grid.lower.copy(), grid.upper.copy(), dispatch.prices.shadow
    lower[dispatch.held] = upper[dispatch.held] = flow[dispatch.held]
    at_least, at_most = flow < lower + _BINDING, flow > upper - _BINDING
    shown = np.concatenate([np.arange(lines, len(flow)), np.flatnonzero((at_least | at_most)[:lines])])
    return {
        "period": np.full(len(shown), grid.period),
        "constraint": shown,
        "flow_kw": kilowatts(flow[shown]),
        "national_flow_kw": kilowatts(national[shown]),
        "min_kw": lower[shown],
        "max_kw": upper[shown],
        "binding": np.select([(at_most & (~at_least | (shadow > -1e-6)))[shown], at_least[shown]], ["max", "min"], ""),
        "shadow_price_cents": nearest_whole(100 * np.abs(shadow[shown])),
    }


def _joined(parts: Iterable[dict[str, Any]]) -> dict[str, Any]:
    listed = list(parts)
    return {name: np.concatenate([part[name] for part in listed]) for name in (listed[0] if listed else ())}
