"""One amount for one operator, with the arithmetic behind it."""

from typing import NamedTuple

from portal.exact import divide
from portal.text import Text


class Charge(NamedTuple):
    party: str
    concept: str
    reference: str
    cents: int
    """Positive: a charge. Negative: a credit."""
    explanation: Text
    owed_kw: int = 0
    """Compensation in energy, with the same signs."""


def worth(kw: int, price_cents: int) -> int:
    return divide(kw * price_cents, 1000)
