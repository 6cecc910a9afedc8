"""The predispatch of one period: from its blocks and contracts to awards, flows and prices."""

from dataclasses import dataclass, replace

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask, kilowatts, totals
from auctions.networks.calc.periods import PeriodNetwork
from auctions.predispatch.calc.book import NO_CONTRACT, Blocks, Contracts, offered_kw
from auctions.predispatch.calc.islands import lent_prices, trading_islands
from auctions.predispatch.calc.lots import BLOCK, PRICE_TAKER, SHORTFALL, Lots
from auctions.predispatch.calc.optimum.holding import with_fewest_held
from auctions.predispatch.calc.optimum.pricing import Prices, pinned_prices
from auctions.predispatch.calc.optimum.programme import NOWHERE, Optimum
from auctions.predispatch.calc.optimum.routes import USUAL, Route
from auctions.predispatch.calc.optimum.support import AT_MARGIN
from auctions.predispatch.calc.optimum.ties import shared_pro_rata
from auctions.predispatch.calc.price_takers import PRIORITY, fit_contracts
from auctions.predispatch.calc.reduction import Cut, cut_for_losses
from auctions.predispatch.calc.room import NO_PATHS, Firm, Paths
from auctions.predispatch.calc.settings import USUAL_SHORTFALL_CENTS

ZERO_PRICE = 1e-3
"""USD/MWh by which an offer at zero leans in the search. It reaches no price."""
_FLEETING = 100
"""Times the dearest block, beyond which a loop's price is tried with its lines held."""
_ROUNDS = 8


@dataclass(frozen=True)
class PeriodDispatch:
    grid: PeriodNetwork
    blocks: Blocks
    contracts: Contracts
    offered_kw: Ints
    """Each block's size within its contract's energy."""
    awarded_kw: Ints
    marginal: Mask
    shortfall_kw: Ints
    transferred_kw: Ints
    """What each non-firm contract sends."""
    flows: Floats
    prices: Prices
    held: Ints
    iterations: int
    lender: Ints | None = None
    """For each node, the one whose price it shows."""
    cuts: tuple[Cut, ...] = ()
    """Those that firm contracts took for the losses of this dispatch. `contracts` has their energies after them."""
    route: Route = USUAL
    loosened: int = 1


def clear_period(
    grid: PeriodNetwork,
    blocks: Blocks,
    contracts: Contracts,
    shortfall_price_cents: int,
    reducing_limits: Ints = NO_PATHS.source,
    route: Route = USUAL,
) -> PeriodDispatch:
    """The awards, flows and prices of one period.

    It is cleared again while two things that are only known afterwards change. Firm contracts on one of the
    `reducing_limits` take the losses that leave them no room. A non-firm contract's flexibility offers are cut to what
    it sends, and withdrawn if that does not settle.

    It is first cleared at the usual shortfall price, and at another only if that could matter. So where all required
    energy is served, the setting cannot even change the search's path.
    """
    found = _cleared(grid, blocks, contracts, USUAL_SHORTFALL_CENTS, reducing_limits, route)
    at_buyers = found.prices.nodal[contracts.sink[contracts.required_kw > 0]]
    matters = found.shortfall_kw.any() or (100 * at_buyers > shortfall_price_cents).any()
    if shortfall_price_cents == USUAL_SHORTFALL_CENTS or not matters:
        return found
    return _cleared(grid, blocks, contracts, shortfall_price_cents, reducing_limits, route)


def _cleared(
    grid: PeriodNetwork, blocks: Blocks, contracts: Contracts, shortfall_cents: int, reducing_limits: Ints, route: Route
) -> PeriodDispatch:
    """A loop so tight that its price lasts for only a few kW has its lines held, and that price becomes a warning."""
    found = _settled(grid, blocks, contracts, shortfall_cents, reducing_limits, route)
    if np.abs(np.nan_to_num(found.prices.nodal)).max() > _FLEETING * max(
        np.abs(blocks.cost_cents).max(initial=0) / 100, 500
    ):
        held = _settled(grid, blocks, contracts, shortfall_cents, reducing_limits, route._replace(releases=False))
        if len(held.held):
            return replace(held, prices=replace(held.prices, first_kw=found.prices), route=route)
    return found


