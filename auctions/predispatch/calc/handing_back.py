"""Gives contracts with no bid back what their cut took beyond need.

A cut is a linear estimate, so a deep one can take too much, and by how much depends on the trials' path. Those that
were cut are given a little more, and cut again from there, where the estimate is good.
"""

import numpy as np

from auctions.networks.calc.network import Floats
from auctions.predispatch.calc.optimum.effects import multipliers
from auctions.predispatch.calc.optimum.fractions import MET
from auctions.predispatch.calc.room import UNSEEN_MW, Fitting, Room, whole_kw

_FIRST_MORE = 0.002
"""MW that a contract is first given back. While it fits, it is given `_FASTER` times as much again."""
_FASTER = 16
_TRIALS = 6
_MOST_STEPS = 200
"""Newton steps. One contract needs up to half of them; a tangle of several limits could take thousands."""


def handed_back(fitting: Fitting, first: Room, declared: Floats, dear: float) -> Room:
    """The room once a few kW more are cut again, or the steps run out.

    Nothing is given back at the cost of a firm contract, or by raising a row's price beyond `dear`. A contract with no
    room for its losses stays at nothing, though the losses of a few kW would pass unseen. Several that share the
    room for their losses stay as they were cut: one's flow eases another's losses, so none has a most of its own.
    """
    last_step, dear = fitting.steps + _MOST_STEPS, max(dear, 1.01 * _highest_price(first))
    while True:
        best = _grown(fitting, first, declared, dear, last_step)
        if not (fitting.for_losses & (first.sent == 0) & (best.sent > 0) & (best.sent < UNSEEN_MW)).any():
            return best


def _grown(fitting: Fitting, best: Room, declared: Floats, dear: float, last_step: int) -> Room:
    more, too_much = np.full(len(declared), _FIRST_MORE), np.full(len(declared), np.inf)
    while fitting.steps < last_step:
        before, enough = best.sent, best.sent.sum() + MET
        for_losses = fitting.for_losses & (before < declared)
        stay = for_losses & ((before == 0) | ((for_losses & (before > 0)).sum() > 1))
        start = np.minimum(whole_kw(before + more * ~stay), declared)
        if (start == before).all() and more.all():
            break
        found, settled = fitting.cut_from(start, _TRIALS, enough)
        gained = settled and found.sent.sum() > enough
        if found.cuts or (gained and _highest_price(found) > dear):
            break
        best = found if gained else best
        loose = gained & (found.sent == start) & (start > before) & (start < declared)
        if (more == _FIRST_MORE).all() and not loose.any():
            break
        too_much = np.where(found.sent < start, start, np.where(found.sent < too_much, too_much, np.inf))
        wanted = np.where(loose, more * _FASTER, 0 if gained else more / 2)
        more = np.maximum(np.minimum(wanted, (too_much - best.sent) / 2), _FIRST_MORE)
        more *= loose | ~loose.any()  # While some grow freely, the others wait, which spares their cuts.
    return best


def _highest_price(room: Room) -> float:
    return float(np.abs(multipliers(room.point)).max(initial=0))
