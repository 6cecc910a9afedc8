"""The predispatch of one period: from its blocks and contracts to awards, flows and prices."""

from dataclasses import dataclass, replace

import numpy as np

from auctions.energy.book import NO_CONTRACT, Blocks, Contracts, offered_kw
from auctions.energy.optimum.newton import optimise
from auctions.energy.optimum.pricing import AT_MARGIN, Prices, pinned_prices
from auctions.energy.optimum.programme import NOWHERE, Optimum, Programme
from auctions.energy.price_takers import run_price_takers
from auctions.grid.network import Floats, Ints, Mask, kilowatts
from auctions.grid.periods import PeriodGrid
from portal.exact import apportion

ZERO_PRICE = 1e-4
"""USD/MWh at which an offer at zero is cleared, so that among free dispatches the one that loses least is chosen."""
_FLEXIBILITY_ROUNDS = 8
_BLOCK, _SHORTFALL, _PRICE_TAKER = range(3)


@dataclass(frozen=True)
class Dispatch:
    grid: PeriodGrid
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


def clear_period(grid: PeriodGrid, blocks: Blocks, contracts: Contracts, shortfall_price_cents: int) -> Dispatch:
    """A non-firm contract's flexibility offers may not exceed what it sends, which is only known afterwards.

    Where they do, they are cut to that and the period is cleared again; and withdrawn if that does not settle.
    """
    flexible, iterations, rounds = contracts.declared_kw, 0, 0
    flexibility = np.flatnonzero((blocks.contract != NO_CONTRACT) & ~blocks.transmission)
    owner = blocks.contract[flexibility]
    family = (owner * 2 + blocks.by_buyer[flexibility]) * 2 + (blocks.source[flexibility] == NOWHERE)
    while True:
        dispatch = _clear(grid, blocks, contracts, offered_kw(blocks, contracts, flexible), shortfall_price_cents)
        iterations, rounds = iterations + dispatch.iterations, rounds + 1
        used = np.bincount(family, dispatch.awarded_kw[flexibility], 4 * len(flexible)).reshape(-1, 4).max(axis=1)
        if not (over := ~contracts.firm & (used > dispatch.transferred_kw)).any():
            return replace(dispatch, iterations=iterations)
        flexible = np.where(over, dispatch.transferred_kw * (rounds < _FLEXIBILITY_ROUNDS), flexible)


def _clear(grid: PeriodGrid, blocks: Blocks, contracts: Contracts, offered: Ints, shortfall_cents: int) -> Dispatch:
    count, bids = len(contracts.firm), np.flatnonzero(blocks.transmission)
    takes_price = ~contracts.firm & grid.topology.connected(contracts.source, contracts.sink)
    takes_price[blocks.contract[bids]] = False
    lots = _Lots(
        kind=np.repeat([_BLOCK, _SHORTFALL, _PRICE_TAKER], [len(offered), count, count]),
        source=np.concatenate([blocks.source, contracts.sink, contracts.source]),
        sink=np.concatenate([blocks.sink, np.full(count, NOWHERE), contracts.sink]),
        cents=np.concatenate([blocks.cost_cents, np.full(count, shortfall_cents), np.zeros(count, dtype=np.int64)]),
        kw=np.concatenate([offered, contracts.required_kw, contracts.declared_kw * takes_price]),
    )
    programme = lots.programme(grid, np.bincount(contracts.sink, contracts.required_kw, len(grid.network.nodes)) / 1000)
    if (lots.kind == _PRICE_TAKER).any():
        optimum = run_price_takers(programme, lots.kind == _PRICE_TAKER, lots.kind == _SHORTFALL)
    else:
        optimum = optimise(programme)
    setters = price_setters(lots.kind, optimum)
    ceiling = 2 * max(shortfall_cents / 100, np.abs(programme.cost).max(initial=0))
    prices = pinned_prices(optimum, setters, ceiling)
    at_margin = setters & (np.abs(programme.cost - programme.earnings(prices.nodal)) < AT_MARGIN)
    awarded, shortfall, taken = np.split(lots.shared(kilowatts(optimum.x)), [len(offered), len(offered) + count])
    np.add.at(taken, blocks.contract[bids], awarded[bids])
    marginal = np.append(at_margin, False)[lots.lot[: len(offered)]]
    return Dispatch(
        grid, blocks, contracts, offered, awarded, marginal, shortfall, taken,
        optimum.flows, prices, optimum.holding, optimum.iterations,
    )  # fmt: skip


def price_setters(kind: Ints, optimum: Optimum) -> Mask:
    """Offer blocks, and the shortfall's penalty only where energy really goes unserved."""
    return (kind == _BLOCK) | ((kind == _SHORTFALL) & (kilowatts(optimum.x) > 0))


class _Lots:
    """Equal blocks at one node clear as one variable, and share its award pro rata."""

    def __init__(self, kind: Ints, source: Ints, sink: Ints, cents: Ints, kw: Ints) -> None:
        self._kw = kw
        present = np.flatnonzero(kw > 0)
        slots = max(source.max(initial=0), sink.max(initial=0)) + 2
        place = ((kind * slots + source + 1) * slots + sink + 1)[present]
        order = np.lexsort((cents[present], place))
        members, place = present[order], place[order]
        starts = np.ones(len(members), dtype=bool)
        starts[1:] = (place[1:] != place[:-1]) | (cents[members[1:]] != cents[members[:-1]])
        self.lot = np.full(len(kw), -1)
        self.lot[members] = np.cumsum(starts) - 1
        first = members[starts]
        self.kind, self._source, self._sink, self._cents = kind[first], source[first], sink[first], cents[first]
        self._total = np.bincount(self.lot[members], kw[members]).astype(np.int64)

    def programme(self, grid: PeriodGrid, demand: Floats) -> Programme:
        free = (self._cents == 0) * ((self._source != NOWHERE) * 1 - (self._sink != NOWHERE))
        cost = self._cents / 100 + ZERO_PRICE * free
        return Programme(grid, demand, self._source, self._sink, cost, self._total / 1000, grid.national)

    def shared(self, awarded: Ints) -> Ints:
        shares = self._kw * np.append(awarded == self._total, False)[self.lot]
        for lot in np.flatnonzero((awarded > 0) & (awarded < self._total)):
            members = np.flatnonzero(self.lot == lot)
            shares[members] = apportion(int(awarded[lot]), self._kw[members].tolist())
        return shares
