"""Times our quadratic solver beside Clarabel and HiGHS, on the very programmes that ordinary and hard days ask of it.

Each Newton step's programme is recorded with all the rows that it ends with, and solved once more by each of the three.
The libraries are thus spared the solves between which rows are added. Times are CPU, and include handing the arrays
over. The least costs are compared, to show that all three solved the same programmes.

    python benchmarks/quadratic.py
"""

import time
from dataclasses import replace
from datetime import date
from typing import Any
from unittest.mock import patch

import clarabel
import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from auctions.predispatch.calc.optimum import search
from auctions.predispatch.calc.optimum.library import OnHighs
from auctions.predispatch.calc.optimum.quadratic import Quadratic
from auctions.predispatch.calc.run import predispatch
from portal.sample.days import invented_day
from portal.tables.case import DayCase

DAY = date(2021, 1, 15)
Problem = tuple[tuple[Any, ...], list[tuple[Any, ...]]]
"""The arguments of the programme, and those of each batch of rows."""


def recorded(days: list[DayCase]) -> list[Problem]:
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
        for day in days:
            predispatch(day)
    return problems


def ours(given: tuple[Any, ...], batches: list[tuple[Any, ...]], solver: Any = Quadratic) -> Any:
    model = solver(*given)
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
    try:
        return ours(given, batches, OnHighs)
    except RuntimeError:
        return None


def cost(problem: Problem, values: Any) -> float:
    return float(problem[0][1] @ values + values @ problem[0][0] @ values / 2)


def tied(seed: int) -> DayCase:
    """Four hours on the regional network: prices in steps of 25 USD, no bids for transmission, no losses if even."""
    day = invented_day(DAY, seed=seed, periods=range(seed % 6, 24, 6))
    offers = day.offers[day.offers["side"] != "transmission"]
    limits = day.limits.assign(min_kw=day.limits["min_kw"] // 10, max_kw=day.limits["max_kw"] // 10)
    offers = offers.assign(price_cents=offers["price_cents"] // 2500 * 2500)
    lines = day.lines.assign(r_pu=day.lines["r_pu"] * (seed % 2))
    return replace(day, lines=lines, limits=limits, offers=offers)


def compare(title: str, days: list[DayCase]) -> None:
    problems = [problem for problem in recorded(days) if ours(*problem) is not None]
    width = np.median([len(given[1]) for given, _ in problems])
    print(f"{title}: {len(problems)} programmes, with a median of {width:.0f} variables")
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
    compare("A full-size day", [invented_day(DAY, size="full")])
    compare("Ten tied days with tight limits", [tied(seed) for seed in range(10)])
