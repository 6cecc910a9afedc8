"""Where every notice stands, worked out from the notices, the payments that were not reversed, and the rates."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Count, Max, Sum

from portal import clock
from settlement.cash.calc.debts import Debt, Money, age_band, settle
from settlement.cash.calc.shares import Claim, is_in_time, share
from settlement.cash.models import INCOMING, InterestRate, Payment, PaymentNotice, PayoutPart, Reversal
from settlement.ledger.calc.cash import CashConcept
from settlement.ledger.calc.entries import CGC, Account

AGE_BANDS = 5
"""Not yet due, three bands of equal length, and older."""


def rates() -> list[tuple[date, int]]:
    return sorted(dict(InterestRate.objects.order_by("pk").values_list("valid_from", "rate")).items())


@dataclass
class Side:
    """What a party pays, or what it is paid, over all its notices."""

    billed: int = 0
    interest: int = 0
    paid: int = 0
    by_age: list[int] = field(default_factory=lambda: [0] * AGE_BANDS)

    @property
    def due(self) -> int:
        return sum(self.by_age)

    @property
    def overdue(self) -> int:
        return sum(self.by_age[1:])


@dataclass
class Standing:
    """A party's running account."""

    party: str
    pays: Side = field(default_factory=Side)
    collects: Side = field(default_factory=Side)
    credit: int = 0
    """Paid in excess, and waiting for its next notice."""

    @property
    def balance(self) -> int:
        """Positive: the party owes."""
        return self.pays.due - self.collects.due - self.credit


class Cash(NamedTuple):
    """The settlement account. What is held is counted from whom it is held for, and not as the difference."""

    received: int
    paid: int
    for_creditors: int
    overpayments: int

    @property
    def held(self) -> int:
        return self.for_creditors + self.overpayments


class Debtors:
    """The notices to pay of some parties, or of all, with interest up to `today`."""

    def __init__(self, parties: Collection[str] | None = None, today: date | None = None) -> None:
        self.today = today or clock.today()
        own = {} if parties is None else {"party__in": list(parties)}
        self.debts_of: dict[str, list[Debt]] = defaultdict(list)
        notices = PaymentNotice.objects.filter(amount_cents__gt=0, **own).order_by("pk")
        for party, number, month, cents, issued, due, year_days in notices.values_list(
            "party", "pk", "month", "amount_cents", "issued_on", "due_on", "terms__year_days"
        ):
            self.debts_of[party].append(Debt(number, month, cents, issued, due, year_days))
        money = defaultdict(list)
        payments = Payment.objects.filter(reversal=None, **own).exclude(kind=CashConcept.PAYOUT)
        for party, kind, pk, day, cents, named in payments.values_list(
            "party", "kind", "pk", "day", "amount_cents", "named"
        ):
            money[party].append(Money(pk, day, cents if kind in INCOMING else -cents, named))
        dated = rates()
        self.credits = Counter(
            {party: settle(self.debts_of[party], money[party], dated, self.today) for party in {*self.debts_of, *money}}
        )
        self.debts = {debt.number: debt for debts in self.debts_of.values() for debt in debts}

    def overdue(self, party: str, days: int = 1) -> int:
        """What a party owes on notices that fell due at least so many days ago."""
        return sum(debt.unpaid for debt in self.debts_of.get(party, ()) if (self.today - debt.due_on).days >= days)


