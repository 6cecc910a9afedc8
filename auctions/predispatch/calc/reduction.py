"""The reduction of firm contracts to what the network can carry (RMER, book II, A3.4.4.2)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Ints, Network, kilowatts, totals
from auctions.networks.calc.periods import PeriodNetwork
from auctions.predispatch.calc.book import Contracts
from auctions.predispatch.calc.room import LossCut
from auctions.predispatch.calc.tables import REDUCTIONS, UNCONNECTED, typed
from portal.market import TOTALS
from portal.rulesets import RuleSet
from portal.tables.case import DayCase

_EXCEEDED = 1e-6
_LOSS_STEPS = 50
_ORDER = ["period", "contract", "round", "constraint"]

Cut = tuple[int, dict[str, Any]]
"""A contract's position among those of its period, and the terms of its factor."""


class Reduced(NamedTuple):
    contracts: pd.DataFrame
    """Each declaration, by period and contract, with its contract's terms, the positions of its nodes (`source` and
    `sink`), `firm`, and its initial and final energies."""
    reductions: pd.DataFrame


def reduce_contracts(case: DayCase, network: Network, grids: Mapping[int, PeriodNetwork]) -> Reduced:
    contracts = case.declarations.merge(case.contracts, on="contract")
    contracts = contracts.sort_values(["period", "contract"], ignore_index=True)
    period, firm = contracts["period"].to_numpy(), (contracts["type"] == "CF").to_numpy()
    source, sink = network.positions(contracts["injection_node"]), network.positions(contracts["withdrawal_node"])
    required, declared = contracts["required_kw"].to_numpy(), contracts["declared_kw"].to_numpy()
    final, reduced, cuts = required * firm, np.zeros(len(contracts), dtype=bool), []
    limits = reducing_limits(network, case.rules)
    for grid in grids.values():
        own = np.flatnonzero(firm & (period == grid.period) & (declared > 0))
        final[own], found = _reduce_period(grid, limits, source[own], sink[own], required[own])
        cuts += [(own[position], terms) for position, terms in found]
    reduced[[row for row, _ in cuts]] = True
    energies = {
        "required_initial_kw": required,
        "declared_initial_kw": declared,
        "required_final_kw": final,
        "declared_final_kw": np.where(reduced, final, declared),
    }
    columns = {"period": period, "contract": contracts["contract"].to_numpy(), **energies}
    reductions = REDUCTIONS.frame({name: values[row] for name, values in columns.items()} | cut for row, cut in cuts)
    return Reduced(
        contracts.assign(source=source, sink=sink, firm=firm, **energies),
        reductions.sort_values(_ORDER, ignore_index=True),
    )


def cut_for_losses(
    grid: PeriodNetwork, contracts: Contracts, cuts: Sequence[LossCut], round_: int
) -> tuple[Contracts, list[Cut]]:
    """One more round of a period's reduction, whose losses are those that its real dispatch puts on each limit."""
    network, required = grid.network, contracts.required_kw
    national, factors, found = network.limit_flows(grid.national), np.ones(len(required)), []
    shares = grid.topology.shares(contracts.source, contracts.sink)
    for limit, sign, pushing, factor in cuts:
        flows, bound = shares[limit] * required / 1000, (grid.upper if sign > 0 else grid.lower)[limit]
        gross = flows[pushing].sum()
        figures = bound, national[limit], flows.sum(), gross, bound - national[limit] - factor * gross
        terms = dict(zip(REDUCTIONS.fields[4:9], kilowatts(figures).tolist(), strict=True))
        terms |= {"constraint": network.limits[limit], "factor": factor, "round": round_, "after_clearing": True}
        found += [(k, terms | {"contract_flow_kw": int(kilowatts(flows[k]))}) for k in pushing.tolist()]
        factors[pushing] = np.minimum(factors[pushing], factor)
    required = _truncated(required, factors)
    reduced = replace(
        contracts, required_kw=required, declared_kw=np.where(factors < 1, required, contracts.declared_kw)
    )
    return reduced, [(k, terms | {"decisive": terms["factor"] <= factors[k] + 1e-9}) for k, terms in found]


def with_later_cuts(reduced: Reduced, cleared: Mapping[int, tuple[Contracts, Sequence[Cut]]]) -> Reduced:
    """The day's reduction, with the cuts that each period took as it was cleared, numbered after the others."""
    if not cleared:
        return reduced
    contracts, earlier, rows = reduced.contracts.copy(), reduced.reductions, []
    finals = ["required_final_kw", "declared_final_kw"]
    for period, (final, cuts) in cleared.items():
        own = contracts.index[contracts["period"] == period]
        contracts.loc[own, finals] = np.column_stack([final.required_kw, final.declared_kw])
        rounds = sorted({terms["round"] for _, terms in cuts})
        first = 1 + max(earlier["round"][earlier["period"] == period], default=0)
        rows += [
            dict(contracts.loc[own[k]]) | terms | {"round": first + rounds.index(terms["round"])} for k, terms in cuts
        ]
    reductions = pd.concat([earlier, REDUCTIONS.frame({name: row[name] for name in REDUCTIONS.fields} for row in rows)])
    reductions = reductions.drop(columns=finals).merge(contracts[["period", "contract", *finals]])
    return Reduced(contracts, typed(REDUCTIONS, reductions.sort_values(_ORDER)))


