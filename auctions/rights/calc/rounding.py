"""Rounding that a float's last digits cannot tip.

Round bids put many figures exactly on an edge: half of 33.333 MW on each of two circuits, or half a cent. One processor
computes a hair more and another a hair less. So a figure within `NEAR` of an edge counts as on it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

NEAR = 2.0**-11
"""As a fraction of the last published digit. No short decimal equals it, so round bids do not land on the new edge."""


def to_places(values: Any, places: int = 0) -> NDArray[np.float64]:
    """Rounded to so many decimals, half away from zero. NaN stays NaN."""
    scaled = np.asarray(values, dtype=float) * 10**places
    return np.trunc(scaled + np.copysign(0.5 + NEAR, scaled)) / 10**places + 0.0


def to_whole(values: Any) -> NDArray[np.int64]:
    return to_places(values).astype(np.int64)


def down_to_whole(values: Any) -> NDArray[np.int64]:
    """Rounded down, for awards. They carry the error of the loss iteration too, so the margin is twice `NEAR`."""
    return np.floor(values + 2 * NEAR).astype(np.int64)
