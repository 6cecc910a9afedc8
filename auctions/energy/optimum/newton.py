"""The optimum with true quadratic losses, by sequential quadratic programming.

Each step linearises the nodal balance at the present flows, prices the curvature of the losses at the present nodal
prices, and solves a small dense programme over the blocks near the margin and the limits that matter. Losses are an
equality throughout, so no price can make the model burn energy that the flows do not lose.
"""

import numpy as np

from auctions.energy.optimum.bundles import Bundles
from auctions.energy.optimum.programme import NOWHERE, Optimum, Programme
from auctions.energy.optimum.quadratic import FEASIBLE, Quadratic
from auctions.grid.network import BASE_MVA, Floats, Ints
from auctions.grid.tangent import Tangent
from portal.problems import RunFailed
from portal.text import Text

_MOST_STEPS = 300
_PATIENCE = 8
"""Steps after which a period counts as hard: fewer blocks are bundled, and steps that do not help are damped."""
_NEW_LIMITS = 8

_NO_CONVERGENCE = Text(
    "Period {period}: the losses did not converge in {steps} steps. Check the lines' resistances and limits.",
    "Periodo {period}: las pérdidas no convergieron en {steps} pasos. Revise las resistencias y los límites.",
)


def optimise(programme: Programme) -> Optimum:
    search = _Search(programme)
    for step in range(1, _MOST_STEPS + 1):
        search.advance(step)
        if search.error <= 10 ** min(step // 25, 3):
            return search.optimum(step)
    raise RunFailed([_NO_CONVERGENCE.format(period=programme.grid.period, steps=_MOST_STEPS)])


def merit_order(programme: Programme) -> tuple[Floats, Floats]:
    """The dispatch, and each island's price, if there were no losses and no limits."""
    topology, size = programme.grid.topology, programme.size
    within = topology.island[programme.source] == topology.island[programme.sink]
    x = size * (~programme.local & within & (programme.cost < 0) & (programme.floors is None))
    prices = np.zeros(len(topology.references))
    local = np.flatnonzero(programme.local)
    sells = programme.source != NOWHERE
    price = np.where(sells, programme.cost, -programme.cost)
    island = topology.island[programme.node[local]]
    demand = np.bincount(topology.island, programme.demand)
    for number in programme.islands:
        if len(own := local[island == number]):
            own = own[np.argsort(price[own], kind="stable")]
            supplied = np.cumsum(size[own])
            needed = demand[number] + size[own] @ ~sells[own]
            taken = np.clip(needed - (supplied - size[own]), 0, size[own])
            x[own] = np.where(sells[own], taken, size[own] - taken)
            prices[number] = price[own[min(int(np.searchsorted(supplied, needed)), len(own) - 1)]]
    return x, prices


class _Search:
    def __init__(self, programme: Programme) -> None:
        self.programme, self.grid, self.network = programme, programme.grid, programme.grid.network
        self.lower, self.upper = self.grid.lower, self.grid.upper
        self.x, self.energy = merit_order(programme)
        self.flows = self.grid.national
        self.shadow = np.zeros(len(self.lower))
        self.floors = np.zeros((0, len(self.x))) if programme.floors is None else programme.floors.toarray()
        self.floor_prices = np.zeros(len(self.floors))
        self.watched: Ints = np.zeros(0, dtype=np.int64)
        self.held = np.zeros(len(self.lower), dtype=bool)
        self.dearest = max(np.abs(programme.cost).max(initial=0), 1000)
        self.reach, self.damping, self.error = np.inf, 0.0, np.inf
        self.last_move = np.zeros(len(self.x))
        self.tangent = Tangent(self.grid.topology, self.flows)
        self._measure()

    def advance(self, step: int) -> None:
        if step > _PATIENCE:
            self._hold_lines()
        alone = 4 << min(max(step - _PATIENCE + 2, 0) // 2, 7)
        bundles = Bundles(self.programme, self.x, self.reduced, self.reach, alone)
        steps, met = self._solve_step(bundles)
        if not met and self.reach < np.inf:
            bundles = Bundles(self.programme, self.x, self.reduced, np.inf, alone)
            steps, met = self._solve_step(bundles)
        before, x = self.prices, bundles.moved(steps)
        move, self.x = x - self.x, x
        if step > _PATIENCE:
            self._damp(move)
        self.last_move = move
        self._follow(self.tangent.response(self.programme.injections(x) - self.needed)[0])
        self._measure()
        self.reach = 1.5 * np.abs(self.prices - before).max(initial=0) + 0.02

    def optimum(self, steps: int) -> Optimum:
        held = self.watched[self.held[self.watched]]
        return Optimum(self.x, self.flows, self.tangent, self.prices, self.shadow, self.floor_prices, held, steps)

    def _follow(self, change: Floats) -> None:
        try:
            self.tangent = Tangent(self.grid.topology, self.flows + change)
        except RuntimeError:
            change = change * 0.9
            self.tangent = Tangent(self.grid.topology, self.flows + change)
        self.flows = self.flows + change

    def _measure(self) -> None:
        """Prices at the present flows, and how far the point is from optimal, in multiples of the tolerances."""
        programme, x = self.programme, self.x
        self.prices = self.tangent.prices(self.energy, self.network.on_lines(self.shadow))
        self.reduced = programme.cost - programme.earnings(self.prices) + self.floor_prices @ self.floors
        self.needed = self.grid.injections(self.flows)
        self.mismatch = programme.injections(x) - self.needed
        on_limits = self.network.limit_flows(self.flows)
        gaps = np.where(self.shadow > 0, self.upper - on_limits, on_limits - self.lower)[self.shadow != 0]
        beyond = np.maximum(on_limits - self.upper, self.lower - on_limits)
        megawatts = max(np.abs(self.mismatch).max(initial=0), beyond.max(), gaps.max(initial=0))
        regret = np.maximum(-self.reduced * (x < programme.size), self.reduced * (x > 0)).max(initial=0)
        scale = min(max(np.abs(self.prices).max(initial=0), 0.2), 1000)
        self.error = max(megawatts / 1e-7, regret / (2e-8 * scale))

    def _solve_step(self, bundles: Bundles) -> tuple[Floats, bool]:
        """The step of each column, and whether it meets the linearised rows. Updates the multipliers."""
        network, islands = self.network, self.programme.islands
        flows, surplus = self.tangent.response(np.column_stack([bundles.injections(), self.mismatch]))
        drift, flows = flows[:, -1], flows[:, :-1]
        # Where prices are negative the losses are concave. That curvature is left out, so each step stays convex.
        curvature = np.maximum(self._line_prices() * network.r, 0) * (2 / BASE_MVA)
        weighted = flows.T * curvature
        hessian = weighted @ flows + np.diag(bundles.slope + self.damping)
        model = Quadratic(hessian, bundles.cost + weighted @ drift, bundles.lower, bundles.upper)
        balance = -surplus[islands, -1]
        model.add_rows(surplus[islands, :-1], balance, balance, -self.energy[islands])
        if len(self.floors):
            rows = np.array([bundles.sums(row) for row in self.floors])
            model.add_rows(rows, -self.floors @ self.x, np.full(len(rows), np.inf), self.floor_prices)
        start = network.limit_flows(self.flows + drift)
        least, most = self.lower - start, self.upper - start
        by_limit = network.limit_flows(flows)
        watched = added = self.watched if len(self.watched) else _worst(np.maximum(-most, least))
        while True:
            if len(added):
                model.add_rows(by_limit[added], least[added], most[added], self.shadow[added])
            met = model.solve()
            change = by_limit @ model.values
            excess = np.maximum(change - most, least - change)
            near = excess[watched] > -1e-6
            excess[watched] = 0
            if not len(added := _worst(excess, len(watched))):
                break
            watched = np.concatenate([watched, added])
        self.watched = watched[near]
        if met or self.reach == np.inf:
            energy, self.floor_prices, shadow = np.split(model.row_prices, np.cumsum([len(islands), len(self.floors)]))
            self.energy[islands] = -energy
            self.shadow = np.zeros(len(self.shadow))
            self.shadow[self.watched] = np.where(np.abs(shadow) > 1e-9, shadow, 0)[near]
        return model.values, met

    def _line_prices(self) -> Floats:
        return (self.prices[self.network.from_node] + self.prices[self.network.to_node]) / 2

    def _damp(self, move: Floats) -> None:
        """Shorten the steps while they turn back on themselves, and lengthen them again when they do not."""
        if move @ self.last_move < -0.5 * (self.last_move @ self.last_move):
            self.damping = max(4 * self.damping, 1e-6)
        else:
            self.damping /= 3

    def _hold_lines(self) -> None:
        """Hold at its national flow each line whose losses nobody can supply.

        Its flow tends there anyway, but only as the prices at its ends grow without bound.
        """
        regional = np.abs(self.flows - self.grid.national)
        absurd = (np.abs(self._line_prices()) > 10 * self.dearest) & (self.network.r != 0) & (regional < 0.1)
        lines = np.flatnonzero(absurd & self.grid.topology.in_service & ~self.held[: len(absurd)])
        if regional[lines].max(initial=0) > FEASIBLE:
            self.held[lines] = True
            self.lower, self.upper = self.lower.copy(), self.upper.copy()
            self.lower[lines] = self.upper[lines] = self.grid.national[lines]
            self.energy, self.shadow = merit_order(self.programme)[1], np.zeros(len(self.shadow))
            self.floor_prices, self.reach = np.zeros(len(self.floors)), np.inf
            self.watched = self.watched[:0]
            self._follow(np.zeros(len(self.flows)))
            self._measure()


def _worst(excess: Floats, watched: int = 0) -> Ints:
    """The limits that are exceeded the most."""
    exceeded = np.flatnonzero(excess > 10 * FEASIBLE)
    return exceeded[np.argsort(-excess[exceeded], kind="stable")[: max(_NEW_LIMITS, watched // 2)]]