class Book(Debtors):
    """Every notice: the debtors', and the creditors' with their shares of what has been collected."""

    def __init__(self, today: date | None = None) -> None:
        super().__init__(None, today)
        parts = PayoutPart.objects.filter(payment__reversal=None)
        paid = dict(parts.values_list("notice").annotate(Sum("amount_cents")))
        notices = PaymentNotice.objects.filter(amount_cents__lt=0).order_by("pk")
        self.claims = {
            pk: Claim(pk, party, month, -cents, due_on, int(paid.get(pk, 0)))
            for pk, party, month, cents, due_on in notices.values_list("pk", "party", "month", "amount_cents", "due_on")
        }
        self.months: dict[date, tuple[list[Debt], list[Claim]]] = defaultdict(lambda: ([], []))
        for debt in self.debts.values():
            self.months[debt.month][0].append(debt)
        for claim in self.claims.values():
            self.months[claim.month][1].append(claim)
        self.to_fund: dict[int, Claim] = {}
        """The compensation account's claims to interest that kept no creditor waiting, by the notice that bore it."""
        for month, (debts, claims) in self.months.items():
            share(debts, claims)
            in_time = is_in_time(debts, claims)
            for debt in debts:
                interest, paid_out = debt.interest_paid if in_time else 0, int(paid.get(debt.number, 0))
                if interest or paid_out:
                    claim = Claim(debt.number, str(CGC), month, 0, claims[0].due_on, paid_out, interest=interest)
                    self.to_fund[debt.number] = claim

    @property
    def all_claims(self) -> list[Claim]:
        return [*self.claims.values(), *self.to_fund.values()]

    def of(self, notice: PaymentNotice) -> Debt | Claim:
        """Where a notice stands. One for zero is a claim with nothing to pay."""
        nothing = Claim(notice.pk, notice.party, notice.month, 0, notice.due_on)
        return self.debts.get(notice.pk) or self.claims.get(notice.pk, nothing)

    def standings(self, band_days: int) -> dict[str, Standing]:
        """Each party's running account, with what is unpaid by age."""
        found = {party: Standing(party, credit=credit) for party, credit in self.credits.items()}
        limits = [band_days * k for k in range(1, AGE_BANDS - 1)]
        rows: list[tuple[str, Debt | Claim]] = [(party, debt) for party, own in self.debts_of.items() for debt in own]
        rows += [(claim.party, claim) for claim in self.all_claims]
        for party, row in rows:
            standing = found.setdefault(party, Standing(party))
            side, interest, unpaid = (
                standing.pays if isinstance(row, Debt) else standing.collects,
                row.interest,
                row.unpaid,
            )
            side.billed += row.cents
            side.interest += interest
            side.paid += row.cents + interest - unpaid
            side.by_age[age_band((self.today - row.due_on).days, limits)] += unpaid
        return dict(sorted(found.items()))

    def cash(self) -> Cash:
        sums = dict(Payment.objects.filter(reversal=None).values_list("kind").annotate(Sum("amount_cents")))
        received = sum(int(cents) for kind, cents in sums.items() if kind in INCOMING)
        for_creditors = sum(claim.payable for claim in self.all_claims)
        return Cash(received, int(sum(sums.values())) - received, for_creditors, sum(self.credits.values()))


def current_book() -> Book:
    """The book for a reader, who must not change it. It is worked out again only when a row is added or the day ends.

    No row is ever edited, so counting them is enough. Inside a transaction they may yet be rolled back.
    """
    if connection.in_atomic_block:
        return Book()
    tables: list[Any] = [PaymentNotice, Payment, Reversal, InterestRate]
    counts = tuple(tuple(table.objects.aggregate(Count("pk"), Max("recorded_at")).values()) for table in tables)
    return _kept_book(clock.today(), counts)


@lru_cache(maxsize=1)
def _kept_book(today: date, counts: tuple) -> Book:
    return Book(today)


def _unpaid(debts: list[Debt], since: date | None) -> dict[int, int]:
    first = (since or date.min).replace(day=1)
    return {debt.number: cents for debt in debts if debt.month >= first and (cents := debt.unpaid)}


def unpaid_by_agent(agents: Collection[str] | None = None, since: date | None = None) -> dict[str, int]:
    """What each agent still owes on its notices, with interest. With `since`, only for that day's month and later."""
    parties = None if agents is None else [str(Account.agent(code)) for code in agents]
    owed = {party: sum(_unpaid(debts, since).values()) for party, debts in Debtors(parties).debts_of.items()}
    return {
        party.removeprefix("agent:"): cents for party, cents in owed.items() if cents and party.startswith("agent:")
    }


def unpaid_notices(agent: str, since: date | None = None) -> list[tuple[PaymentNotice, int]]:
    """The notices behind `unpaid_by_agent`, each with what is owed on it."""
    party = str(Account.agent(agent))
    unpaid = _unpaid(Debtors([party]).debts_of[party], since)
    return [(notice, unpaid[notice.pk]) for notice in PaymentNotice.objects.filter(pk__in=unpaid).order_by("pk")]
