"""Breaks ties by rule, where an optimisation has many equally good answers.

Those answers form a face of the linear programme. A solver returns any corner of it, and which one depends on the order
of rows and on the processor. Here the face is narrowed by one stated rule after another until one point is left. Each
rule keeps *all* the points that meet it, so the end does not depend on the corner at which the work began.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from auctions.solver import LinearProgram

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NO_EFFECT = 1e-8
"""Coefficients are shares of a MW, exact to about 1e-11. A move that changes a row by less leaves it alone."""
NO_PRICE = 1e-7
"""A row or bound that holds a rule back by less than this share of the rule's greatest weight does not hold it back."""
_WEIGHT = 1e3
"""Each rule's weights are scaled to this, so that the solver's tolerance of 1e-7 is far below `NO_PRICE`."""


class Face:
    """The answers that are still tied. `hold` and the rules narrow them, and `point` is always one of them.

    They are the points between `lower` and `upper` that a move from `point` reaches with `rows @ move ≤ room`.
    """

    def __init__(self, point: Floats, lower: Floats, upper: Floats, rows: Any, room: Floats) -> None:
        self.point, self.free = point.copy(), lower < upper
        self._lower, self._upper, self._rows, self._room = lower, upper, sparse.csr_array(rows), room.clip(min=0)
        self._held = np.zeros((0, len(point)))

    def hold(self, rows: Any) -> None:
        """Keep only the points at which these rows, dense or sparse, have their present values."""
        rows = sparse.csr_array(rows)
        rows = np.vstack([self._held, rows[self._live(rows)].toarray()])
        while True:  # A row with one free variable fixes it, which spares the factorisation most of its work.
            counts = np.abs(rows) * self.free > NO_EFFECT
            if not (alone := counts[counts.sum(axis=1) == 1].any(axis=0)).any():
                break
            self.free &= ~alone
        rows = rows[counts.any(axis=1)][:, self.free]
        self._held = np.zeros((0, len(self.point)))
        if rows.size:
            _, sizes, directions = np.linalg.svd(rows, full_matrices=False)
            directions = directions[sizes > NO_EFFECT]
            self._held = np.zeros((len(directions), len(self.point)))
            self._held[:, self.free] = directions
            self.free[self.free] = ~_fixed_by(directions)

    def least(self, weights: Floats) -> None:
        """Keep the points at which `weights @ point` is least."""
        if (weights := weights * self.free).any():
            self._optimise(-weights[self.free] / np.abs(weights).max(), np.zeros((0, self.free.sum())), np.zeros(0))

    def nearest_zero(self, chosen: Mask) -> None:
        """Keep the points at which the chosen variables, which must not depend on each other, are nearest to zero."""
        negative = self.point < 0
        self._lower = np.where(chosen & ~negative, self._lower.clip(min=0), self._lower)
        self._upper = np.where(chosen & negative, self._upper.clip(max=0), self._upper)
        self.least(np.where(chosen, np.where(negative, -1.0, 1.0), 0.0))

    def level(self, chosen: Mask, sizes: Floats) -> None:
        """Share out pro rata.

        Raise the least `point / sizes` among the chosen as far as it goes; then the next least, and so on. This fixes
        all the chosen. With negative sizes it lowers the greatest instead.
        """
        while (rising := chosen & self.free).any():
            span, count = np.abs(sizes[rising]), self.free.sum()
            sign, longest = np.sign(sizes[rising]), span.max()
            heights = self.point[rising] / sizes[rising]
            # One more variable: how far the floor rises, in the units of the largest size.
            floors = np.zeros((len(span), count + 1))
            floors[np.arange(len(span)), np.flatnonzero(rising[self.free])], floors[:, -1] = -sign, span / longest
            prices = self._optimise(np.append(np.zeros(count), 1), floors, (heights - heights.min()) * span)
            heights = self.point[rising] / sizes[rising]
            tops = np.where(sign > 0, self._upper[rising], self._lower[rising]) / sizes[rising]
            stopped = (prices > NO_PRICE * prices.max()) | ((tops - heights.min()) * span < 1e-10)
            stopped[prices.argmax()] = True
            self.free[np.flatnonzero(rising)[stopped]] = False
            self.hold(self._held[:0])

    def _live(self, rows: sparse.csr_array) -> NDArray[np.intp]:
        """The rows that a move can still change."""
        return np.flatnonzero(abs(rows) @ self.free > NO_EFFECT)

    def moves(self, extra: int = 0) -> LinearProgram:
        """A programme to maximise over the moves of the `free` variables, and `extra` more that are not negative."""
        free, live = self.free, self._live(self._rows)
        lower, upper = (self._lower - self.point)[free].clip(max=0), (self._upper - self.point)[free].clip(min=0)
        lower, upper = np.append(lower, [0] * extra), np.append(upper, [np.inf] * extra)
        program = LinearProgram(np.zeros(len(lower)), lower, upper, maximise=True)
        program.add_rows(self._rows[live][:, free], upper=self._room[live])
        program.add_rows(self._held[:, free], 0, 0)
        return program

    def _optimise(self, value: Floats, floors: Floats, slack: Floats) -> Floats:
        """Move to a best point, and hold whatever stopped the move there. Returns the prices of the `floors`."""
        free, count, live = self.free.copy(), int(self.free.sum()), self._live(self._rows)
        program = self.moves(len(value) - count)
        program.set_cost(_WEIGHT * value)
        of_floors = program.add_rows(floors, upper=slack)
        solution = program.solve()
        move = solution.values[:count]
        self.point[free] += move
        self._room = (self._room - self._rows[:, free] @ move).clip(min=0)
        self.free[free] = np.abs(solution.reduced_costs[:count]) <= _WEIGHT * NO_PRICE
        self.hold(self._rows[live[solution.row_prices[: len(live)] > _WEIGHT * NO_PRICE]])
        return solution.row_prices[of_floors]


def _fixed_by(directions: Floats) -> Mask:
    """The variables that cannot move while these orthonormal rows keep their values.

    One that still moves by `NO_EFFECT` must stay free: without it, the rest of its row would hold the others still.
    """
    fixed = (directions**2).sum(axis=0) > 1 - 1e-12
    left = directions.T @ directions[:, fixed]
    left[np.flatnonzero(fixed), np.arange(fixed.sum())] -= 1
    fixed[fixed] = np.linalg.norm(left, axis=0) < NO_EFFECT / 10
    return fixed
