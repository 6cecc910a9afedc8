"""The one adapter to HiGHS. Solves are serial and without presolve, so that the same model gives the same answer."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from portal.problems import RunFailed
from portal.text import Text

_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,
    "parallel": "off",
}
_OTHER_ROUTES: tuple[dict[str, Any], ...] = ({}, {"simplex_strategy": 4}, {"solver": "ipm"})
"""For a solve that stalls: the dual simplex from cold, the primal simplex, and interior points."""
_NO_OPTIMUM = Text("The solver found no optimum: {status}.", "El optimizador no encontró un óptimo: {status}.")


class NoOptimum(RunFailed):
    """The programme is infeasible or unbounded, or the solver gave up."""


@dataclass(frozen=True)
class Solution:
    """An optimum: each variable's value, and the shadow prices of the rows and bounds that hold it there."""

    values: NDArray[np.float64]
    objective: float
    row_values: NDArray[np.float64]
    row_prices: NDArray[np.float64]
    """How much the objective rises for each unit that a row's binding bound rises, whether minimised or maximised."""
    reduced_costs: NDArray[np.float64]
    """The same, for each variable's binding bound."""


class LinearProgram:
    """Optimise `cost · x` with `lower ≤ x ≤ upper`. Rows may be added between solves, which then start warm.

    A bound is an array or one number for all, and may be infinite.
    """

    def __init__(self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, maximise: bool = False) -> None:
        import highspy  # Here, because an ordinary day never needs it.

        self._sign = -1.0 if maximise else 1.0
        self._columns = np.arange(np.size(cost), dtype=np.int32)
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        count = len(self._columns)
        self._highs.addVars(count, _spread(lower, count), _spread(upper, count))
        self.set_cost(cost)

    def set_cost(self, cost: ArrayLike) -> None:
        count = len(self._columns)
        self._highs.changeColsCost(count, self._columns, self._sign * _spread(cost, count))

    def set_tolerances(self, on_rows: float, on_costs: float) -> None:
        """How far a row may be broken, and how small a gain is passed over. Each is 1e-7 unless set."""
        self._highs.setOptionValue("primal_feasibility_tolerance", max(on_rows, 1e-10))
        self._highs.setOptionValue("dual_feasibility_tolerance", max(on_costs, 1e-10))

    def set_row_bounds(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """New bounds for all of the rows."""
        count = self._highs.getNumRow()
        for row, bounds in enumerate(zip(_spread(lower, count), _spread(upper, count), strict=True)):
            self._highs.changeRowBounds(row, *bounds)

    def add_rows(self, matrix: Any, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> slice:
        """Require `lower ≤ matrix @ x ≤ upper`, for a dense or sparse matrix. Returns the new rows' place."""
        import highspy

        rows = sparse.csr_array(matrix, dtype=float)
        first, count = self._highs.getNumRow(), rows.shape[0]
        starts, columns = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
        bounds = _spread(lower, count), _spread(upper, count)
        if self._highs.addRows(count, *bounds, rows.nnz, starts, columns, rows.data) == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the rows")
        return slice(first, first + count)

    def solve(self) -> Solution:
        if not (self._run() or any(map(self._run_afresh, _OTHER_ROUTES))):
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise NoOptimum([_NO_OPTIMUM.format(status=status)])
        found = self._highs.getSolution()
        return Solution(
            np.array(found.col_value),
            self._sign * self._highs.getObjectiveValue(),
            np.array(found.row_value),
            self._sign * np.array(found.row_dual),
            self._sign * np.array(found.col_dual),
        )

    def _run_afresh(self, options: dict[str, Any]) -> bool:
        """Solve from cold with these options. Other methods are tried only where the solver gave up undecided."""
        import highspy

        if options and self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return False
        self._highs.clearSolver()
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        try:
            return self._run()
        finally:
            for name in options:
                self._highs.setOptionValue(name, _OPTIONS[name])

    def _run(self) -> bool:
        """Solve, and say whether an optimum was found.

        A basis that is both primal and dual feasible is optimal, even where HiGHS will not say so. It withholds the
        word when terms of very different size cancel, and the two objectives differ by rounding.
        """
        import highspy

        self._highs.run()
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status == highspy.HighsModelStatus.kUnknown:
            return info.primal_solution_status == info.dual_solution_status == highspy.kSolutionStatusFeasible
        return status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty)


def _spread(values: ArrayLike, count: int) -> NDArray[np.float64]:
    return np.ascontiguousarray(np.broadcast_to(np.asarray(values, dtype=float), count))
