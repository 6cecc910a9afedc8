"""Solves the auction's programme with a quadratic cost added for losses, using only a linear solver.

This is simplicial decomposition. The answer is kept as a blend, or weighted mean, of the programme's vertices. The
programme, with the slope at the blend as its objective, proposes one more vertex, and the blend is made again. It ends
when no vertex improves on the blend, which is then the exact optimum.
"""

from collections.abc import Callable

import numpy as np

from auctions.networks.calc.network import Floats
from auctions.solver import LinearProgram, Solution

MAX_VERTICES = 200
_SAME_MW = 1e-9


def best_blend(
    program: LinearProgram, value: Floats, first: Solution, strain: Callable[[Floats], Floats], slope: Callable
) -> tuple[Floats, Solution]:
    """Maximise `value · x − ½‖strain(x)‖²`, where `strain` is affine and `slope` applies its matrix's transpose.

    Also returns the last solution of the programme, whose row prices are those of the optimum.
    """
    vertices, strains, weights = first.values[None, :], strain(first.values)[None, :], np.ones(1)
    # Losses curve gently, so a gain of 1e-7 USD per MW that the solver passed over would show in the published MW.
    program.set_tolerances(_SAME_MW, 1e-15 * np.abs(value).max(initial=0))
    for _ in range(MAX_VERTICES):
        point, gradient = weights @ vertices, value - slope(weights @ strains)
        program.set_cost(gradient)
        solution = program.solve()
        towards = solution.values - point
        known = np.abs(vertices - solution.values).max(axis=1).min() < _SAME_MW
        if known or gradient @ towards <= 1e-15 * (np.abs(value) @ np.abs(towards)):
            break
        vertices, strains = np.vstack([vertices, solution.values]), np.vstack([strains, strain(solution.values)])
        weights = _best_weights((vertices - point) @ value, strains @ strains.T, np.append(weights, 0))
        stalled = weights[-1] == 0
        vertices, strains, weights = vertices[weights > 0], strains[weights > 0], weights[weights > 0]
        if stalled:
            break
    return weights @ vertices, solution


def _best_weights(gains: Floats, products: Floats, weights: Floats) -> Floats:
    """Weights that add up to 1 and maximise `gains · w − ½ wᵀ products w`. One that falls to zero stays there."""
    kept = np.arange(len(weights))
    while len(kept) > 1:
        # Moves that keep the sum: from the first vertex to each of the others.
        moves = (np.eye(len(weights))[kept[1:]] - np.eye(len(weights))[kept[0]]).T
        curvature = moves.T @ products @ moves
        ridge = 1e-13 * np.trace(curvature) + 1e-18
        move = moves @ np.linalg.solve(
            curvature + ridge * np.eye(len(kept) - 1), moves.T @ (gains - products @ weights)
        )
        reach = np.divide(weights, -move, out=np.full(len(move), np.inf), where=move < 0)
        if reach.min() >= 1:
            return (weights + move).clip(min=0)
        weights = (weights + reach.min() * move).clip(min=0)
        weights[reach.argmin()] = 0
        kept = kept[kept != reach.argmin()]
    return weights / weights.sum()
