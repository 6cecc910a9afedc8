"""A period proves itself from its published figures, before any of them is accepted."""

from collections.abc import Callable, Iterator

import numpy as np

from auctions.networks.calc.network import nearest_whole
from auctions.predispatch.calc.book import NO_CONTRACT
from auctions.predispatch.calc.clearing import PeriodDispatch
from auctions.predispatch.calc.optimum.programme import NOWHERE
from portal.text import Text

_KW = 0.001
_SHOWN = 5

_UNBALANCED = Text(
    "Period {period}: node {name} is out of balance by {gap:.3f} MW.",
    "Periodo {period}: el nodo {name} tiene un desbalance de {gap:.3f} MW.",
)
_NOT_DC = Text(
    "Period {period}: the flow on {name} is {gap:.3f} MW away from the DC power flow.",
    "Periodo {period}: el flujo en {name} difiere en {gap:.3f} MW del flujo de potencia DC.",
)
_EXCEEDED = Text(
    "Period {period}: the limit on {name} is exceeded by {gap:.3f} MW.",
    "Periodo {period}: el límite de {name} se excede en {gap:.3f} MW.",
)
_OUT_OF_MERIT = Text(
    "Period {period}: a block of {size:.3f} MW at node {name} was awarded {awarded:.3f} MW, "
    "though its margin at the nodal prices is {gap:.2f} USD/MWh.",
    "Periodo {period}: a un bloque de {size:.3f} MW en el nodo {name} se le asignaron {awarded:.3f} MW, "
    "aunque su margen a los precios nodales es de {gap:.2f} USD/MWh.",
)
_NO_CAUSE = Text(
    "Period {period}: the limit on {name} moves a price by {gap:.2f} USD/MWh, which no offer explains.",
    "Periodo {period}: el límite de {name} mueve un precio en {gap:.2f} USD/MWh, sin que ninguna oferta lo explique.",
)


def nodal_balance(dispatch: PeriodDispatch) -> Iterator[Text]:
    """Within the rounding of the awards that are neither nothing nor a whole block."""
    grid, blocks, contracts = dispatch.grid, dispatch.blocks, dispatch.contracts
    awarded = dispatch.awarded_kw * ~(blocks.transmission & (blocks.contract != NO_CONTRACT))
    served = contracts.required_kw - dispatch.shortfall_kw
    nodes = np.concatenate([blocks.source, blocks.sink, contracts.source, contracts.sink]) + 1
    kw = np.concatenate([awarded, -awarded, dispatch.transferred_kw, -dispatch.transferred_kw - served])
    slots = len(grid.network.nodes) + 1
    gaps = np.bincount(nodes, kw, slots)[1:] / 1000 - grid.injections(dispatch.flows)
    allowed = _KW * (1.5 + np.bincount(np.append(contracts.source, contracts.sink), minlength=slots - 1) / 2)
    for node in np.flatnonzero(~(np.abs(gaps) <= allowed))[:_SHOWN]:
        yield _UNBALANCED.format(period=grid.period, name=grid.network.nodes[node], gap=gaps[node])


def power_flow(dispatch: PeriodDispatch) -> Iterator[Text]:
    """The flows divide between parallel paths as their reactances say."""
    grid = dispatch.grid
    gaps = dispatch.flows - grid.topology.flows(grid.network.outflows(dispatch.flows))
    for line in np.flatnonzero(~(np.abs(gaps) <= _KW))[:_SHOWN]:
        yield _NOT_DC.format(period=grid.period, name=grid.network.lines[line], gap=gaps[line])


def limits(dispatch: PeriodDispatch) -> Iterator[Text]:
    grid = dispatch.grid
    flows = grid.network.limit_flows(dispatch.flows)
    excess = np.maximum(flows - grid.upper, grid.lower - flows)
    for limit in np.flatnonzero(~(excess <= _KW / 2))[:_SHOWN]:
        yield _EXCEEDED.format(period=grid.period, name=grid.network.limits[limit], gap=excess[limit])


def offers_agree_with_prices(dispatch: PeriodDispatch) -> Iterator[Text]:
    """A block that gains more than a cent is accepted whole, and one that loses more than a cent is refused."""
    blocks, size, awarded = dispatch.blocks, dispatch.offered_kw, dispatch.awarded_kw
    nodal = np.append(dispatch.prices.nodal, 0)
    known, cents = ~np.isnan(nodal), nearest_whole(np.nan_to_num(nodal) * 100)
    margin = (cents[blocks.source] - cents[blocks.sink] - blocks.cost_cents) * known[blocks.source] * known[blocks.sink]
    wrong = (awarded < np.where(margin > 1, size, 0)) | (awarded > np.where(margin < -1, 0, size))
    for block in np.flatnonzero(wrong)[:_SHOWN]:
        node = blocks.sink[block] if blocks.source[block] == NOWHERE else blocks.source[block]
        yield _OUT_OF_MERIT.format(
            period=dispatch.grid.period,
            name=dispatch.grid.network.nodes[node],
            size=size[block] / 1000,
            awarded=awarded[block] / 1000,
            gap=margin[block] / 100,
        )


def prices_have_a_cause(dispatch: PeriodDispatch) -> Iterator[Text]:
    """Limits that are worth more than twice the dearest block stand between blocks at the margin, or shortfalls.

    They do not if those see the limits only through losses: then no offer explains the prices behind them.
    """
    network, topology, blocks = dispatch.grid.network, dispatch.grid.topology, dispatch.blocks
    shadow, priced = dispatch.prices.shadow, ~np.isnan(dispatch.prices.nodal)
    if not (dear := np.abs(shadow) > 2 * np.abs(blocks.cost_cents).max(initial=100) / 100).any():
        return
    added = topology.sensitivities(network.on_lines(shadow))
    bids, local = (dispatch.marginal & kind for kind in (blocks.transmission, ~blocks.transmission))
    causes = np.append(
        np.maximum(blocks.source, blocks.sink)[local], dispatch.contracts.sink[dispatch.shortfall_kw > 0]
    )
    unpriced = blocks.transmission & ~(priced[blocks.source] & priced[blocks.sink])
    between_islands = (bids | unpriced) & ~topology.connected(blocks.source, blocks.sink)
    causes = np.concatenate([causes, blocks.source[between_islands], blocks.sink[between_islands]])
    spreads = [np.ptp(added[causes[topology.island[causes] == k]]) for k in np.unique(topology.island[causes])]
    widest = np.append(spreads, np.abs(added[blocks.source[bids]] - added[blocks.sink[bids]])).max(initial=0)
    if (
        widest < 1e-6
        and (gap := np.abs(dispatch.prices.congestion[priced]).max(initial=0)) > np.abs(shadow[dear]).min() / 2
    ):
        yield _NO_CAUSE.format(period=dispatch.grid.period, gap=gap, name=", ".join(network.limits[dear][:_SHOWN]))


CHECKS: tuple[Callable[[PeriodDispatch], Iterator[Text]], ...] = (
    nodal_balance,
    power_flow,
    limits,
    offers_agree_with_prices,
    prices_have_a_cause,
)


def faults(dispatch: PeriodDispatch) -> list[Text]:
    return [fault for check in CHECKS for fault in check(dispatch)]
