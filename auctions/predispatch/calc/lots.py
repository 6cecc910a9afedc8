"""A period's blocks, shortfalls and contracts with no bid, as the variables of its optimum."""

from dataclasses import replace

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Network
from auctions.networks.calc.periods import PeriodNetwork
from auctions.predispatch.calc.optimum.programme import NOWHERE, Programme
from auctions.predispatch.calc.optimum.routes import Route
from portal.exact import apportion

BLOCK, SHORTFALL, PRICE_TAKER = range(3)
_GOLDEN = (5**0.5 - 1) / 2
"""Its multiples' fractions spread evenly, and no two are alike."""


class Lots:
    """Equal blocks at one node clear as one variable, and share its award pro rata."""

    def __init__(self, network: Network, kind: Ints, source: Ints, sink: Ints, cents: Ints, kw: Ints) -> None:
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
        self._concave = bool(((cents < 0) & (sink == NOWHERE)).any())
        if self._concave:
            # With negative prices the optimum that is found depends on the order of the lots, so no name may set it.
            mark = np.append(network.marks, 0)
            total = np.bincount(self.lot[members], kw[members])
            order = np.lexsort((mark[source[first]], mark[sink[first]], total, cents[first], kind[first]))
            first, self.lot[members] = first[order], np.argsort(order)[self.lot[members]]
        self.kind, self._source, self._sink, self._cents = kind[first], source[first], sink[first], cents[first]
        self._total = np.bincount(self.lot[members], kw[members]).astype(np.int64)

    def programme(self, grid: PeriodNetwork, demand: Floats, route: Route, zero_price: float) -> Programme:
        """An offer at zero leans by `zero_price`, so that among free dispatches the one that loses least is found.

        With negative prices, tied blocks lead to different local optima. Every other block then leans by under a
        tenth of that, and by its place in the order, so that no last digit of the arithmetic chooses between them.
        """
        leanings = (self._cents == 0) * ((self._source != NOWHERE) * 1.0 - (self._sink != NOWHERE))
        if self._concave:
            spread = np.arange(1, len(leanings) + 1) * _GOLDEN % 1 / 10
            leanings = np.where((leanings == 0) & (self.kind == BLOCK), spread, leanings)
        cost, size = self._cents / 100 / route.price_unit, self._total / 1000
        found = Programme(grid, demand, self._source, self._sink, cost, size, grid.national, route=route)
        return replace(found, leanings=zero_price * leanings / route.price_unit) if leanings.any() else found

    def shared(self, awarded: Ints) -> Ints:
        shares = self._kw * np.append(awarded == self._total, False)[self.lot]
        for lot in np.flatnonzero((awarded > 0) & (awarded < self._total)):
            members = np.flatnonzero(self.lot == lot)
            shares[members] = apportion(int(awarded[lot]), self._kw[members].tolist())
        return shares
