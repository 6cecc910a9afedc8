"""The pro rata cut of contracts that overfill some rows."""

import numpy as np

from auctions.networks.calc.network import Floats, Mask

MET = 1e-7
"""MW by which a row may be missed: the accuracy of the search."""


def cut_pro_rata(pushes: Floats, members: Mask, room: Floats, declared: Floats, most: Floats) -> Floats:
    """What each contract sends, up to `most`, so that `pushes @ sent ≤ room`.

    A row's `members` keep one fraction of what they declared. The row that leaves the smallest cuts first, so a
    contract that it stops leaves its room on the other rows to the rest. A row may stay overfilled with no member left.
    """
    sent = most.copy()
    for _ in range(4 * len(room)):
        excess = pushes @ sent - room
        if not len(overfilled := np.flatnonzero((excess > MET) & (members @ sent > 0))):
            break
        fractions = [_fraction(pushes[row] * members[row], excess[row], declared, sent) for row in overfilled]
        for row, fraction in zip(overfilled, fractions, strict=True):
            if fraction <= min(fractions) + 1e-9:
                sent = np.where(members[row], np.minimum(sent, fraction * declared), sent)
    return sent


def _fraction(pushes: Floats, excess: float, declared: Floats, sent: Floats) -> float:
    """The greatest fraction that takes `excess` off the row, where some may be below it already."""
    edges = np.unique(np.append((sent / declared)[pushes > 0], 0))
    flows = np.minimum(edges[:, None] * declared, sent) @ pushes
    return float(np.interp(flows[-1] - excess, flows, edges))
