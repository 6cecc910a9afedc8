"""A Newton step over every block and every limit at once, as a sparse quadratic programme on Clarabel.

Its cost does not grow with the number of limits that bind. It ends near the bounds and not on them, so it only
brings the search close to the optimum.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from auctions.networks.calc.network import BASE_MVA, Floats, totals
from auctions.predispatch.calc.optimum.programme import NOWHERE, Programme


class InteriorMove(NamedTuple):
    x: Floats
    prices: Floats
    row_prices: Floats
    """On each limit and then each floor: positive at its upper bound, negative at its lower."""


def interior_step(
    programme: Programme, x: Floats, flows: Floats, curvature: Floats, room: tuple[Floats, Floats], penalty: float
) -> InteriorMove | None:
    """From `x` and `flows`. `room` is the least and the most by which each limit's flow, and each floor, may change.

    The variables are the changes in `x`, flows and angles, then the MW by which rows are missed at the `penalty`.
    """
    import clarabel

    grid, count = programme.grid, len(x)
    topology, network = grid.topology, grid.network
    nodes, lines, unit = len(network.nodes), len(flows), sparse.eye_array
    slots = np.append(programme.source, programme.sink)
    entries = np.repeat([1.0, -1.0], count) * (slots != NOWHERE), (slots % nodes, np.tile(np.arange(count), 2))
    injected = sparse.csr_array(entries, shape=(nodes, count))
    needed = (network.incidence + sparse.diags_array(network.r * flows / BASE_MVA) @ abs(network.incidence)).T
    spare = unit(nodes, format="csc")[:, topology.references]
    angles = topology.angle_flows[:, np.setdiff1d(np.arange(nodes), topology.references)]
    floors = sparse.csr_array(programme.floors[0] if programme.floors else (0, count))
    rows = sparse.block_array([[None, unit(lines)], [None, network.transfer_signs], [floors, None]], format="csr")
    (least, most), bounded = room, np.flatnonzero(np.isfinite(room).any(axis=0))
    above, below = np.flatnonzero(np.isfinite(most)), np.flatnonzero(np.isfinite(least))
    missed = unit(len(most), format="csr")[:, bounded]
    matrix = sparse.block_array(
        [
            [injected, -needed, None, sparse.hstack([spare, -spare]), None],
            [None, unit(lines), -angles, None, None],
            [rows[above][:, :count], rows[above][:, count:], None, None, -missed[above]],
            [-rows[below][:, :count], -rows[below][:, count:], None, None, -missed[below]],
            [unit(count), None, None, None, None],
            [-unit(count), None, None, None, None],
            [None, None, None, -unit(2 * spare.shape[1]), None],
            [None, None, None, None, -unit(len(bounded))],
        ]
    )
    slacks, equalities = 2 * spare.shape[1] + len(bounded), nodes + lines
    mismatch = programme.injections(x) - grid.injections(flows)
    bounds = -mismatch, np.zeros(lines), most[above], -least[below], programme.size - x, x, np.zeros(slacks)
    tolls = np.zeros(lines) if programme.tolls is None else network.on_lines(programme.tolls)
    cost = np.concatenate([programme.cost, tolls, np.zeros(angles.shape[1]), np.full(slacks, penalty)])
    hessian = sparse.diags_array(np.concatenate([np.zeros(count), curvature, np.zeros(angles.shape[1] + slacks)]))
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
    settings.iterative_refinement_enable = False
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(matrix.shape[0] - equalities)]
    found = clarabel.DefaultSolver(
        sparse.csc_matrix(hessian), cost, sparse.csc_matrix(matrix), np.concatenate(bounds), cones, settings
    ).solve()
    duals, left = np.array(found.z), np.array(found.s)
    if "Infeasible" in str(found.status) or not np.isfinite(duals + left).all():
        return None
    # Of a bound's multiplier and its slack, the smaller is on its way to zero.
    edges = np.cumsum([len(part) for part in bounds])
    pressed = np.where(duals > left, duals, 0)
    _, _, on_most, on_least, full, empty, _, _ = np.split(pressed, edges)
    moved = np.clip(x + found.x[:count], 0, programme.size)
    row_prices = totals(above, on_most, len(most)) - totals(below, on_least, len(most))
    return InteriorMove(np.select([full > empty, empty > full], [programme.size, 0], moved), -duals[:nodes], row_prices)
