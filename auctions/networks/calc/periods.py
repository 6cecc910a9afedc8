"""The network as each period of a day finds it: outages applied, national flows computed and limits set."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Mask, Network, line_names, megawatts
from auctions.networks.calc.topology import Topology
from portal.market import AREAS, PERIODS, TRANSFER_LIMITS
from portal.tables.case import DayCase
from portal.text import Text

REPORTED_MISMATCH = 0.10
_HALF_KW = 0.0005

_MISMATCH = Text(
    "Period {period}: in {area} (island of node {node}), national generation of {generation:.3f} MW "
    "was scaled to a demand of {demand:.3f} MW.",
    "Periodo {period}: en {area} (isla del nodo {node}), la generación nacional de {generation:.3f} MW "
    "se ajustó a una demanda de {demand:.3f} MW.",
)
_DROPPED = Text(
    "Period {period}: in {area} (island of node {node}), national demand of {demand:.3f} MW "
    "has no generation and was dropped.",
    "Periodo {period}: en {area} (isla del nodo {node}), la demanda nacional de {demand:.3f} MW "
    "no tiene generación y se descartó.",
)
_WIDENED = Text(
    "Period {period}: the national flow alone breaks the limit of {limit:.3f} MW on {name}, "
    "which was widened to {flow:.3f} MW.",
    "Periodo {period}: el flujo nacional por sí solo excede el límite de {limit:.3f} MW en {name}, "
    "que se amplió a {flow:.3f} MW.",
)


@dataclass(frozen=True)
class PeriodNetwork:
    """The network in one period: the lines in service, the flows of the national schedules, and the limits."""

    period: int
    topology: Topology
    national: Floats
    """The national flow N on each line."""
    lower: Floats
    """The least flow allowed on each limit (lines, then the twelve), after widening; −inf where there is none."""
    upper: Floats
    warnings: tuple[Text, ...] = ()

    @property
    def network(self) -> Network:
        return self.topology.network

    def extra_losses(self, flows: Floats) -> Floats:
        """The part of each line's loss that the regional market covers. It can be negative."""
        return self.network.losses(flows) - self.network.losses(self.national)

    def injections(self, flows: Floats) -> Floats:
        """The net regional injection at each node that these flows need."""
        return self.network.outflows(flows - self.national) + self.network.at_ends(self.extra_losses(flows))


def period_grids(network: Network, case: DayCase, periods: Iterable[int]) -> dict[int, PeriodNetwork]:
    """The network of each of a day's periods. Those with the same lines in service share one `Topology`."""
    in_service, lower, upper = _line_states(network, case.outages)
    least, most = _transfer_limits(case.limits)
    generation, demand = np.zeros((2, len(PERIODS), len(network.nodes)))
    place = case.national["period"].to_numpy(), network.positions(case.national["node"])
    generation[place], demand[place] = megawatts(case.national["generation_kw"]), megawatts(case.national["demand_kw"])
    topologies: dict[bytes, Topology] = {}
    grids = {}
    for period in periods:
        if (key := in_service[period].tobytes()) not in topologies:
            topologies[key] = Topology(network, in_service[period])
        topology = topologies[key]
        injections, mismatches = national_injections(topology, period, generation[period], demand[period])
        national = topology.flows(injections)
        bounds = np.concatenate([lower[period], least[period]]), np.concatenate([upper[period], most[period]])
        low, high, widenings = widen_to_national(network, period, national, *bounds)
        grids[period] = PeriodNetwork(period, topology, national, low, high, (*mismatches, *widenings))
    return grids


def national_injections(
    topology: Topology, period: int, generation: Floats, demand: Floats
) -> tuple[Floats, list[Text]]:
    """Net injections once generation is scaled to demand within each area and island, and what is worth reporting."""
    network = topology.network
    group = topology.island * len(AREAS) + network.area
    generated, demanded = np.bincount(group, generation), np.bincount(group, demand)
    scale = np.divide(demanded, generated, out=np.zeros(len(generated)), where=generated > 0)
    warnings = [
        (_MISMATCH if generated[k] else _DROPPED).format(
            period=period,
            area=AREAS[k % len(AREAS)],
            node=network.nodes[topology.published_references[k // len(AREAS)]],
            generation=generated[k],
            demand=demanded[k],
        )
        for k in np.flatnonzero(np.abs(generated - demanded) > REPORTED_MISMATCH * demanded + 1e-9)
    ]
    return generation * scale[group] - demand * (generated > 0)[group], warnings


def widen_to_national(
    network: Network, period: int, national: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats, list[Text]]:
    """Move each limit that the national flow breaks out to that flow, in that direction only."""
    flows = network.limit_flows(national)
    allowed = np.clip(flows, lower, upper)
    warnings = [
        _WIDENED.format(period=period, name=network.limits[k], limit=allowed[k] + 0.0, flow=flows[k])
        for k in np.flatnonzero(np.abs(flows - allowed) >= _HALF_KW)
    ]
    broken = np.abs(flows - allowed) > 1e-10
    return (
        np.where(broken, np.minimum(lower, flows), lower),
        np.where(broken, np.maximum(upper, flows), upper),
        warnings,
    )


def _line_states(network: Network, outages: pd.DataFrame) -> tuple[Mask, Floats, Floats]:
    """Periods by lines: in service, least and greatest flow. An outage's limit replaces the rating."""
    shape = len(PERIODS), len(network.lines)
    in_service = np.ones(shape, dtype=bool)
    derated = np.full((2, *shape), np.inf)
    if len(outages):
        position = {name: k for k, name in enumerate(network.lines.tolist())}
        limits = np.column_stack([megawatts(outages["limit_forward_kw"]), megawatts(outages["limit_reverse_kw"])])
        names = zip(line_names(outages), line_names(outages, reverse=True), strict=True)
        for row, (name, reverse), pair in zip(outages.itertuples(), names, limits, strict=True):
            line, pair = (position[name], pair) if name in position else (position[reverse], pair[::-1])
            during = slice(row.first_period, row.last_period + 1)
            in_service[during, line] &= not row.out_of_service
            derated[:, during, line] = np.minimum(derated[:, during, line], pair[:, None])
    forward, backward = np.where(in_service, np.where(np.isinf(derated), network.rating, derated), np.inf)
    return in_service, -backward, forward


def _transfer_limits(limits: pd.DataFrame) -> tuple[Floats, Floats]:
    most = np.full((len(PERIODS), len(TRANSFER_LIMITS)), np.inf)
    least = -most
    place = limits["period"].to_numpy(), pd.Index(TRANSFER_LIMITS).get_indexer(limits["constraint"])
    least[place], most[place] = megawatts(limits["min_kw"], -np.inf), megawatts(limits["max_kw"])
    return least, most
