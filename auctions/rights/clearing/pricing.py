"""Shadow prices of the limits that bind, pinned down where the optimum allows several."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from auctions.grid.network import Floats, Ints, Mask
from auctions.rights.clearing.iteration import Outcome
from auctions.rights.clearing.limits import NET
from auctions.rights.clearing.model import Block, Model, programme
from auctions.rights.results import LOSSES
from auctions.solver import LinearProgram, NoOptimum

BINDING_MW = 1e-6
BINDING_WITH_LOSSES_MW = 2e-5


@dataclass(frozen=True)
class Prices:
    rows: Ints
    """The limits that bind."""
    shadow: Floats
    """USD per MW over all the call's months: one for each of `rows`, then one for each island's losses."""
    use: Floats
    """What a unit of each variable takes of each of those."""
    is_group: Mask
    names: list[tuple[str, str, str]]
    """The limit, test and side of each."""


def shadow_prices(model: Model, outcome: Outcome) -> Prices:
    point, near = outcome.point, BINDING_WITH_LOSSES_MW if model.lossy else BINDING_MW
    rows = np.flatnonzero(model.slack(point, outcome.flows) <= near)
    limits, balances = model.limit_rows(rows, outcome.expansion), model.balance_rows(outcome.expansion)
    use = np.vstack([limits.matrix, balances.matrix])
    own = model.own.matrix[model.own.upper - model.own.matrix @ point <= near]
    matrix = sparse.vstack([sparse.csr_array(use), own], format="csr")
    is_limit = np.arange(matrix.shape[0]) < len(rows)
    is_balance = ~is_limit & (np.arange(matrix.shape[0]) < len(use))
    is_group, is_net = np.zeros((2, matrix.shape[0]), dtype=bool)
    is_group[is_limit], is_net[is_limit] = model.limits.is_group[rows], rows >= model.limits.first_net
    shadow = np.zeros(0)
    if len(use):
        taken = matrix @ point
        binding = Block(matrix, np.where(is_balance, 0, -np.inf), 0 * taken)
        moves = -point.clip(min=0), (model.upper - point).clip(min=0)
        some = programme(model.value, *moves, binding).solve().row_prices
        some = np.where(is_balance, some, some.clip(min=0))
        supporting = _supporting_prices(model, point, matrix, some, np.where(is_balance, -np.inf, 0), near)
        shadow = _pinned(supporting, some, price_preferences(is_group, is_net, is_limit, taken))
    names = [model.limits.describe(row) for row in rows.tolist()] + [(LOSSES, NET, "max")] * len(model.islands)
    return Prices(rows, shadow[: len(use)], use, is_group[: len(use)], names)


def price_preferences(is_group: Mask, is_net: Mask, is_limit: Mask, taken: Floats) -> list[Floats]:
    """What to make least, in order: the prices of (4.1); the revenue; and the prices of limits without netting."""
    revenue = is_limit * (taken.clip(min=0) / 100 + 0.01)
    return [is_group.astype(float), revenue, (is_limit & ~is_net).astype(float)]


def _supporting_prices(
    model: Model, point: Floats, matrix: sparse.csr_array, some: Floats, least: Floats, near: float
) -> LinearProgram:
    """The prices at which no bid would rather have more or less: no further from that than `some` of them are."""
    cost = matrix.T @ some
    rises, falls = point < model.upper - near, point > near
    lower = np.where(rises, np.where(falls, cost, np.minimum(model.value, cost)), -np.inf)
    upper = np.where(falls, np.where(rises, cost, np.maximum(model.value, cost)), np.inf)
    program = LinearProgram(0 * some, least, np.inf)
    program.add_rows(matrix.T, lower, upper)
    return program


def _pinned(supporting: LinearProgram, shadow: Floats, preferences: list[Floats]) -> Floats:
    for weights in preferences:
        if weights.any():
            supporting.set_cost(weights)
            try:
                solution = supporting.solve()
            except NoOptimum:
                break  # The prices at hand are already valid, and the only ones to within the solver's precision.
            shadow = solution.values
            supporting.add_rows(weights[None, :], upper=solution.objective * (1 + 1e-12) + 1e-7)
    return np.where(np.abs(shadow) > 1e-5, shadow, 0)
