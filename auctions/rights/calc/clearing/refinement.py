"""The last digits of a month's optimum with losses.

The iteration blends distant vertices, which leaves up to 0.00005 MW to the order of rows and to the processor. It does
find which bids and limits are at their bounds. With those held, Newton's equations are linear, and are solved directly.
"""

import numpy as np
from scipy import sparse

from auctions.face import NO_EFFECT
from auctions.networks.calc.network import BASE_MVA, Floats, Mask
from auctions.rights.calc.clearing.model import LEAST_PRICE, Model
from auctions.rights.calc.clearing.taylor import Expansion

_STEPS = 2
_AT_BOUND_MW = 1e-7
_FARTHEST_MW = 0.001
"""A longer step is no matter of last digits: the wrong bounds were held."""
_NO_GAIN = 1e-11
"""As a share of the highest bid: the error of the shares of a MW, by which equal bids seem to differ."""
_SLIGHT = 1e-7
"""As a share of the highest bid: a curvature under which that error would move a published digit."""
_FLAT = 1e-10


def refined(
    model: Model, point: Floats, expansion: Expansion, at_nodes: Floats, costless: Mask
) -> tuple[Floats, Expansion]:
    """The exact optimum next to `point`, with its expansion; or those given, if that would cross a bound.

    `at_nodes` is the price of losses at each node. What that price leaves open, loses least on the `costless` lines.
    """
    network, flows = model.topology.network, model.flows(point, expansion)
    curvature = network.r / BASE_MVA * (at_nodes[network.from_node] + at_nodes[network.to_node]) * ~costless
    free = np.flatnonzero((point > _AT_BOUND_MW) & (point < model.upper - _AT_BOUND_MW))
    own = model.own.upper - model.own.matrix @ point < _AT_BOUND_MW
    full = np.flatnonzero(model.slack(point, flows) < _AT_BOUND_MW)
    exact, around = np.where(point < model.upper - _AT_BOUND_MW, point * (point > _AT_BOUND_MW), model.upper), expansion
    for _ in range(_STEPS * bool(len(free))):
        around = Expansion(model.topology, model.flows(exact, around))
        blocks = model.balance_rows(around), model.limit_rows(full, around)
        rows = sparse.vstack([model.own.matrix[own], *(sparse.csr_array(block.matrix) for block in blocks)], "csr")
        room = np.concatenate([model.own.upper[own], *(block.upper for block in blocks)]) - rows @ exact
        changes = around.flow_changes(model.injections[:, free].toarray())
        flows = model.flows(exact, around)
        move, ways = _meeting(rows[:, free].toarray(), room)
        bids = model.value[free] * (np.abs(model.value[free]) > LEAST_PRICE)
        bent = curvature * (flows + changes @ move - around.around)
        gaining, ways = _best(ways, bids, model.value[free] - bids - bent @ changes, changes, curvature)
        resistance = np.abs(network.r) * costless
        lost = resistance * (flows + changes @ (move + gaining))
        exact[free] += move + gaining + _best(ways, 0 * bids, -lost @ changes, changes, resistance)[0]
    return (exact, around) if _stands(model, exact, around, point) else (point, expansion)


def _meeting(rows: Floats, room: Floats) -> tuple[Floats, Floats]:
    """The shortest move with `rows @ move = room`; and, as columns, the ways to move that leave those rows alone."""
    left, sizes, right = np.linalg.svd(rows, full_matrices=len(rows) < rows.shape[1])
    rank = int((sizes > NO_EFFECT).sum())
    return right[:rank].T @ (left[:, :rank].T @ room / sizes[:rank]), right[rank:].T


def _best(ways: Floats, bids: Floats, slope: Floats, changes: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """The move along the `ways` that gains most, and the ways in which nothing curves, so that it stays put in them.

    A move gains `(bids + slope) @ move`, less half of each line's `curvature` times the square of its flow's change.
    Where bids are tied, only their losses tell them apart, and those may cost a millionth as much. There, a gain that
    is within the bids' own rounding is dropped.
    """
    on_lines = changes @ ways
    bends, axes = np.linalg.eigh(on_lines.T @ (curvature[:, None] * on_lines))
    curved = bends > _FLAT * np.abs(curvature).max()
    along = ways @ axes[:, curved]
    of_bids, highest = bids @ along, np.abs(bids).max()
    tied = (np.abs(of_bids) < _NO_GAIN * highest) & (bends[curved] < _SLIGHT * highest)
    gains = slope @ along + of_bids * ~tied
    return along @ (gains / bends[curved]), ways @ axes[:, ~curved]


def _stands(model: Model, exact: Floats, around: Expansion, point: Floats) -> bool:
    """Whether the refined point is near the first, and breaks no bound, limit or balance."""
    balances, flows = model.balance_rows(around), model.flows(exact, around)
    rooms = exact, model.upper - exact, model.own.upper - model.own.matrix @ exact, model.slack(exact, flows)
    least = np.concatenate([*rooms, -np.abs(balances.matrix @ exact - balances.upper)]).min()
    return bool(least > -_AT_BOUND_MW and np.abs(exact - point).max() < _FARTHEST_MW)
