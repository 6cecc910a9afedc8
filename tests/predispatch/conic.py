"""An independent model of one period, on Clarabel: angles, flows and conic losses, with nothing from the engine.

It takes the reduced energies and the national flows' injections as given by the case, and relaxes each loss to at
least r·F². Where no loss is above that, its optimum is the market's.
"""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from portal.market import BORDERS, TOTALS

SHORTFALL_PRICE = 2445


class Reference(NamedTuple):
    cost: float
    prices: dict
    tight: bool


def conic_optimum(case, commitments, period, more=None):
    """`more` adds MW of withdrawal by node. None if there is no optimum."""
    node = {code: k for k, code in enumerate(case.nodes["node"])}
    area = case.nodes["area"].to_numpy()
    lines = _lines_in_service(case, period)
    n, m = len(node), len(lines)
    incidence = np.zeros((m, n))
    for k, line in enumerate(lines):
        incidence[k, node[line["from_node"]]], incidence[k, node[line["to_node"]]] = 1, -1
    r, x = (np.array([line[name] for line in lines]) for name in ("r_pu", "x_pu"))
    island = connected_components(np.abs(incidence.T @ incidence) + np.eye(n))[1]
    national = _national_flows(case, period, node, area, island, incidence, x)
    columns, costs, sizes, demand, caps = _trade(case, commitments[commitments["period"] == period], period, node)
    for code, mw in (more or {}).items():
        demand[node[code]] += mw

    count = len(costs)
    trade, angles, flows, losses = np.split(np.eye(count + n + 2 * m), np.cumsum([count, n, m]))
    ends = np.abs(incidence.T) / 2
    balance = columns @ trade - incidence.T @ flows - ends @ losses
    equal = [
        (balance, demand - incidence.T @ national - ends @ (r * national**2 / 100)),
        (x[:, None] * flows - incidence @ angles, np.zeros(m)),
        (angles[np.unique(island, return_index=True)[1]], np.zeros(island.max() + 1)),
        (losses[r == 0], np.zeros((r == 0).sum())),
    ]
    at_most = [(trade, sizes), (-trade, np.zeros(count))]
    at_most += [(trade[members].sum(axis=0)[None], [mw]) for members, mw in caps]
    for weights, least, most in _limits(case, period, lines, area, node):
        for sign, bound in ((1, most), (-1, -least)):
            if np.isfinite(bound) and weights.any():
                at_most.append(((sign * weights @ flows)[None], [max(bound, sign * weights @ national)]))
    lossy = np.flatnonzero(r)
    cones = [(-np.array([losses[k], losses[k], flows[k] * np.sqrt(r[k]) / 5]), [1, -1, 0]) for k in lossy]

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = False, 1e-9, 1e-10, 1e-10
    rows = equal + at_most + cones
    kinds = [
        clarabel.ZeroConeT(sum(len(b) for _, b in equal)),
        clarabel.NonnegativeConeT(sum(len(b) for _, b in at_most)),
    ]
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((trade.shape[1],) * 2),
        costs @ trade,
        sparse.csc_matrix(np.vstack([a for a, _ in rows])),
        np.concatenate([b for _, b in rows]),
        kinds + [clarabel.SecondOrderConeT(3)] * len(lossy),
        settings,
    ).solve()
    if "Solved" not in str(solution.status):
        return None
    burnt = losses @ solution.x - r * (flows @ solution.x) ** 2 / 100
    return Reference(solution.obj_val, dict(zip(node, -np.array(solution.z[:n]), strict=True)), (burnt < 1e-5).all())


def _lines_in_service(case, period):
    outages = {row["circuit"]: row for row in case.outages.to_dict("records") if row["first_period"] == period}
    lines = []
    for line in case.lines.to_dict("records"):
        outage = outages.get(line["circuit"], {})
        if not outage.get("out_of_service"):
            limits = ([outage.get(name), line["limit_kw"], np.inf] for name in ("limit_reverse_kw", "limit_forward_kw"))
            reverse, forward = (next(kw for kw in given if kw is not None) / 1000 for given in limits)
            lines.append(line | {"least": -reverse, "most": forward})
    return lines


def _national_flows(case, period, node, area, island, incidence, x):
    generation, demand, net = np.zeros((3, len(node)))
    for row in case.national[case.national["period"] == period].itertuples():
        generation[node[row.node]], demand[node[row.node]] = row.generation_kw / 1000, row.demand_kw / 1000
    for k in range(len(node)):
        own = (area == area[k]) & (island == island[k])
        if generation[own].sum():
            net[k] = generation[k] * demand[own].sum() / generation[own].sum() - demand[k]
    return incidence @ np.linalg.lstsq(incidence.T @ (incidence / x[:, None]), net, rcond=1e-12)[0] / x


def _trade(case, commitments, period, node):
    unit, demand = np.eye(len(node)), np.zeros(len(node))
    contracts = {row.contract: row for row in case.contracts.merge(commitments).itertuples()}
    variables, families = [], {}
    for block in case.offers[case.offers["period"] == period].itertuples():
        column = unit[node[block.node]] * (-1 if block.side == "withdrawal" else 1)
        if block.side == "transmission":
            column = column - unit[node[contracts[block.contract].withdrawal_node]]
        if block.contract:
            families.setdefault((block.contract, block.side), []).append(len(variables))
        variables.append((column, block.price_cents / (100 if block.side == "injection" else -100), block.kw / 1000))
    for contract in contracts.values():
        demand[node[contract.withdrawal_node]] += contract.required_final_kw / 1000
        variables.append((unit[node[contract.withdrawal_node]], SHORTFALL_PRICE, contract.required_final_kw / 1000))
    caps = []
    for (code, side), members in families.items():
        own = contracts[code]
        kw = own.declared_initial_kw if side == "transmission" else own.declared_final_kw
        caps.append((members, (kw - own.required_final_kw * (side == "withdrawal")) / 1000))
    columns, costs, sizes = map(np.array, zip(*variables, strict=True))
    return columns.T, costs, sizes, demand, caps


def _limits(case, period, lines, area, node):
    for weights, line in zip(np.eye(len(lines)), lines, strict=True):
        yield weights, line["least"], line["most"]
    ends = [(area[node[line["from_node"]]], area[node[line["to_node"]]]) for line in lines]
    for row in case.limits[case.limits["period"] == period].itertuples():
        if row.constraint in BORDERS:
            signs = [(a + b == row.constraint) - (b + a == row.constraint) for a, b in ends]
        else:
            own = TOTALS[row.constraint]
            signs = [((b == own) - (a == own)) * (-1 if own == "GUA" else 1) for a, b in ends]
        yield np.array(signs, dtype=float), row.min_kw / 1000, row.max_kw / 1000
