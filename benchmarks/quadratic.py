"""Times our quadratic solver beside Clarabel and HiGHS, on the very programmes that a full-size day asks it to solve.

Each Newton step's programme is recorded with all the rows that it ends with, and solved once more by each of the three.
The libraries are thus spared the solves between which rows are added. Times are CPU, and include handing the arrays
over. The least costs are compared, to show that all three solved the same programmes.

    python benchmarks/quadratic.py [--periods 24]
"""

import argparse
import time
from datetime import date
from typing import Any
from unittest.mock import patch

import clarabel
import highspy
import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from auctions.predispatch.calc.optimum import search
from auctions.predispatch.calc.optimum.quadratic import Quadratic
from auctions.predispatch.calc.run import predispatch
from portal.sample.days import invented_day

Problem = tuple[tuple[Any, ...], list[tuple[Any, ...]]]
"""The arguments of the programme, and those of each batch of rows."""


def recorded(periods: int) -> list[Problem]:
    problems: list[Problem] = []

    class Recording(Quadratic):
        def __init__(self, *given: Any) -> None:
            super().__init__(*given)
            self.batches: list[tuple[Any, ...]] = []
            problems.append((given, self.batches))

        def add_rows(self, *batch: Any) -> None:
            super().add_rows(*batch)
            self.batches.append(tuple(part.copy() for part in batch))

    with patch.object(search, "Quadratic", Recording):
        predispatch(invented_day(date(2021, 1, 15), size="full", periods=range(periods)))
    return problems


def ours(given: tuple[Any, ...], batches: list[tuple[Any, ...]]) -> Any:
    model = Quadratic(*given)
    for batch in batches:
        model.add_rows(*batch)
    return model.values if model.solve() else None


def by_clarabel(given: tuple[Any, ...], batches: list[tuple[Any, ...]]) -> Any:
    (hessian, gradient, lower, upper, _), (rows, least, most, _) = (
        given,
        map(np.concatenate, zip(*batches, strict=True)),
    )
    equal, unit = least == most, np.eye(len(gradient))
    matrix = np.vstack([rows[equal], rows[~equal], -rows[~equal], unit, -unit])
    bounds = np.concatenate([most[equal], most[~equal], -least[~equal], upper, -lower])
    kept, settings = np.isfinite(bounds), clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    cones = [clarabel.ZeroConeT(equal.sum()), clarabel.NonnegativeConeT(kept.sum() - equal.sum())]
    squares, matrix = sparse.csc_matrix(np.triu(hessian)), sparse.csc_matrix(matrix[kept])
    found = clarabel.DefaultSolver(squares, gradient, matrix, bounds[kept], cones, settings).solve()
    return np.array(found.x) if "Solved" in str(found.status) else None


def by_highs(given: tuple[Any, ...], batches: list[tuple[Any, ...]]) -> Any:
    (hessian, gradient, lower, upper, _), (rows, least, most, _) = (
        given,
        map(np.concatenate, zip(*batches, strict=True)),
    )
    count, highs = len(gradient), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("qp_iteration_limit", 2000)
    highs.addVars(count, lower, upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), gradient)
    matrix, squares = sparse.csr_array(rows), sparse.csc_array(np.tril(hessian))
    highs.addRows(len(rows), least, most, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.passHessian(
        count, squares.nnz, highspy.HessianFormat.kTriangular, squares.indptr, squares.indices, squares.data
    )
    highs.run()
    return (
        np.array(highs.getSolution().col_value) if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None
    )


def cost(problem: Problem, values: Any) -> float:
    return float(problem[0][1] @ values + values @ problem[0][0] @ values / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--periods", type=int, default=24)
    problems = [problem for problem in recorded(parser.parse_args().periods) if ours(*problem) is not None]
    print(f"{len(problems)} programmes, with a median of {np.median([len(p[0][1]) for p in problems]):.0f} variables")
    best, usual = [cost(problem, ours(*problem)) for problem in problems], 0.0
    for name, solve in {"Istmo": ours, "Clarabel": by_clarabel, "HiGHS": by_highs}.items():
        with threadpool_limits(1):
            started = time.process_time()
            found = [solve(*problem) for problem in problems]
            seconds = time.process_time() - started
        usual = usual or seconds
        gaps = [cost(p, x) - least for p, x, least in zip(problems, found, best, strict=True) if x is not None]
        print(
            f"{name}: {seconds:.2f} s ({seconds / usual:.1f} times), {len(problems) - len(gaps)} unsolved, "
            f"costs from {min(gaps):+.1e} to {max(gaps):+.1e} USD of ours"
        )


if __name__ == "__main__":
    main()