def _truncated(required: Ints, factors: Floats) -> Ints:
    """Whole kW. A factor below one takes at least one."""
    return np.where(factors < 1, np.minimum(np.floor(required * factors + 1e-6), required - 1), required).astype(
        np.int64
    )


def reducing_limits(network: Network, rules: RuleSet) -> Ints:
    """Every line and transfer limit, or only the six totals."""
    lines = len(network.lines)
    if rules.reducing_limits == "all":
        return np.arange(len(network.limits))
    return lines + np.flatnonzero(network.limits[lines:].isin(list(TOTALS)))


def _reduce_period(
    grid: PeriodNetwork, limits: Ints, source: Ints, sink: Ints, required: Ints
) -> tuple[Ints, list[tuple[int, dict[str, Any]]]]:
    """The final required kW, and each cut as a contract's position and the terms of its factor."""
    connected = grid.topology.connected(source, sink)
    nothing = dict.fromkeys(REDUCTIONS.fields[4:11], 0)
    cuts = [
        (position, nothing | {"constraint": UNCONNECTED, "round": 1, "decisive": True})
        for position in np.flatnonzero(~connected).tolist()
    ]
    required, round_ = required * connected, 1
    while found := list(_cuts(grid, limits, source, sink, required / 1000)):
        factors = np.ones(len(required))
        for position, terms in found:
            factors[position] = min(factors[position], terms["factor"])
        for position, terms in found:
            cuts.append((position, terms | {"round": round_, "decisive": terms["factor"] <= factors[position] + 1e-12}))
        required, round_ = _truncated(required, factors), round_ + 1
    return required, cuts


def _cuts(
    grid: PeriodNetwork, limits: Ints, source: Ints, sink: Ints, energy: Floats
) -> Iterator[tuple[int, dict[str, Any]]]:
    """A factor for each contract that pushes on a limit which the net flow exceeds."""
    network, topology = grid.network, grid.topology
    national = network.limit_flows(grid.national)
    net = network.limit_flows(topology.flows(_sent(network, source, sink, energy)))
    total = national + net
    exceeded = limits[np.maximum(total - grid.upper, grid.lower - total)[limits] > _EXCEEDED]
    if not len(exceeded):
        return
    for limit, flows in zip(exceeded, topology.shares(source, sink)[exceeded] * energy, strict=True):
        sign, bound = (1, grid.upper[limit]) if total[limit] > grid.upper[limit] else (-1, grid.lower[limit])
        pushing = np.flatnonzero(sign * flows > 0)
        gross, factor, losses = flows[pushing].sum(), 0.0, 0.0
        if bound != 0 and len(pushing):
            paths = source[pushing], sink[pushing], energy[pushing]
            factor, losses = _factor(grid, limit, bound - national[limit], gross, *paths)
        figures = kilowatts([bound, national[limit], net[limit], gross, losses]).tolist()
        terms = dict(zip(REDUCTIONS.fields[4:9], figures, strict=True))
        terms |= {"constraint": network.limits[limit], "factor": factor}
        for position, flow in zip(pushing.tolist(), kilowatts(flows[pushing]).tolist(), strict=True):
            yield position, terms | {"contract_flow_kw": flow}


def _factor(
    grid: PeriodNetwork, limit: int, room: float, gross: float, source: Ints, sink: Ints, energy: Floats
) -> tuple[float, float]:
    """(room − losses) ÷ gross flow, and those losses, iterated until they are stable."""
    network, topology = grid.network, grid.topology
    whole = topology.flows(_sent(network, source, sink, energy))
    factor, losses, added = max(room / gross, 0), 0.0, np.zeros(len(whole))
    for _ in range(_LOSS_STEPS if factor > 1e-12 else 0):
        added = loss_flows(grid, grid.national + factor * whole + added, source, energy)
        if not np.abs(added).max() < 100 * energy.sum():
            break  # More is lost than can be sent: the iteration has no fixed point.
        before, losses = losses, np.sign(gross) * max(np.sign(gross) * network.limit_flows(added)[limit], 0)
        factor = max((room - losses) / gross, 0)
        if abs(losses - before) < 1e-9:
            break
    return float(factor), float(losses)


def loss_flows(grid: PeriodNetwork, flows: Floats, source: Ints, energy: Floats) -> Floats:
    """The flows that carry the extra losses from the contracts' injection nodes, pro rata within each island."""
    island = grid.topology.island
    lost = grid.network.at_ends(grid.extra_losses(flows))
    share = energy / np.bincount(island[source], energy)[island[source]]
    supplied = np.bincount(source, share * np.bincount(island, lost)[island[source]], len(lost))
    return grid.topology.flows(supplied - lost)


def _sent(network: Network, source: Ints, sink: Ints, energy: Floats) -> Floats:
    count = len(network.nodes)
    return totals(source, energy, count) - totals(sink, energy, count)
