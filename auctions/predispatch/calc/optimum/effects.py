"""What one more MW at each node does to a limit or to an island's balance, once the blocks at the margin answer it.

A *row* is an island's balance or a limit: the islands come first. The effect on a row is measured twice: on the real
network, and on the same network without losses. What only the first shows is an effect through losses.
"""

from typing import NamedTuple

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.predispatch.calc.optimum.programme import Optimum

LEAST_EFFECT = 0.05
"""The share of each MW that must reach a limit for a move to count as making room on it."""
_AT_MARGIN = 1e-5
"""USD/MWh: ten times what the search leaves at ordinary prices."""


class Effects(NamedTuple):
    """Nodes by rows: the MW by which an injection relieves each row. It is also how its price follows the row's."""

    real: Floats
    lossless: Floats
    unanswered: Floats
    """For each row, the greatest lossless effect of a block at the margin: about zero if none can relieve it."""


def multipliers(optimum: Optimum) -> Floats:
    """Each row's price: positive for a balance that is short or a limit at its upper bound."""
    return np.concatenate([optimum.prices[optimum.programme.grid.topology.references], optimum.shadow_prices])


def at_margin(optimum: Optimum) -> Mask:
    """The variables that neither gain nor lose at the optimum's own prices."""
    programme = optimum.programme
    gap = np.abs(programme.cost - programme.earnings(optimum.prices))
    return (programme.size > 0) & (gap < _AT_MARGIN * max(1, np.abs(optimum.prices).max(initial=0) / 100))


def price_bases(optimum: Optimum, rows: Ints, signs: Floats) -> tuple[Floats, Floats]:
    """Nodes by rows: the nodal prices that a price of `signs` on each row gives, with losses and without."""
    topology = optimum.programme.grid.topology
    count = len(topology.references)
    limits = rows >= count
    at_references, on_lines = np.zeros((count, len(rows))), np.zeros((len(optimum.flows), len(rows)))
    at_references[rows[~limits], np.flatnonzero(~limits)] = signs[~limits]
    on_lines[:, limits] = topology.network.limit_weights(rows[limits] - count) * signs[limits]
    lossless = at_references[topology.island] - topology.sensitivities(on_lines)
    return optimum.tangent.prices(at_references, on_lines), lossless


def effects_on(optimum: Optimum, rows: Ints, signs: Floats, answering: Mask) -> Effects:
    """The effects on `rows`, when the `answering` variables keep every balance and every other limit that binds.

    A row that only a slight effect could keep is not kept.
    """
    programme = optimum.programme
    count = len(programme.grid.topology.references)
    binding = np.concatenate([programme.islands, count + np.flatnonzero(optimum.shadow_prices)])
    kept = np.setdiff1d(binding, rows)
    among, found = np.flatnonzero(answering), []
    for basis in price_bases(optimum, np.append(rows, kept), np.append(signs, np.ones(len(kept)))):
        own, others = np.split(programme.earnings(basis, among), [len(rows)], axis=1)
        left, strength, right = np.linalg.svd(others, full_matrices=False)
        strong = strength > LEAST_EFFECT / 2
        answer = right[strong].T @ (left[:, strong].T @ own / strength[strong, None])
        found.append(basis[:, : len(rows)] - basis[:, len(rows) :] @ answer)
    return Effects(found[0], found[1], np.abs(programme.earnings(found[1], among)).max(axis=0, initial=0))
