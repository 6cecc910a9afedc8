"""What each holder pays for a right in a month: every day costs its share of the monthly payment then in force.

That is the rate at which a cut hour is refunded, so a right that is cut in every hour gets back what it paid.
"""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from portal.exact import apportion, rounded
from portal.months import last_day


class Tenure(NamedTuple):
    """The days of one month on which a right had one holder and one monthly payment."""

    holder: str
    first: date
    last: date
    payment_cents: int

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def exact_cents(self) -> Fraction:
        return Fraction(self.payment_cents * self.days, last_day(self.first).day)


def payments(tenures: Sequence[Tenure]) -> dict[str, int]:
    """Each holder's payment for one right's month, from its tenures in order of date.

    The month is rounded once, so a right costs the same whether or not it changes hands.
    """
    exact: dict[str, Fraction] = {}
    for tenure in tenures:
        exact[tenure.holder] = exact.get(tenure.holder, Fraction()) + tenure.exact_cents
    total = rounded(sum(exact.values(), Fraction()))
    return dict(zip(exact, apportion(total, list(exact.values())), strict=True)) if total else dict.fromkeys(exact, 0)
