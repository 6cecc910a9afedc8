"""A step's quadratic programme on HiGHS: a second solver, for a period that the first one fails."""

import numpy as np
from scipy import sparse

from auctions.networks.calc.network import Floats
from auctions.predispatch.calc.optimum.quadratic import FEASIBLE

_MOST_ITERATIONS = 3000
"""HiGHS can cycle on a degenerate programme."""


class OnHighs:
    """Takes the place of `Quadratic`. Each solve starts from cold, and lets rows be missed only if it has to."""

    def __init__(self, hessian: Floats, gradient: Floats, lower: Floats, upper: Floats, penalty: float) -> None:
        self._hessian, self._columns, self._penalty = hessian, np.array([gradient, lower, upper]), penalty
        self._rows = [(np.zeros((0, len(gradient))), np.zeros(0), np.zeros(0))]
        self.values: Floats = np.zeros(len(gradient))
        self.row_prices: Floats = np.zeros(0)

    def add_rows(self, rows: Floats, least: Floats, most: Floats, likely_prices: Floats) -> None:
        self._rows.append((rows, least, most))

    def solve(self) -> bool:
        """Whether every row could be met. Raises `RuntimeError` if HiGHS gives up."""
        rows, least, most = (np.concatenate(part) for part in zip(*self._rows, strict=True))
        count, unit = len(self.values), np.eye(len(rows))
        slacks = np.repeat([[self._penalty], [0], [np.inf]], 2 * len(rows), axis=1)
        for columns, matrix in (
            (self._columns, rows),
            (np.hstack([self._columns, slacks]), np.hstack([rows, unit, -unit])),
        ):
            hessian = np.pad(self._hessian, (0, columns.shape[1] - count))
            if found := _optimum(hessian, columns, matrix, least, most):
                self.values, self.row_prices = np.clip(found[0], *columns[1:])[:count], found[1]
                if np.abs(self.row_prices).max(initial=0) <= self._penalty * (1 + 1e-6):
                    return not (found[0][count:] > FEASIBLE).any()
        raise RuntimeError("HiGHS found no optimum of a step")


def _optimum(
    hessian: Floats, columns: Floats, rows: Floats, least: Floats, most: Floats
) -> tuple[Floats, Floats] | None:
    """The variables and the rows' prices. `columns` holds each variable's cost and its two bounds."""
    import highspy

    highs, count = highspy.Highs(), len(hessian)
    options = {"output_flag": False, "qp_iteration_limit": _MOST_ITERATIONS}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    matrix, squares = sparse.csr_array(rows), sparse.csc_array(np.tril(hessian))
    highs.addVars(count, columns[1], columns[2])
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), columns[0])
    highs.addRows(len(rows), least, most, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.passHessian(
        count, squares.nnz, int(highspy.HessianFormat.kTriangular), squares.indptr, squares.indices, squares.data
    )
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal or not (count or len(rows)):
        return np.array(highs.getSolution().col_value), -np.array(highs.getSolution().row_dual)
    return None
