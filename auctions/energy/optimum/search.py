"""Newton steps towards the optimum, by sequential quadratic programming.

Each step linearises the nodal balance at the present flows, prices the curvature of the losses at the present nodal
prices, and solves a small dense programme over the blocks near the margin and the limits that matter. Losses are an
equality throughout, so no price can make the model burn energy that the flows do not lose.
"""

from dataclasses import replace

import numpy as np

from auctions.energy.optimum.bundles import Bundles
from auctions.energy.optimum.programme import NOWHERE, Optimum, Programme
from auctions.energy.optimum.quadratic import FEASIBLE, Quadratic
from auctions.grid.network import BASE_MVA, Floats, Ints, Mask
from auctions.grid.tangent import Tangent

_MOST_STEPS = 150
_PATIENCE = 8
"""Steps after which a period counts as hard: fewer blocks are bundled, and steps that do not help are damped."""
_NEW_LIMITS = 8
_ROWS_AT_ONCE = 512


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


class Search:
    def __init__(self, programme: Programme) -> None:
        self.programme, self.grid, self.network = programme, programme.grid, programme.grid.network
        self.lower, self.upper = self.grid.lower.copy(), self.grid.upper.copy()
        self.lower[programme.held] = self.upper[programme.held] = programme.known_flows[programme.held]
        self.x, self.energy = merit_order(programme)
        self.flows = programme.known_flows
        self.shadow = np.zeros(len(self.lower))
        self.floors, self.least = programme.floors or (np.zeros((0, len(self.x))), np.zeros(0))
        self.floor_prices = np.zeros(len(self.floors))
        self.watched: Ints = np.zeros(0, dtype=np.int64)
        self.steps, self.penalty, self.reach, self.damping = 0, np.inf, np.inf, 0.0
        self.tangent = Tangent(self.grid.topology, self.flows)
        self._measure()

    @property
    def line_prices(self) -> Floats:
        return (self.prices[self.network.from_node] + self.prices[self.network.to_node]) / 2

    @property
    def penalised(self) -> bool:
        """Whether the penalty sets any multiplier."""
        return any(self._at_penalty(prices).any() for prices in (self.energy, self.shadow, self.floor_prices))

    @property
    def missed(self) -> float:
        """The most MW by which a balance or a limit is missed."""
        return max(np.abs(self.mismatch).max(initial=0), self.beyond.max())

    def converge(self, penalty: float) -> bool:
        """Step until the point is optimal, at this price for each MW by which a row is missed."""
        self.penalty, self.reach, self.damping, last = penalty, np.inf, 0.0, np.zeros(len(self.x))
        for step in range(1, _MOST_STEPS + 1):
            move = self._advance(alone=4 << min(max(step - _PATIENCE + 2, 0) // 2, 7))
            if self._error() <= 10 ** min(step // 25, 2):
                return True
            if step > _PATIENCE:
                turned_back = move @ last < -0.5 * (last @ last)
                self.damping = max(4 * self.damping, 1e-8 * self._scale()) if turned_back else self.damping / 2
            last = move
        return False

    def widen_limits(self, most: float) -> bool:
        """Give twice `most` MW of room to the limits that the penalty holds within `most` of their bounds."""
        slight = self._at_penalty(self.shadow) & (self.beyond < most)
        slight[self.programme.held] = False
        above, below = (2 * most * (slight & side) for side in (self.shadow > 0, self.shadow < 0))
        self.lower, self.upper = self.lower - below, self.upper + above
        self.grid = replace(self.grid, lower=self.grid.lower - below, upper=self.grid.upper + above)
        self.programme = replace(self.programme, grid=self.grid)
        return bool(slight.any())

    def optimum(self) -> Optimum:
        held = self.programme.held
        holding = np.intersect1d(self.watched, held) if len(held) else held
        multipliers = self.prices, self.shadow, self.floor_prices
        return Optimum(self.programme, self.x, self.flows, self.tangent, *multipliers, holding)

    def _advance(self, alone: int) -> Floats:
        bundles = Bundles(self.programme, self.x, self.reduced, self.reach, alone)
        if (steps := self._solve_step(bundles, insist=self.reach == np.inf)) is None:
            bundles = Bundles(self.programme, self.x, self.reduced, np.inf, alone)
            steps = self._solve_step(bundles, insist=True)
        assert steps is not None
        prices, x, self.x, self.steps = self.prices, self.x, bundles.moved(steps), self.steps + 1
        change = self.tangent.response(self.programme.injections(self.x) - self.needed)[0]
        try:
            self.tangent = Tangent(self.grid.topology, self.flows + change)
        except RuntimeError:
            change *= 0.9
            self.tangent = Tangent(self.grid.topology, self.flows + change)
        self.flows = self.flows + change
        self._measure()
        self.reach = 1.5 * np.abs(self.prices - prices).max(initial=0) + 0.02
        return self.x - x

    def _measure(self) -> None:
        programme = self.programme
        self.prices = self.tangent.prices(self.energy, self.network.on_lines(self.shadow))
        self.reduced = programme.cost - programme.earnings(self.prices) + self.floor_prices @ self.floors
        self.needed = self.grid.injections(self.flows)
        self.mismatch = programme.injections(self.x) - self.needed
        on_limits = self.network.limit_flows(self.flows)
        self.beyond = np.maximum(on_limits - self.upper, self.lower - on_limits)

    def _error(self) -> float:
        """How far the point is from optimal, in multiples of the tolerances."""
        mismatch = np.abs(self.mismatch)
        mismatch[self.grid.topology.references[self._at_penalty(self.energy)]] = 0
        beyond = self.beyond[~self._at_penalty(self.shadow)].max(initial=0)
        megawatts = max(mismatch.max(initial=0), beyond, -self.beyond[self.shadow != 0].min(initial=0))
        regret = np.maximum(-self.reduced * (self.x < self.programme.size), self.reduced * (self.x > 0)).max(initial=0)
        scale = self._scale()
        return max(megawatts / 1e-7, regret / (2e-8 * min(scale, 1000) + 1e-12 * scale))

    def _scale(self) -> float:
        return max(np.abs(self.prices).max(initial=0), 0.2)

    def _at_penalty(self, multipliers: Floats) -> Mask:
        return np.abs(multipliers) > self.penalty * (1 - 1e-6)

    def _solve_step(self, bundles: Bundles, insist: bool) -> Floats | None:
        """Each column's step, with new multipliers. Unless `insist`, None if these columns cannot meet the rows."""
        network, islands = self.network, self.programme.islands
        by_limit, surplus = self.tangent.responses(*bundles.injections(), len(bundles.cost))
        drift, unbalanced = self.tangent.response(self.mismatch)
        # Where prices are negative the losses are concave. That curvature is left out, so each step stays convex.
        curvature = np.maximum(self.line_prices * network.r, 0) * (2 / BASE_MVA)
        by_line = by_limit[: len(drift)]
        hessian = _gram(by_line, curvature) + np.diag(bundles.slope + self.damping)
        gradient = bundles.cost + (curvature * drift) @ by_line
        model = Quadratic(hessian, gradient, bundles.lower, bundles.upper, self.penalty)
        balance = -unbalanced[islands]
        model.add_rows(surplus[islands], balance, balance, -self.energy[islands])
        if len(self.floors):
            rows = np.array([bundles.sums(row) for row in self.floors])
            model.add_rows(rows, self.least - self.floors @ self.x, np.full(len(rows), np.inf), self.floor_prices)
        start = network.limit_flows(self.flows + drift)
        least, most = self.lower - start, self.upper - start
        watched = added = self.watched if len(self.watched) else _worst(np.maximum(-most, least))
        while True:
            if len(added):
                model.add_rows(by_limit[added], least[added], most[added], self.shadow[added])
            if not model.solve() and not insist:
                return None
            change = by_limit @ model.values
            excess = np.maximum(change - most, least - change)
            near = excess[watched] > -1e-6
            excess[watched] = 0
            if not len(added := _worst(excess, len(watched))):
                break
            watched = np.concatenate([watched, added])
        energy, self.floor_prices, shadow = np.split(model.row_prices, np.cumsum([len(islands), len(self.floors)]))
        self.energy[islands], self.watched, self.shadow = -energy, watched[near], np.zeros(len(self.shadow))
        self.shadow[self.watched] = np.where(np.abs(shadow) > 1e-9, shadow, 0)[near]
        return model.values


def _gram(matrix: Floats, weights: Floats) -> Floats:
    """`matrix.T @ diag(weights) @ matrix`, a few rows at a time so that they stay in the processor's cache."""
    total, roots = np.zeros((matrix.shape[1],) * 2), np.sqrt(weights)[:, None]
    for first in range(0, len(matrix), _ROWS_AT_ONCE):
        scaled = matrix[first : first + _ROWS_AT_ONCE] * roots[first : first + _ROWS_AT_ONCE]
        total += scaled.T @ scaled
    return total


def _worst(excess: Floats, watched: int = 0) -> Ints:
    """The limits that are exceeded the most."""
    exceeded = np.flatnonzero(excess > 10 * FEASIBLE)
    return exceeded[np.argsort(-excess[exceeded], kind="stable")[: max(_NEW_LIMITS, watched // 2)]]
