"""How what a month's debtors have paid is shared among its creditors, and the transfers that follow."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from portal.exact import apportion
from settlement.cash.calc.debts import Debt


@dataclass
class Claim:
    """A creditor's notice, with its share of what has been collected. Every amount is positive."""

    number: int
    party: str
    month: date
    cents: int
    due_on: date
    paid: int = 0
    funded: int = 0
    """Its share of the principal that the month's debtors have paid."""
    interest: int = 0
    """Its share of the interest that they have paid."""

    @property
    def payable(self) -> int:
        """Collected for it and not yet paid. Negative if it was paid with money that the bank then returned."""
        return self.funded + self.interest - self.paid

    @property
    def unpaid(self) -> int:
        return self.cents + self.interest - self.paid


def is_in_time(debts: Sequence[Debt], claims: Sequence[Claim]) -> bool:
    """Whether a month's debtors had paid everything by the day on which its creditors were to be paid."""
    due_on = max((claim.due_on for claim in claims), default=date.min)
    return all(debt.principal_paid == debt.cents and debt.applied[-1].day <= due_on for debt in debts)


def share(debts: Sequence[Debt], claims: Sequence[Claim]) -> None:
    """Give each of a month's claims its part of all that has been collected for that month, to the cent.

    The whole is shared again each time, so a recovery goes in the same shares and no rounding adds up. The interest is
    theirs only if the debtors kept them waiting.
    """
    weights = [claim.cents for claim in claims]
    principal = apportion(sum(debt.principal_paid for debt in debts), weights)
    interest = apportion(0 if is_in_time(debts, claims) else sum(debt.interest_paid for debt in debts), weights)
    for claim, funded, earned in zip(claims, principal, interest, strict=True):
        claim.funded, claim.interest = funded, earned


def transfers(claims: Iterable[Claim], due_by: date, cash: int) -> dict[str, dict[int, int]]:
    """What to pay each party, by notice, of the claims due by a day.

    What a party was paid in excess on one notice is set against its others. No more than `cash` goes out: if that is
    too little, which a returned payment can cause, every transfer is cut in proportion, its newest notices first.
    """
    wanted: dict[str, dict[int, int]] = defaultdict(dict)
    for claim in sorted(claims, key=lambda claim: (claim.month, claim.number)):
        if claim.payable < 0 or (claim.payable and claim.due_on <= due_by):
            wanted[claim.party][claim.number] = claim.payable
    totals = {party: total for party, parts in sorted(wanted.items()) if (total := sum(parts.values())) > 0}
    allowed = apportion(max(0, min(cash, sum(totals.values()))), list(totals.values()))
    result = {}
    for (party, total), cents in zip(totals.items(), allowed, strict=True):
        parts, cut = wanted[party], total - cents
        for number in reversed(parts):
            less = min(cut, max(parts[number], 0))
            parts[number], cut = parts[number] - less, cut - less
        if cents:
            result[party] = {number: part for number, part in parts.items() if part}
    return result
