"""Shadow prices of the limits that bind, pinned down where the optimum allows several."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from auctions.face import Face
from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.rights.calc.clearing.iteration import MonthOptimum
from auctions.rights.calc.clearing.limits import NET
from auctions.rights.calc.clearing.model import Constraints, Model, programme
from auctions.rights.calc.results import LOSSES
from portal.market import BORDERS

BINDING_MW = 1e-6
BINDING_WITH_LOSSES_MW = 2e-5


@dataclass(frozen=True)
class MonthPrices:
    """The limits that bind in a month, their shadow prices, and what each lot takes of them."""

    rows: Ints
    """The limits that bind."""
    shadow: Floats
    """USD per MW over all the call's months: one for each of `rows`, then one for each island's losses."""
    use: Floats
    """What a unit of each variable takes of each of those."""
    is_group: Mask
    """Which of them are limits of (4.1), the transfer limits without netting."""
    names: list[tuple[str, str, str]]
    """The limit, test and side of each."""


def shadow_prices(model: Model, outcome: MonthOptimum) -> MonthPrices:
    """The shadow price of each limit that binds. Where several sets of prices fit the awards, rules choose one.

    They are `price_preferences`, then `_by_family`, and last that limits which bind as one share their price evenly.
    """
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
        binding = Constraints(matrix, np.where(is_balance, 0, -np.inf), 0 * taken)
        moves = -point.clip(min=0), (model.upper - point).clip(min=0)
        some = programme(model.value, *moves, binding).solve().row_prices
        some = np.where(is_balance, some, some.clip(min=0))
        face = _supporting_prices(model, point, matrix, some, np.where(is_balance, -np.inf, 0), near)
        for weights in (*price_preferences(is_group, is_net, is_limit, taken), *_by_family(model, rows, len(some))):
            face.least(weights)
        face.level(is_limit, -np.ones(len(some)))
        face.nearest_zero(is_balance)
        shadow = np.where(np.abs(face.point) > 1e-5, face.point, 0)
    names = [model.limits.describe(row) for row in rows.tolist()] + [(LOSSES, NET, "max")] * len(model.islands)
    return MonthPrices(rows, shadow[: len(use)], use, is_group[: len(use)], names)


def price_preferences(is_group: Mask, is_net: Mask, is_limit: Mask, taken: Floats) -> list[Floats]:
    """What to make least, in order: the prices of (4.1); the revenue; and the prices of limits without netting."""
    revenue = is_limit * (taken.clip(min=0) / 100 + 0.01)
    return [is_group.astype(float), revenue, (is_limit & ~is_net).astype(float)]


def _by_family(model: Model, rows: Ints, count: int) -> list[Floats]:
    """What to make least next: the prices of lines and areas' own limits, then of totals, so that borders bear them."""
    place = model.limits.locate(rows)[0] - len(model.topology.network.lines)
    is_inner = (place < 0) | model.limits.is_area(rows)
    return [np.pad(1.0 * chosen, (0, count - len(rows))) for chosen in (is_inner, ~is_inner & (place >= len(BORDERS)))]


def _supporting_prices(
    model: Model, point: Floats, matrix: sparse.csr_array, some: Floats, least: Floats, near: float
) -> Face:
    """All the sets of prices at which no bid would rather have more or less. `some` is one, from the solver.

    Where that one is slightly off, the others may be as far off, and no further.
    """
    uses, margin = matrix.T.tocsr(), model.value - matrix.T @ some
    rises, falls = point < model.upper - near, point > near
    at_end, sign = rises != falls, np.where(falls, 1.0, -1.0)
    face = Face(
        some, least, np.full(len(some), np.inf), (sparse.diags_array(sign) @ uses)[at_end], (margin * sign)[at_end]
    )
    face.hold(uses[rises & falls])
    return face
