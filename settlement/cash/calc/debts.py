"""What one party's payments pay: the notices that they name, then its oldest debt; interest before principal.

Nothing is kept between calls. A payment that is reversed, or recorded late, changes the list that is played, and so
the result is always that of the payments which stand, in the order of their dates.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from settlement.cash.calc.interest import DAY, Rates, Stretch, by_month, stretches


class Money(NamedTuple):
    """A payment from the party. Negative: an overpayment that was paid back to it."""

    payment: int
    day: date
    cents: int
    named: Sequence[int] = ()
    """The numbers of the notices that its reference names."""


class Applied(NamedTuple):
    """The part of a payment that went to one notice."""

    payment: int
    day: date
    interest: int
    principal: int


@dataclass
class Debt:
    """A notice to pay, with what has been paid of it and the interest that it has borne."""

    number: int
    month: date
    cents: int
    issued_on: date
    due_on: date
    year_days: int = 360
    applied: list[Applied] = field(default_factory=list)
    accrued: list[Stretch] = field(default_factory=list)

    @property
    def principal_paid(self) -> int:
        return sum(part.principal for part in self.applied)

    @property
    def interest_paid(self) -> int:
        return sum(part.interest for part in self.applied)

    @property
    def interest(self) -> int:
        return sum(by_month(self.accrued).values()) if self.accrued else 0

    @property
    def unpaid(self) -> int:
        return self.cents + self.interest - self.principal_paid - self.interest_paid

    def accrue(self, through: date, rates: Rates) -> None:
        """Add the interest up to a day. The day of a payment still bears interest on what that payment pays."""
        if through <= self.due_on:
            return
        done = max([self.due_on, *(s.last for s in self.accrued[-1:]), *(part.day for part in self.applied[-1:])])
        self.accrued += stretches(done + DAY, through, self.cents - self.principal_paid, rates, self.year_days)

    def take(self, payment: int, day: date, cents: int, rates: Rates) -> int:
        """Pay as much as `cents` will, and return what is left."""
        self.accrue(day, rates)
        interest = min(cents, self.interest - self.interest_paid)
        principal = min(cents - interest, self.cents - self.principal_paid)
        if interest or principal:
            self.applied.append(Applied(payment, day, interest, principal))
        return cents - interest - principal


def settle(debts: Sequence[Debt], money: Iterable[Money], rates: Rates, through: date) -> int:
    """Apply a party's payments to its debts, accrue their interest up to `through`, and return its credit.

    An excess waits, and pays the next notice on the day of its issue. The credit is negative if an overpayment was
    paid back and the bank then returned the payment itself; the next payments make that good first.
    """
    issues = [(debt.issued_on, 0, k, debt) for k, debt in enumerate(debts)]
    moves = [(move.day, 1, move.payment, move) for move in money]
    numbered = {debt.number: debt for debt in debts}
    open_debts: list[Debt] = []
    waiting: dict[int, int] = {}
    paid_back = 0
    for day, _, _, event in sorted([*issues, *moves], key=lambda event: event[:3]):
        named: dict[int, list[Debt]] = {}
        if isinstance(event, Debt):
            open_debts = sorted([*open_debts, event], key=lambda debt: (debt.month, debt.number))
        elif isinstance(event, Money):
            named[event.payment] = [numbered[number] for number in event.named if number in numbered]
            waiting[event.payment] = max(event.cents, 0)
            paid_back -= min(event.cents, 0)
        for payment, cents in waiting.items():
            made_good = min(cents, paid_back)
            paid_back, left = paid_back - made_good, cents - made_good
            for debt in (*named.get(payment, ()), *open_debts):
                left = left and debt.take(payment, day, left, rates)
            waiting[payment] = left
        waiting = {payment: cents for payment, cents in waiting.items() if cents}
        open_debts = [debt for debt in open_debts if debt.principal_paid < debt.cents]
    for debt in open_debts:
        debt.accrue(through, rates)
    return sum(waiting.values()) - paid_back


def age_band(days_late: int, limits: Sequence[int]) -> int:
    """0 for what is not overdue, 1 for up to the first limit's days, and so on."""
    return sum(days_late > limit for limit in (0, *limits))
