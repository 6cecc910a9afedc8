"""A period's blocks, shortfalls and contracts with no bid, as the variables of its optimum."""

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Network
from auctions.networks.calc.periods import PeriodNetwork
from auctions.predispatch.calc.optimum.programme import NOWHERE, Programme
from auctions.predispatch.calc.optimum.routes import Route
from portal.exact import apportion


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
        if ((cents < 0) & (sink == NOWHERE)).any():
            # With negative prices the optimum that is found depends on the order of the lots, so no name may set it.
            mark = np.append((network.at_ends(network.x + np.pi * network.r) + network.area).round(9), 0)
            total = np.bincount(self.lot[members], kw[members])
            order = np.lexsort((mark[source[first]], mark[sink[first]], total, cents[first], kind[first]))
            first, self.lot[members] = first[order], np.argsort(order)[self.lot[members]]
        self.kind, self._source, self._sink, self._cents = kind[first], source[first], sink[first], cents[first]
        self._total = np.bincount(self.lot[members], kw[members]).astype(np.int64)

    def programme(self, grid: PeriodNetwork, demand: Floats, route: Route, zero_price: float) -> Programme:
        free = (self._cents == 0) * ((self._source != NOWHERE) * 1 - (self._sink != NOWHERE))
        cost = (self._cents / 100 + zero_price * free) / route.price_unit
        return Programme(grid, demand, self._source, self._sink, cost, self._total / 1000, grid.national, route=route)

    def shared(self, awarded: Ints) -> Ints:
        shares = self._kw * np.append(awarded == self._total, False)[self.lot]
        for lot in np.flatnonzero((awarded > 0) & (awarded < self._total)):
            members = np.flatnonzero(self.lot == lot)
            shares[members] = apportion(int(awarded[lot]), self._kw[members].tolist())
        return shares
