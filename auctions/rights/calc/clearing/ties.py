"""Among the allocations that collect the same amount, the one that serves tied bids most evenly."""

import numpy as np
from scipy import sparse

from auctions.face import NO_EFFECT, Face
from auctions.networks.calc.network import Floats, Mask
from auctions.rights.calc.clearing.blend import best_blend
from auctions.rights.calc.clearing.model import Model
from auctions.rights.calc.clearing.taylor import Expansion
from auctions.solver import LinearProgram, Solution

TIED_USD_PER_MW = 1e-5
"""A thousandth of a cent: above the solver's noise, and below any difference that bidders can mean."""
_SOME_EFFECT, _SOME_MW = 1e-4, 0.001
_LOSS_WEIGHT = 100
"""Only a scale: it makes the slope of the losses as large as bids' prices, which suit the solver's tolerances."""


def share_pro_rata(
    model: Model,
    optimum: Solution,
    point: Floats | None = None,
    expansion: Expansion | None = None,
    costless: Mask | None = None,
) -> Floats:
    """Share the capacity pro rata among the lots that are tied at the margin.

    It raises the least-served fraction of those lots as far as it goes, fixes them, and repeats with the rest. Lots
    that one limit stops alike thus get the same fraction, and a bid of nothing gets room that nobody wants. What the
    lots inject for losses is then evened out too, for each MW awarded.

    With losses `point` is the optimum, and `optimum` gives only its prices. Equally good allocations then have the same
    flow on every line with resistance, but for any that are `costless`.
    """
    point, count = optimum.values if point is None else point, model.lots.count
    tied = np.abs(optimum.reduced_costs) <= TIED_USD_PER_MW
    place, shared = np.flatnonzero(tied), point.copy()
    while True:
        face = _equally_good(model, optimum, point, tied, expansion, costless)
        face.level(place < count, model.upper[tied])
        shared[tied] = face.point
        won = np.where((count <= place) & (place < 2 * count), shared[place % count], 0)
        face.level(won > 1e-6, -won)
        shared[tied] = face.point
        if not len(model.broken(shared, expansion)):
            return shared


def lose_least(model: Model, optimum: Solution, point: Floats, expansion: Expansion, costless: Mask) -> Floats:
    """Of the equally good allocations, one that loses least on the `costless` lines.

    Losses cost nothing where the existing rights supply more than is now lost, as after a counterflow or a sale.
    """
    tied = np.abs(optimum.reduced_costs) <= TIED_USD_PER_MW
    root = np.sqrt(_LOSS_WEIGHT * np.abs(model.topology.network.r[costless]))
    start = root * model.flows(point, expansion)[costless]
    while True:
        face, least = _equally_good(model, optimum, point, tied, expansion, costless), point.copy()
        moving = np.flatnonzero(tied)[face.free]
        changes = root[:, None] * expansion.flow_changes(model.injections[:, moving].toarray())[costless]
        if np.abs(changes).max(initial=0) < NO_EFFECT:
            return point
        least[moving] += _least_squares(face.moves(), changes, start)
        if not len(model.broken(least, expansion)):
            return least


def farthest_flows(
    model: Model, optimum: Solution, point: Floats, expansion: Expansion | None, loose: Mask, lines: Mask
) -> list[Floats]:
    """The flows of the equally good allocations that load each of `lines` most, in each direction, without repeats.

    Of the lines with resistance, only the `loose` may change their flow.
    """
    tied = np.abs(optimum.reduced_costs) <= TIED_USD_PER_MW
    face, flows = _equally_good(model, optimum, point, tied, expansion, loose), model.flows(point, expansion)
    if not (expansion and face.free.any()):
        return []
    changes = expansion.flow_changes(model.injections[:, np.flatnonzero(tied)[face.free]].toarray())
    program, ends = face.moves(), list[Floats]()
    for row in changes[lines & (np.abs(changes).max(axis=1) > _SOME_EFFECT)]:
        for sign in (1, -1):
            program.set_cost(sign * row)
            end = flows + changes @ program.solve().values
            if all(np.abs(end - known).max() > _SOME_MW for known in (flows, *ends)):
                ends.append(end)
    return ends


def _least_squares(program: LinearProgram, matrix: Floats, start: Floats) -> Floats:
    """The programme's point at which `start + matrix @ point` is shortest."""
    program.set_cost(-start @ matrix)
    nothing = np.zeros(matrix.shape[1])
    return best_blend(program, nothing, program.solve(), lambda x: start + matrix @ x, lambda y: y @ matrix)[0]


def _equally_good(
    model: Model,
    optimum: Solution,
    point: Floats,
    tied: Mask,
    expansion: Expansion | None,
    costless: Mask | None = None,
) -> Face:
    """The allocations that are as good as `point`.

    Only what has no margin at the optimum's prices may move, and every limit with a price stays full.
    """
    balances, limits = model.balance_rows(expansion), model.limit_rows(model.active, expansion)
    blocks = model.own, balances, limits
    rows = sparse.vstack([sparse.csr_array(block.matrix[:, tied]) for block in blocks], format="csr")
    room = np.concatenate([block.upper - block.matrix @ point for block in blocks])
    full = np.zeros(len(room), dtype=bool)
    full[: len(optimum.row_prices)] = np.abs(optimum.row_prices) > TIED_USD_PER_MW
    full[len(model.own.upper) :][: len(balances.upper)] = True
    face = Face(point[tied], 0 * point[tied], model.upper[tied], rows[~full], room[~full])
    face.hold(rows[full])
    if expansion and face.free.any():
        moved = expansion.flow_changes(model.injections[:, np.flatnonzero(tied)].toarray())
        loses = model.topology.network.r != 0
        face.hold(moved[loses if costless is None else loses & ~costless])
    return face
