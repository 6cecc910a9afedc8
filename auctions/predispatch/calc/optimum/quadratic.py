"""A small, dense, convex quadratic programme, by the reduced-gradient method on a simplex tableau.

It starts from a given point, which is what makes the later Newton steps cheap, and it ends exactly on its bounds.
"""

import numpy as np
from scipy.linalg.lapack import dposv

from auctions.networks.calc.network import Floats

FEASIBLE = 1e-9
"""MW by which a row may miss its bounds."""
_OVERSHOOT = 1e-10
_LEAST_CURVATURE = 1e-10


class Quadratic:
    """Minimise `gradient · t + t · hessian · t / 2` within `lower ≤ t ≤ upper` and `least ≤ rows @ t ≤ most`.

    Each row has a slack variable. While that is outside its bounds it bears a cost, which grows up to `penalty`.
    """

    def __init__(self, hessian: Floats, gradient: Floats, lower: Floats, upper: Floats, penalty: float) -> None:
        self._count, self._penalty = len(gradient), penalty
        self._floor = _LEAST_CURVATURE + 1e-12 * hessian.diagonal().max(initial=0)
        self._hessian = hessian
        self._cost, self._lower, self._upper = gradient.copy(), lower.copy(), upper.copy()
        self._x = np.zeros(self._count)
        self._tableau = np.zeros((0, self._count))
        self._basic = np.zeros(0, dtype=np.int64)
        self._free: list[int] = np.flatnonzero((lower < 0) & (upper > 0)).tolist()
        self._outside: dict[int, tuple[float, float, float]] = {}
        """For each slack outside its bounds: those bounds, and +1 if it is above them or −1 if below."""
        self._released: set[int] = set()

    @property
    def values(self) -> Floats:
        return np.clip(self._x, self._lower, self._upper)[: self._count]

    @property
    def row_prices(self) -> Floats:
        """Positive where a row presses on its upper bound, and negative on its lower."""
        return self._gradient()[self._basic] @ self._tableau[:, self._count :]

    def add_rows(self, rows: Floats, least: Floats, most: Floats, likely_prices: Floats) -> None:
        added, (height, width) = len(rows), self._tableau.shape
        tableau = np.zeros((height + added, width + added))
        tableau[:height, :width] = self._tableau
        tableau[height:, : self._count] = -rows
        tableau[height:] -= tableau[height:, self._basic] @ tableau[:height]
        tableau[height:, width:] = np.eye(added)
        tableau[np.abs(tableau) < 1e-12] = 0
        values = rows @ self._x[: self._count]
        side = 1.0 * (values > most + FEASIBLE) - (values < least - FEASIBLE)
        for k in np.flatnonzero(side).tolist():
            self._outside[width + k] = least[k], most[k], side[k]
        likely = np.where((least == most) | (likely_prices * side > 0), likely_prices, 0)
        lower = np.where(side > 0, most, np.where(side < 0, -np.inf, least))
        upper = np.where(side < 0, least, np.where(side > 0, np.inf, most))
        self._tableau, self._basic = tableau, np.concatenate([self._basic, np.arange(width, width + added)])
        self._x = np.concatenate([self._x, np.clip(values, lower, upper)])
        self._cost = np.concatenate([self._cost, np.clip(likely + side, -self._penalty, self._penalty) * np.abs(side)])
        self._lower, self._upper = np.concatenate([self._lower, lower]), np.concatenate([self._upper, upper])
        hessian = np.zeros((width + added,) * 2)
        hessian[:width, :width] = self._hessian
        self._hessian = hessian

    def solve(self) -> bool:
        """Whether every row could be met."""
        rise = 1.0
        for _ in range(30 + 5 * len(self._basic)):
            self._descend()
            if cheap := [
                (k, side) for k, (_, _, side) in self._outside.items() if self._cost[k] * side < self._penalty
            ]:
                rise *= 8
                for slack, side in cheap:
                    self._cost[slack] = side * min(self._cost[slack] * side + rise, self._penalty)
            elif not self._release_dearest():
                break
        return not self._outside

    def _release_dearest(self) -> bool:
        """Let the row with the greatest price leave its bounds, if that price is above the penalty."""
        prices = self.row_prices
        if np.abs(prices).max(initial=0) <= self._penalty * (1 + 1e-7):
            return False
        row = int(np.abs(prices).argmax())
        slack, side = self._count + row, np.sign(prices[row])
        least, most = self._lower[slack], self._upper[slack]
        if slack in self._outside:
            return False
        self._outside[slack], self._cost[slack] = (least, most, side), side * self._penalty
        self._lower[slack], self._upper[slack] = (most, np.inf) if side > 0 else (-np.inf, least)
        self._released.add(slack)
        return True

    def _gradient(self) -> Floats:
        return self._cost + self._hessian @ self._x

    def _descend(self) -> None:
        x, free = self._x, self._free
        settled, stalls = not free, 0
        refused: list[int] = []
        for _ in range(200 + 30 * len(x)):
            gradient = self._gradient()
            on_basic = gradient[self._basic]
            reduced = gradient - on_basic @ self._tableau
            entering = -1
            if settled or not free:
                gain = np.maximum(-reduced * (x < self._upper), reduced * (x > self._lower))
                gain[self._basic] = 0
                gain[free + refused] = 0
                tolerance = 1e-9 + 1e-13 * np.abs(on_basic).max(initial=0)
                # After many steps of no length, Bland's rule takes over so that they cannot cycle.
                entering = int((gain if stalls < 30 else gain > tolerance).argmax()) if len(x) else -1
                if entering < 0 or gain[entering] <= tolerance:
                    return
                free.append(entering)
            length, blocker = self._step(reduced)
            settled = blocker < 0
            stalls = 0 if length > FEASIBLE else stalls + 1
            if not stalls:
                refused.clear()
            elif blocker == entering >= 0 and length == 0:
                refused.append(entering)
            if self._outside and self._admit_slacks(blocker):
                settled = False

    def _step(self, reduced: Floats) -> tuple[float, int]:
        """Move the free variables to their minimum, or until one meets a bound. Returns the MW moved, and that one."""
        x, free, height = self._x, np.array(self._free), len(self._basic)
        moving = np.concatenate([self._basic, free])
        span = np.concatenate([-self._tableau[:, free], np.eye(len(free))])
        curvature = span.T @ (self._hessian[moving[:, None], moving] @ span + self._floor * span)
        _, newton, failed = dposv(curvature, -reduced[free])
        if failed:
            newton = np.linalg.solve(curvature + np.diag(1e-9 * np.abs(curvature.diagonal())), -reduced[free])
        step = span @ newton
        speed = np.abs(step)
        bound = np.where(step > 0, self._upper[moving], self._lower[moving])
        room = np.maximum(np.where(step > 0, bound - x[moving], x[moving] - bound), 0)
        # Harris's test: of the variables that block at almost the same moment, take the fastest.
        pace = speed / (room + _OVERSHOOT)
        if (fastest := pace.max()) <= 1:
            x[moving] += step
            return speed.max(), -1
        place = int((speed * ((speed >= room * fastest) | (pace == fastest))).argmax())
        fraction, blocker = room[place] / speed[place], int(moving[place])
        x[moving] += fraction * step
        x[blocker] = bound[place]
        if place < height:
            self._pivot(place, self._free.pop(int(np.abs(span[place]).argmax())))
        else:
            self._free.remove(blocker)
        return fraction * speed.max(), blocker

    def _pivot(self, row: int, column: int) -> None:
        tableau = self._tableau
        scaled = tableau[row] / tableau[row, column]
        tableau -= tableau[:, column, None] * scaled
        tableau[row] = scaled
        tableau[np.abs(tableau) < 1e-12] = 0
        self._basic[row] = column

    def _admit_slacks(self, blocker: int) -> bool:
        """Give the slacks that have reached their bounds those bounds to stay within."""
        before = len(self._outside)
        for slack, (least, most, side) in list(self._outside.items()):
            edge = most if side > 0 else least
            if (self._x[slack] - edge) * side <= FEASIBLE and (slack == blocker or slack not in self._released):
                self._x[slack], self._lower[slack], self._upper[slack], self._cost[slack] = edge, least, most, 0
                del self._outside[slack]
                if slack in self._free:
                    self._free.remove(slack)
        return len(self._outside) < before
