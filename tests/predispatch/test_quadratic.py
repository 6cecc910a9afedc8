"""The quadratic solver against Clarabel, on seeded random problems."""

import clarabel
import numpy as np
import pytest
from scipy import sparse

from auctions.predispatch.calc.optimum.quadratic import Quadratic

PENALTY = 1e4
KINDS = ("curved", "flat", "linear", "repeated rows", "ties", "all at a corner", "rows that cannot be met")


def problem(kind, seed):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    count, height = rng.integers(2, 25), rng.integers(1, 10)
    root = rng.normal(size=({"flat": 2, "linear": 0, "ties": 1}.get(kind, count), count))
    gradient, rows = rng.normal(0, 30, count), rng.normal(size=(height, count))
    lower, upper = -rng.choice([0, 0, 5.0], count), rng.choice([0.001, 10, 300], count)
    if kind in ("ties", "all at a corner"):
        gradient, rows = np.round(gradient, -1), np.sign(np.round(rows))
    if kind == "repeated rows":
        rows = np.vstack([rows, rows, rows.sum(axis=0)])
    met_at = rows @ (lower if kind == "all at a corner" else rng.uniform(lower, upper))
    least, most = met_at - rng.choice([0, 0, 3, np.inf], len(rows)), met_at + rng.choice([0, 0, 3], len(rows))
    if kind == "rows that cannot be met":
        rows, least, most = np.vstack([rows, rows[0]]), np.append(least, most[0] + 7), np.append(most, np.inf)
    return 0.05 * root.T @ root, gradient, lower, upper, rows, least, most


def clarabels_least(hessian, gradient, lower, upper, rows, least, most):
    """With one more variable for each row: by how much it is missed."""
    count, height = len(gradient), len(rows)
    own, missed = np.split(np.eye(count + height), [count])
    matrix = np.vstack([own, -own, -missed, rows @ own - missed, -rows @ own - missed])
    bounds = np.concatenate([upper, -lower, np.zeros(height), most, -least])
    kept, settings = np.isfinite(bounds), clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_rel, settings.tol_feas = False, 1e-10, 1e-10
    found = clarabel.DefaultSolver(
        sparse.csc_matrix(np.triu(own.T @ hessian @ own)),
        np.append(gradient, np.full(height, PENALTY)),
        sparse.csc_matrix(matrix[kept]),
        bounds[kept],
        [clarabel.NonnegativeConeT(kept.sum())],
        settings,
    ).solve()
    assert "Solved" in str(found.status)
    return found.obj_val


@pytest.mark.parametrize("kind", KINDS)
def test_the_least_cost_is_clarabels_and_the_row_prices_prove_it(kind):
    for seed in range(25):
        hessian, gradient, lower, upper, rows, least, most = given = problem(kind, seed)
        model = Quadratic(hessian, gradient, lower, upper, PENALTY)
        for part in np.array_split(np.arange(len(rows)), 2):  # As in a search: more rows come after a solve.
            model.add_rows(rows[part], least[part], most[part], np.zeros(len(part)))
            met = model.solve()
        t, prices = model.values, model.row_prices
        missed = np.maximum(np.maximum(rows @ t - most, least - rows @ t), 0)
        cost = gradient @ t + t @ hessian @ t / 2 + PENALTY * missed.sum()
        assert cost == pytest.approx(clarabels_least(*given), rel=1e-6, abs=1e-3), seed
        assert met == (missed.max() < 1e-6), seed
        slope = gradient + hessian @ t + prices @ rows
        assert (slope[t > lower + 1e-6] < 1e-4).all() and (slope[t < upper - 1e-6] > -1e-4).all(), seed
        assert (prices[rows @ t < most - 1e-6] < 1e-6).all() and (prices[rows @ t > least + 1e-6] > -1e-6).all(), seed


def test_a_bound_millions_away_still_stops_the_step():
    for bound in np.linspace(3e6, 4e6, 41) + 0.3:
        model = Quadratic(np.eye(2), np.array([0, -7831538.667564]), np.full(2, -np.inf), np.array([np.inf, bound]), 1)
        assert model.solve()
        assert model.values.tolist() == [0, bound]
