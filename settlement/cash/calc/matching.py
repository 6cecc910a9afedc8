"""Proposes what each movement of the bank's statement is. A person confirms it: nothing here moves money."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from portal.exact import usd
from portal.tables.decode import folded
from portal.text import Text
from settlement.cash.calc.movements import Movement
from settlement.cash.calc.references import bare, numbers_in, payment_code

_RETURN_WORDS = re.compile(r"\b(devol|devuel|rever|rechaz|return|reject)", re.IGNORECASE)
_BY_BOTH = Text("The reference and the amount agree", "Coinciden la referencia y el monto")
_PART = Text("By reference; it pays part of the notice", "Por referencia; paga parte del aviso")
_EXCESS = Text("By reference; it is more than the notice owes", "Por referencia; supera lo que debe el aviso")
_BY_AMOUNT = Text("By the amount alone", "Solo por el monto")
_BY_NAME = Text("By the payer's name", "Por el nombre del ordenante")
_RECORDED = Text("It is already recorded, and will not count twice", "Ya está registrado y no contará dos veces")
_RETURNED = Text("The same amount, the other way", "El mismo monto, en sentido contrario")
_WITH_FEE = Text(
    "It differs by {fee:,} USD, taken as the bank's fee, which no party is charged",
    "Difiere en {fee:,} USD, que se toman como comisión del banco y no se cargan a ningún participante",
)
_UNMARKED = Text(
    "The same amount, the other way, but not marked as a return. Check the statement's signs",
    "El mismo monto en sentido contrario, pero sin indicar devolución. Revise los signos del extracto",
)
_OTHER_NAME = Text(
    "By reference, but the payer's name is another party's", "Por referencia, pero paga otro participante"
)
_LOOKS_RECORDED = Text(
    "By reference, but {code} has that payer and amount on another day",
    "Por referencia, pero el {code} tiene ese pagador y monto en otra fecha",
)

MOST_FEE = 200_00
"""The most, in cents, that a bank is taken to have kept from a payment that it returned."""


def fee_kept(payment: int, returned: int) -> int | None:
    """What the account lost on a payment and its return, each positive into it. None if it is no return of it."""
    return fee if payment * returned < 0 and 0 <= (fee := -payment - returned) <= MOST_FEE else None


class Action(StrEnum):
    RECEIPT = "receipt"
    """A new payment from a party."""
    RECORDED = "recorded"
    """A payment that the books already have."""
    RETURN = "return"
    """The return of a payment that the books have."""


class Proposal(NamedTuple):
    action: Action
    party: str
    why: Text
    payment: int = 0
    notices: Sequence[int] = ()
    is_sure: bool = False


class KnownPayment(NamedTuple):
    """A payment in the books, with whether the statement has already shown it, and its return."""

    number: int
    party: str
    day: date
    cents: int
    named: Sequence[int]
    is_shown: bool = False
    is_shown_returned: bool = False


class Owed(NamedTuple):
    """A notice to pay."""

    party: str
    unpaid: int
    principal: int
    """What is unpaid, without its interest."""


class Matcher:
    """Give it the movements in order: what it proposes for one, it does not propose again for the next."""

    def __init__(
        self, payments: Iterable[KnownPayment], owed: Mapping[int, Owed], names: Mapping[str, str], days: int
    ) -> None:
        self.payments: dict[int, list[KnownPayment]] = defaultdict(list)
        for payment in payments:
            self.payments[payment.cents].append(payment)
        self.returnable = [known for own in self.payments.values() for known in own if not known.is_shown_returned]
        self.owed, self.days = dict(owed), days
        self.taken: set[tuple[Action, int]] = set()
        self.names: dict[str, list[str]] = defaultdict(list)
        for party, name in names.items():
            self.names[bare(folded(name))].append(party)
        self.by_amount: dict[int, list[int]] = defaultdict(list)
        for number, notice in owed.items():
            for cents in {notice.unpaid, notice.principal}:
                self.by_amount[cents].append(number)

    def propose(self, line: Movement) -> Proposal | None:
        """None where the line could be more than one thing, or nothing that the books know."""
        named, codes = numbers_in(line.reference), numbers_in(line.reference, "PG")
        debts = [number for number in named if number in self.owed]
        by_name = self.names.get(bare(folded(line.name)), []) if bare(line.name) else []
        parties = {self.owed[number].party for number in debts} or set(by_name)
        is_return = line.is_return or bool(_RETURN_WORDS.search(line.reference))

        def is_named(payment: KnownPayment) -> bool:
            return payment.number in codes or not set(named).isdisjoint(payment.named)

        def could_be(payment: KnownPayment) -> bool:
            if codes:
                return payment.number in codes
            return is_named(payment) or (payment.party in parties if parties else not named)

        same = [
            payment
            for payment in self.payments.get(line.cents, ())
            if not (payment.is_shown or line.is_return or (Action.RECORDED, payment.number) in self.taken)
            and could_be(payment)
            and (codes or abs((payment.day - line.day).days) <= self.days)
        ]
        opposite = [
            payment
            for payment in self.payments.get(-line.cents, ())
            if not (payment.is_shown_returned or (Action.RETURN, payment.number) in self.taken)
            and could_be(payment)
            and payment.day <= line.day
            and (is_return or is_named(payment))
        ]
        for action, why, found in ((Action.RECORDED, _RECORDED, same), (Action.RETURN, _RETURNED, opposite)):
            if len({payment.party for payment in found}) > 1:
                return None
            if found:
                best = min(found, key=lambda payment: (not is_named(payment), abs((payment.day - line.day).days)))
                self.taken.add((action, best.number))
                if action == Action.RETURN and not (
                    is_return or best.is_shown or (Action.RECORDED, best.number) in self.taken
                ):
                    # The bank never showed the payment itself, so this may be it, with a debit written for a credit.
                    return Proposal(action, best.party, _UNMARKED, best.number)
                return Proposal(action, best.party, why, best.number, is_sure=is_named(best))
        for payment in self.returnable if is_return or codes else ():
            fee, key = fee_kept(payment.cents, line.cents), (Action.RETURN, payment.number)
            if fee and is_named(payment) and could_be(payment) and payment.day <= line.day and key not in self.taken:
                self.taken.add(key)
                return Proposal(Action.RETURN, payment.party, _WITH_FEE.format(fee=usd(fee)), payment.number)
        if line.cents < 0 or is_return or codes or len(debts) < len(named) or len(parties) > 1:
            return None
        proposal = self._receipt(line.cents, debts, parties)
        return self._doubted(proposal, line.cents, by_name) if proposal and proposal.is_sure else proposal

    def _doubted(self, proposal: Proposal, cents: int, by_name: Sequence[str]) -> Proposal:
        """A receipt is not ticked beforehand if another party sent it, or if it may have been recorded by hand."""
        if by_name and proposal.party not in by_name:
            return proposal._replace(why=_OTHER_NAME, is_sure=False)
        for twin in self.payments.get(cents, ()):
            is_free = not twin.is_shown and (Action.RECORDED, twin.number) not in self.taken
            if is_free and twin.party == proposal.party:
                return proposal._replace(why=_LOOKS_RECORDED.format(code=payment_code(twin.number)), is_sure=False)
        return proposal

    def _receipt(self, cents: int, debts: Sequence[int], parties: set[str]) -> Proposal | None:
        if debts:
            unpaid = sum(self.owed[number].unpaid for number in debts)
            why = _BY_BOTH if cents == unpaid else _PART if cents < unpaid else _EXCESS
            return self._paying(debts, cents, why, is_sure=cents <= unpaid)
        fitting = [
            number
            for number in self.by_amount.get(cents, ())
            if cents in self.owed[number][1:] and (not parties or self.owed[number].party in parties)
        ]
        if len({self.owed[number].party for number in fitting}) == 1:
            # The reference names no notice, so the payment goes to the payer's oldest debt.
            return self._paying(fitting[:1], cents, _BY_NAME if parties else _BY_AMOUNT, is_sure=False)._replace(
                notices=()
            )
        return Proposal(Action.RECEIPT, parties.pop(), _BY_NAME) if parties else None

    def _paying(self, debts: Sequence[int], cents: int, why: Text, *, is_sure: bool) -> Proposal:
        for number in debts:
            party, unpaid, principal = self.owed[number]
            left, cents = max(0, unpaid - cents), max(0, cents - unpaid)
            self.owed[number] = Owed(party, left, min(principal, left))
        return Proposal(Action.RECEIPT, self.owed[debts[0]].party, why, notices=debts, is_sure=is_sure)
