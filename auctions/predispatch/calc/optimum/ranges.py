"""The set of multipliers that support a degenerate optimum, and how far linear functions range over it."""

import numpy as np

from auctions.networks.calc.network import Floats
from auctions.predispatch.calc.optimum.ties import least_squares_within
from auctions.solver import LinearProgram, Solution

NEGLIGIBLE = 1e-8
_FAR = 1e7
_MOST_VERTICES = 200


class Polytope:
    """The points `z` with `rows @ z ≤ room`. The origin is one of them, about `scale` from those of interest.

    It is cut off at `far` from the origin. A function whose greatest value depends on that cut is unbounded.
    """

    def __init__(self, rows: Floats, room: Floats, scale: float, far: float | None = None) -> None:
        self._rows, self._width = rows, rows.shape[1]
        far = far or _FAR + 100 * scale
        self._floor, self._room = np.full(len(room), -np.inf), room
        self._programme = LinearProgram(np.zeros(self._width), -far, far, maximise=True)
        self._programme.add_rows(rows, upper=room)
        self._point = np.zeros(self._width)

    def greatest(self, functions: Floats) -> Floats:
        """Each row's greatest value, or infinity. One vertex answers for every function within its cone."""
        values = np.where(functions.any(axis=1), np.inf, 0)
        waiting, together = np.flatnonzero(values), True
        for _ in range(_MOST_VERTICES):
            if not len(waiting):
                break
            vertex = self._maximise(functions[waiting if together else waiting[:1]].sum(axis=0))
            faces, cuts = np.flatnonzero(np.abs(vertex.row_prices) > 1e-11), np.abs(vertex.reduced_costs) > 1e-11
            normals = np.vstack([self._rows[faces], np.diag(np.sign(vertex.values))[cuts]])
            own = functions[waiting]
            weights = own @ np.linalg.pinv(normals)
            two_sided = np.append(np.isfinite(self._floor[faces]), np.zeros(cuts.sum(), dtype=bool))
            found = (np.abs(weights @ normals - own) < NEGLIGIBLE).all(axis=1)
            found &= ((weights > -NEGLIGIBLE) | two_sided).all(axis=1)
            found[0] |= not together
            bounded = found & (weights[:, len(faces) :] < NEGLIGIBLE).all(axis=1)
            values[waiting[bounded]] = weights[bounded, : len(faces)] @ self._room[faces]
            waiting, together = waiting[~found], bool(found.any())
        return values

    def settle(self, function: Floats) -> Floats:
        """Keep only the points at which the function is greatest, and return one of them."""
        if np.abs(function).max() > NEGLIGIBLE:
            vertex = self._maximise(function)
            self._floor = np.where(np.abs(vertex.row_prices) > NEGLIGIBLE, self._room, self._floor)
            self._programme.set_row_bounds(self._floor, self._room)
            self._point = vertex.values
        return self._point

    def shortest(self, values: Floats, moves: Floats) -> Floats:
        """Of the points that are left, the one at which `values + moves @ z` is shortest."""
        at, settled = self._rows @ self._point, np.isfinite(self._floor)
        least, most = np.where(settled, 0, -np.inf), np.where(settled, 0, self._room - at)
        return self._point + least_squares_within(values + moves @ self._point, moves, self._rows, least, most)

    def _maximise(self, function: Floats) -> Solution:
        self._programme.set_cost(function / max(np.abs(function).max(), NEGLIGIBLE))
        return self._programme.solve()
