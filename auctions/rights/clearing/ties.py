"""Among the allocations that collect the same amount, the one that serves tied bids most evenly."""

import numpy as np
from scipy import sparse

from auctions.grid.network import Floats, Mask
from auctions.rights.clearing.model import Block, Model, at_most, programme
from auctions.solver import Solution

TIED_USD_PER_MW = 1e-6


def share_pro_rata(model: Model, optimum: Solution) -> Floats:
    """Raise the least-served fraction of the tied lots as far as it goes, fix those, and repeat with the rest.

    Lots that one limit stops alike thus get the same fraction, and a bid of nothing gets room that nobody wants.
    """
    tied = np.abs(optimum.reduced_costs) <= TIED_USD_PER_MW
    priced = np.abs(optimum.row_prices) > TIED_USD_PER_MW
    if not tied.any():
        return optimum.values
    rows = sparse.vstack([model.own.matrix, sparse.csr_array(model.limit_rows(model.active, None).matrix)]).toarray()
    if priced.any() and np.linalg.matrix_rank(rows[priced][:, tied], tol=1e-8) == tied.sum():
        return optimum.values
    full = Block(rows[priced], optimum.row_values[priced], optimum.row_values[priced])
    point, lower, upper = optimum.values, np.where(tied, 0, optimum.values), np.where(tied, model.upper, optimum.values)
    while tied.any():
        point, stopped = _raise_evenly(model, full, tied, lower, upper)
        lower = np.where(stopped, (point - 1e-9).clip(min=0), lower)
        tied &= ~stopped
    return point


def _raise_evenly(model: Model, full: Block, rising: Mask, lower: Floats, upper: Floats) -> tuple[Floats, Mask]:
    """Maximise one more variable, the fraction that every rising lot gets. Returns the lots that can get no more."""
    count, lots = len(lower), np.flatnonzero(rising)
    floors = np.column_stack([-np.eye(count)[lots], model.upper[lots]])
    while True:
        blocks = [_with_fraction(block) for block in (full, model.own, model.limit_rows(model.active, None))]
        value = np.append(np.zeros(count), 1e4)
        program = programme(
            value, np.append(lower, 0), np.append(upper, 1), at_most(floors, np.zeros(len(lots))), *blocks
        )
        solution = program.solve()
        if not len(model.broken(solution.values[:-1], None)):
            break
    weight = solution.row_prices[: len(lots)] * model.upper[lots]
    stopped = np.zeros(count, dtype=bool)
    stopped[lots] = True if solution.values[-1] > 1 - 1e-9 else weight >= 1e-6 * weight.max()
    return solution.values[:-1], stopped


def _with_fraction(block: Block) -> Block:
    matrix = sparse.csr_array(block.matrix).copy()
    matrix.resize((matrix.shape[0], matrix.shape[1] + 1))
    return Block(matrix, block.lower, block.upper)
