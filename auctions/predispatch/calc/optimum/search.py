"""Newton steps towards the optimum, by sequential quadratic programming.

Each step linearises the nodal balance at the present flows, prices the curvature of the losses at the present nodal
prices, and solves a small dense programme over the blocks near the margin and the limits that matter. Losses are an
equality throughout, so no price can make the model burn energy that the flows do not lose.

Groups take an area's blocks for alike, which fails where many limits inside it bind. A large period then starts
again with interior-point steps, and finishes on a working set of single blocks that only grows.
"""

from dataclasses import replace

import numpy as np

from auctions.networks.calc.network import BASE_MVA, Floats, Ints, Mask
from auctions.networks.calc.tangent import Tangent
from auctions.predispatch.calc.optimum.groups import Groups
from auctions.predispatch.calc.optimum.interior import interior_step
from auctions.predispatch.calc.optimum.library import OnHighs
from auctions.predispatch.calc.optimum.programme import NOWHERE, Optimum, Programme
from auctions.predispatch.calc.optimum.quadratic import FEASIBLE, Quadratic

_MOST_STEPS = 150
_STEPS_TO_LOOSEN = 25
BALANCE_WEIGHT = 8.0
"""Where a row is expected to be missed, a balance costs this many limits, so that its reference does not matter."""
_PATIENCE = 8
"""Steps after which a period counts as hard: fewer blocks are grouped, and steps that do not help are damped."""
_LARGE = 250
"""Variables beyond which a hard period is too slow with all of them ungrouped."""
_INTERIOR_STEPS = 6
_NEW_COLUMNS = 100
_NEW_LIMITS = 8
_ROWS_AT_ONCE = 512
_LEAST_REACH = 0.02
"""USD/MWh from the margin within which a block may always move."""
_DAMPING_WHEN_NEAR = 1e-6
_MAGNIFIED_PRICE = 1e6
_SHARPER_STEPS = 6
_ALONE_WHEN_SHARP = 64
_STILL = 1e-5
"""MW. The step after one this short would be far shorter still."""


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
    """A point, its multipliers, and the steps that improve them. `start` is an optimum of the same variables."""

    def __init__(self, programme: Programme, start: Optimum | None = None) -> None:
        self.programme, self.grid, self.network = programme, programme.grid, programme.grid.network
        self.lower, self.upper = self.grid.lower.copy(), self.grid.upper.copy()
        self.lower[programme.held] = self.upper[programme.held] = programme.known_flows[programme.held]
        self.floors, self.least = programme.floors or (np.zeros((0, len(programme.cost))), np.zeros(0))
        self.steps, self.penalty, self.reach, self.damping = 0, np.inf, np.inf, 0.0
        self.tolls = np.zeros(len(self.lower)) if programme.tolls is None else programme.tolls
        self.loosened, self._weight, self._magnified = 1, 1.0, 1.0
        self.watched: Ints
        self.working: Mask | None = None
        """Once groups are given up, the variables that may move."""
        if start is None or not programme.route.warm:
            self._start()
        else:
            self._resume(start)

    @property
    def line_prices(self) -> Floats:
        return (self.prices[self.network.from_node] + self.prices[self.network.to_node]) / 2

    @property
    def penalised(self) -> bool:
        """Whether the penalty sets any multiplier."""
        return bool(
            self._at_penalty(np.concatenate([self.energy / self._weight, self.shadow, self.floor_prices])).any()
        )

    @property
    def missed(self) -> float:
        """The most MW by which a balance or a limit is missed."""
        return max(np.abs(self.mismatch).max(initial=0), self.beyond.max())

    def converge(self, penalty: float, may_miss: bool = False, near: bool = False) -> bool:
        """Step until the point is optimal, at this price for each MW by which a row is missed.

        A missed row marks the period as hard, unless the caller expects one. A search that stalls is allowed ten
        times the tolerances, and then a hundred: `loosened` says which it needed. One that starts `near` its
        optimum moves only the blocks at the margin, and none of them without a gain.
        """
        self.penalty, last, error = penalty, np.zeros(len(self.x)), np.inf
        self.reach, self.damping = (_LEAST_REACH, _DAMPING_WHEN_NEAR) if near else (np.inf, 0.0)
        self._weight = BALANCE_WEIGHT if may_miss else 1.0
        for step in range(1, _MOST_STEPS + 1):
            hard = step > _PATIENCE or (step > 2 and self.penalised and not may_miss)
            if self.working is None and (self.programme.route.interior or (hard and len(self.x) > _LARGE)):
                self._start()
                self._approach()
            move = self._advance(alone=4 << min(max(step - _PATIENCE + 2, 0) // 2, 7))
            before, error = error, self._error()
            if error <= 1 or before / 2 < error <= 10 ** min(step // _STEPS_TO_LOOSEN, 2):
                self.loosened = next(times for times in (1, 10, 100) if error <= times)
                return True
            if step > _PATIENCE:
                turned_back = move @ last < -0.5 * (last @ last)
                self.damping = max(4 * self.damping, 1e-8 * self._scale()) if turned_back else self.damping / 2
            last = move
        return False

    def sharpen(self, penalty: float) -> bool:
        """From an optimum, step on with the costs magnified until nothing moves. Says whether it is still one.

        Near a price of zero, or across a coupler, the losses hardly curve, and the usual tolerances would leave the
        shares of tied blocks to chance.
        """
        self.penalty, self.reach = penalty, _LEAST_REACH
        self._magnified = 2.0 ** np.round(np.log2(_MAGNIFIED_PRICE / np.abs(self.prices).max(initial=1e-5)))
        for _ in range(_SHARPER_STEPS):
            if np.abs(self._advance(alone=_ALONE_WHEN_SHARP)).max() < _STILL:
                break
        return self._error() <= 1 and not self.penalised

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
        return Optimum(
            self.programme, self.x, self.flows, self.tangent, *multipliers, holding, self.steps, self.loosened
        )

    def _start(self) -> None:
        self.x, self.energy = merit_order(self.programme)
        self.flows = self.programme.known_flows
        self.shadow, self.floor_prices = np.zeros(len(self.lower)), np.zeros(len(self.floors))
        self.watched = np.zeros(0, dtype=np.int64)
        self.tangent = Tangent(self.grid.topology, self.flows)
        self._measure()

    def _resume(self, start: Optimum) -> None:
        self.x, self.flows, self.tangent = np.minimum(start.x, self.programme.size), start.flows, start.tangent
        self.energy, self.floor_prices = start.prices[self.grid.topology.references], np.zeros(len(self.floors))
        self.energy[np.setdiff1d(np.arange(len(self.energy)), self.programme.islands)] = 0
        self.shadow = start.shadow_prices * np.isfinite(np.where(start.shadow_prices > 0, self.upper, self.lower))
        self.watched = np.flatnonzero(self.shadow)
        self._measure()

    def _approach(self) -> None:
        """Interior-point steps until few blocks are out of merit. The working set starts with those at the margin."""
        programme, islands = self.programme, self.programme.islands
        for _ in range(_INTERIOR_STEPS):
            flows, floors = self.network.limit_flows(self.flows), self.least - self.floors @ self.x
            room = np.append(self.lower - flows, floors), np.append(self.upper - flows, floors + np.inf)
            if not (step := interior_step(programme, self.x, self.flows, self._curvature(), room, self.penalty)):
                break
            self.energy[islands] = step.prices[self.grid.topology.references[islands]]
            self.shadow, self.floor_prices = np.split(step.row_prices, [len(flows)])
            self.watched = np.flatnonzero(self.shadow)
            self._move_to(step.x)
            if (self._regrets() > self._price_tolerance()).sum() <= _NEW_COLUMNS and self.missed < 1:
                break
        inside = np.minimum(self.x, programme.size - self.x)
        self.working = ~programme.local
        self.working[np.argsort(np.where(inside > 0, -inside, np.abs(self.reduced)), kind="stable")[:_NEW_COLUMNS]] = 1

    def _advance(self, alone: int) -> Floats:
        programme, x = self.programme, self.x
        if self.working is None:
            apart, reaches = ~programme.local | ((x > 0) & (x < programme.size)), [self.reach, np.inf]
        else:
            regrets = self._regrets() * ~self.working
            worst = np.argsort(-regrets, kind="stable")[:_NEW_COLUMNS]
            self.working[worst[regrets[worst] > self._price_tolerance()]] = True
            apart, reaches = self.working, [-np.inf]
        for reach in reaches:
            groups = Groups(programme, x, self.reduced, apart, reach, alone)
            if (steps := self._solve_step(groups, insist=reach == reaches[-1])) is not None:
                self._move_to(groups.moved(steps))
                break
        return self.x - x

    def _move_to(self, x: Floats) -> None:
        prices, self.x, self.steps = self.prices, x, self.steps + 1
        change = self.tangent.response(self.programme.injections(self.x) - self.needed)[0]
        try:
            self.tangent = Tangent(self.grid.topology, self.flows + change)
        except RuntimeError:
            change *= 0.9
            self.tangent = Tangent(self.grid.topology, self.flows + change)
        self.flows = self.flows + change
        self._measure()
        self.reach = 1.5 * np.abs(self.prices - prices).max(initial=0) + _LEAST_REACH

    def _measure(self) -> None:
        programme = self.programme
        self.prices = self.tangent.prices(self.energy, self.network.on_lines(self.shadow + self.tolls))
        self.reduced = programme.cost - programme.earnings(self.prices) + self.floor_prices @ self.floors
        self.needed = self.grid.injections(self.flows)
        self.mismatch = programme.injections(self.x) - self.needed
        on_limits = self.network.limit_flows(self.flows)
        self.beyond = np.maximum(on_limits - self.upper, self.lower - on_limits)

    def _error(self) -> float:
        """How far the point is from optimal, in multiples of the tolerances."""
        mismatch = np.abs(self.mismatch)
        mismatch[self.grid.topology.references[self._at_penalty(self.energy / self._weight)]] = 0
        beyond = self.beyond[~self._at_penalty(self.shadow)].max(initial=0)
        megawatts = max(mismatch.max(initial=0), beyond, -self.beyond[self.shadow != 0].min(initial=0))
        return max(megawatts / 1e-7, self._regrets().max(initial=0) / self._price_tolerance())

    def _regrets(self) -> Floats:
        """What each variable would gain for each MW that it moved."""
        return np.maximum(-self.reduced * (self.x < self.programme.size), self.reduced * (self.x > 0))

    def _price_tolerance(self) -> float:
        scale = self._scale()
        return 2e-8 * min(scale, 1000) + 1e-12 * scale

    def _curvature(self) -> Floats:
        """Where prices are negative the losses are concave. That is left out, so that each step stays convex."""
        return np.maximum(self.line_prices * self.network.r, 0) * (2 / BASE_MVA)

    def _scale(self) -> float:
        return max(np.abs(self.prices).max(initial=0), 0.2)

    def _at_penalty(self, multipliers: Floats) -> Mask:
        return np.abs(multipliers) > self.penalty * (1 - 1e-6)

    def _solve_step(self, groups: Groups, insist: bool) -> Floats | None:
        """Each column's step, with new multipliers. Unless `insist`, None if these columns cannot meet the rows."""
        network, islands = self.network, self.programme.islands
        by_limit, surplus = self.tangent.responses(*groups.injections(), len(groups.cost))
        drift, unbalanced = self.tangent.response(self.mismatch)
        curvature, by_line = self._curvature(), by_limit[: len(drift)]
        hessian = _gram(by_line, curvature) + np.diag(groups.slope + self.damping)
        gradient = groups.cost + (curvature * drift) @ by_line
        if self.programme.tolls is not None:
            gradient += self.tolls @ by_limit
        solver, times = OnHighs if self.programme.route.highs else Quadratic, self._magnified
        model = solver(times * hessian, times * gradient, groups.lower, groups.upper, times * self.penalty)
        balance = -self._weight * unbalanced[islands]
        model.add_rows(self._weight * surplus[islands], balance, balance, -times * self.energy[islands] / self._weight)
        if len(self.floors):
            rows = np.array([groups.sums(row) for row in self.floors])
            model.add_rows(rows, self.least - self.floors @ self.x, np.full(len(rows), np.inf), self.floor_prices)
        start = network.limit_flows(self.flows + drift)
        least, most = self.lower - start, self.upper - start
        watched = added = self.watched if len(self.watched) else _worst(np.maximum(-most, least))
        while True:
            if len(added):
                model.add_rows(by_limit[added], least[added], most[added], times * self.shadow[added])
            if not model.solve() and not insist:
                return None
            change = by_limit @ model.values
            excess = np.maximum(change - most, least - change)
            near = excess[watched] > -1e-6
            excess[watched] = 0
            if not len(added := _worst(excess, len(watched))):
                break
            watched = np.concatenate([watched, added])
        row_prices = model.row_prices / times
        energy, self.floor_prices, shadow = np.split(row_prices, np.cumsum([len(islands), len(self.floors)]))
        self.energy[islands], self.watched, self.shadow = -self._weight * energy, watched[near], 0 * self.shadow
        self.shadow[self.watched] = np.where(np.abs(shadow) > min(1e-9, 1e-5 / times), shadow, 0)[near]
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
