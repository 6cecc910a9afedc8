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
    """Compensation owed in energy and not in money. Positive: the operator owes it."""


def worth(kw: int, price_cents: int) -> int:
    """The cents that an hour of `kw` is worth at a price per MWh."""
    return divide(kw * price_cents, 1000)