def _settled(
    grid: PeriodNetwork, blocks: Blocks, contracts: Contracts, shortfall_cents: int, reducing_limits: Ints, route: Route
) -> PeriodDispatch:
    flexible, iterations, rounds, cuts = contracts.declared_kw, 0, 0, list[Cut]()
    cut_for: tuple[int, ...] = ()
    flexibility = np.flatnonzero((blocks.contract != NO_CONTRACT) & ~blocks.transmission)
    owner = blocks.contract[flexibility]
    family = (owner * 2 + blocks.by_buyer[flexibility]) * 2 + (blocks.source[flexibility] == NOWHERE)
    while True:
        offered, rounds = offered_kw(blocks, contracts, flexible), rounds + 1
        lots = _lots_of(grid, blocks, contracts, offered, shortfall_cents)
        paths = Paths(contracts.source, contracts.sink, contracts.required_kw / 1000)
        firm = Firm(paths, reducing_limits if rounds < 2 * _ROUNDS else reducing_limits[:0], cut_for)
        programme = lots.programme(grid, totals(paths.sink, paths.mw, len(grid.network.nodes)), route, ZERO_PRICE)
        optimum, for_losses = fit_contracts(programme, lots.kind == PRICE_TAKER, lots.kind == SHORTFALL, firm)
        iterations += optimum.iterations
        if for_losses:
            contracts, found = cut_for_losses(grid, contracts, for_losses, rounds)
            cuts, cut_for = cuts + found, (*cut_for, *(cut.limit for cut in for_losses))
            continue
        dispatch = _dispatch(grid, blocks, contracts, offered, lots, shared_pro_rata(optimum, lots.kind == PRICE_TAKER))
        used = np.bincount(family, dispatch.awarded_kw[flexibility], 4 * len(flexible)).reshape(-1, 4).max(axis=1)
        if not (over := ~contracts.firm & (used > dispatch.transferred_kw)).any():
            return replace(dispatch, iterations=iterations, cuts=tuple(cuts))
        flexible = np.where(over, dispatch.transferred_kw * (rounds < _ROUNDS), flexible)


def _lots_of(grid: PeriodNetwork, blocks: Blocks, contracts: Contracts, offered: Ints, shortfall_cents: int) -> Lots:
    count = len(contracts.firm)
    takes_price = ~contracts.firm & grid.topology.connected(contracts.source, contracts.sink)
    takes_price[blocks.contract[blocks.transmission]] = False
    return Lots(
        grid.network,
        kind=np.repeat([BLOCK, SHORTFALL, PRICE_TAKER], [len(offered), count, count]),
        source=np.concatenate([blocks.source, contracts.sink, contracts.source]),
        sink=np.concatenate([blocks.sink, np.full(count, NOWHERE), contracts.sink]),
        cents=np.concatenate([blocks.cost_cents, np.full(count, shortfall_cents), np.zeros(count, dtype=np.int64)]),
        kw=np.concatenate([offered, contracts.required_kw, contracts.declared_kw * takes_price]),
    )


def _dispatch(
    grid: PeriodNetwork, blocks: Blocks, contracts: Contracts, offered: Ints, lots: Lots, optimum: Optimum
) -> PeriodDispatch:
    """An optimum's prices, and its MW as each block's and each contract's kW."""
    programme, count, bids = optimum.programme, len(contracts.firm), np.flatnonzero(blocks.transmission)
    awarded, shortfall, taken = np.split(lots.shared(kilowatts(optimum.x)), [len(offered), len(offered) + count])
    np.add.at(taken, blocks.contract[bids], awarded[bids])
    setters, unit = price_setters(lots.kind, optimum), programme.route.price_unit
    reach = np.where(lots.kind == BLOCK, PRIORITY, 2) * np.abs(programme.cost)
    # A limit that the search had to widen by a hair is still full.
    optimum = with_fewest_held(replace(optimum, programme=replace(programme, grid=grid)), setters)
    programme = optimum.programme
    found = pinned_prices(optimum, setters, reach[setters].max(initial=1 / unit))
    trading = trading_islands(grid.topology, blocks, contracts, offered, awarded, shortfall)
    nodal, lender = lent_prices(grid.topology, unit * found.nodal, trading, blocks)
    repriced = np.isin(grid.topology.island, grid.topology.island[nodal != unit * found.nodal])
    congestion = np.where(repriced, 0, unit * found.congestion)
    at_margin = setters & (np.abs(unit * programme.cost - programme.earnings(nodal)) < AT_MARGIN)
    marginal = np.append(at_margin, False)[lots.lot[: len(offered)]]
    unpriced = optimum.holding[np.isnan(found.nodal[grid.network.from_node[optimum.holding]])]
    held = np.union1d(programme.held[unit * np.abs(found.shadow[programme.held]) >= 0.005], unpriced)
    if other := found.first_kw:
        other = Prices(unit * other.nodal, unit * other.congestion, unit * other.shadow)
    return PeriodDispatch(
        grid, blocks, contracts, offered, awarded, marginal, shortfall, taken, optimum.flows,
        Prices(nodal, congestion, unit * found.shadow, other), held, optimum.iterations,
        lender, route=programme.route, loosened=optimum.loosened,
    )  # fmt: skip


def price_setters(kind: Ints, optimum: Optimum) -> Mask:
    """Offer blocks, and the shortfall's penalty only where energy really goes unserved."""
    return (kind == BLOCK) | ((kind == SHORTFALL) & (kilowatts(optimum.x) > 0))
