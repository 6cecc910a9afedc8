"""Records payments into and out of the settlement account, and reverses them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.exact import usd
from portal.notices.delivery import notify
from portal.problems import Refused
from portal.registry import changes
from portal.registry.models import Guarantee
from portal.text import Text
from portal.web.locks import exclusively
from settlement.cash.book import Debtors
from settlement.cash.calc.references import notice_code, numbers_in
from settlement.cash.models import BankLine, Payment, PaymentNotice, Reversal, Terms
from settlement.cash.parties import Party, party_named
from settlement.cash.postings import post_interest, post_payment
from settlement.ledger.calc.cash import CashConcept
from settlement.ledger.calc.entries import Holder
from settlement.ledger.posting import books

_RECORDED = Text("{kind} {code}: {amount:,} USD, {party}", "{kind} {code}: {amount:,} USD, {party}")
_REVERSED = Text("Payment {code} was reversed: {reason}", "Se revirtió el pago {code}: {reason}")
_NOT_POSITIVE = Text("The amount must be above zero.", "El monto debe ser mayor que cero.")
_FUTURE = Text("{day} has not come yet.", "El {day:%d/%m/%Y} aún no ha llegado.")
_NO_NOTICE = Text("There is no notice {code}.", "No existe el aviso {code}.")
_NOT_A_DEBT = Text("Notice {code} has nothing for its holder to pay.", "El aviso {code} no es un aviso de cobro.")
_OTHER_PARTY = Text(
    "Notice {code} is not {party}'s. Check the payer and the reference.",
    "El aviso {code} no es de {party}. Revise quién paga y la referencia.",
)
_WHO = Text(
    "Say who paid, or give a notice's number as the reference, such as AV-000012.",
    "Indique quién pagó, o ponga como referencia el número de un aviso, por ejemplo AV-000012.",
)
_TWICE = Text(
    "{code} already has that payer, day and amount. If this is a second payment, mark it as one.",
    "{code} ya tiene ese pagador, fecha y monto. Si este es un segundo pago, márquelo como tal.",
)
_FAR_MORE = Text(
    "{party} owed {owed:,} USD on {day}, and this payment is of {amount:,}. Check the payer, the amount and the date. "
    "If they are right, mark it as an overpayment.",
    "{party} debía {owed:,} USD el {day:%d/%m/%Y}, y este pago es de {amount:,}. Revise quién paga, el monto y la "
    "fecha. Si son correctos, márquelo como pago en exceso.",
)
_BEFORE_ISSUE = Text(
    "Notice {code} was issued on {day}, after this payment's date. Check the date and the reference.",
    "El aviso {code} se emitió el {day:%d/%m/%Y}, después de la fecha de este pago. Revise la fecha y la referencia.",
)
_ALREADY_REVERSED = Text("{code} has already been reversed.", "{code} ya fue revertido.")
_BEFORE = Text("{code} cannot be reversed before its own day.", "{code} no puede revertirse antes de su propia fecha.")
_NO_CREDIT = Text("{party} has only {credit:,} USD in its favour.", "{party} solo tiene {credit:,} USD a su favor.")
_NO_GUARANTEE = Text("{party} has no guarantee in force to draw on.", "{party} no tiene garantía vigente que ejecutar.")
_NOT_OVERDUE = Text(
    "{party} has nothing overdue for long enough to draw on its guarantee.",
    "{party} no tiene deuda vencida que permita ejecutar su garantía.",
)
_TOO_MUCH = Text(
    "At most {most:,} USD can be drawn: {overdue:,} is overdue, and the guarantee is {lodged:,}.",
    "Pueden ejecutarse hasta {most:,} USD: hay {overdue:,} vencidos y la garantía es de {lodged:,}.",
)

_moving: ContextVar[bool] = ContextVar("moving", default=False)


@contextmanager
def moving_cash(user: User) -> Iterator[None]:
    """A transaction in which payments are recorded. The outermost one ends by posting the interest that they change.

    A draw changes the registry too, whose lock is taken before the books', as an auction's publication takes them.
    """
    is_inner, token = _moving.get(), _moving.set(True)
    try:
        with exclusively(changes.LOCK), books():
            yield
            if not is_inner:
                post_interest(user)
    finally:
        _moving.reset(token)


def record(kind: CashConcept, party: Party, cents: int, day: date, user: User, **details: Any) -> Payment:
    """Store and post a payment, and tell its party. Call it inside `moving_cash`."""
    if cents <= 0:
        raise Refused(_NOT_POSITIVE)
    if day > clock.today():
        raise Refused(_FUTURE.format(day=day))
    payment = Payment.objects.create(
        kind=kind.value, party=party.key, area=party.area, amount_cents=cents, day=day, recorded_by=user, **details
    )
    post_payment(payment)
    news = _RECORDED.format(kind=payment.kind_name, code=payment.code, amount=usd(cents), party=party.label)
    audit(user, "cash.payment", news)
    if party.area:
        notify(party.organisations(), f"payment:{payment.pk}", news, payment.get_absolute_url())
    return payment


def receive(
    *,
    amount_cents: int,
    day: date,
    party: str = "",
    reference: str = "",
    is_second: bool = False,
    is_excess: bool = False,
    user: User,
) -> Payment:
    """Record by hand a payment into the settlement account. With no party, it is that of the notice that it names.

    More than twice what the payer owed is usually a slip in the amount, the payer or the year, and needs `is_excess`.
    """
    with moving_cash(user):
        named = numbers_in(reference)
        payer = _payer(party, named, day)
        same = Payment.objects.filter(party=payer.key, day=day, amount_cents=amount_cents, reversal=None)
        if not is_second and (twin := same.filter(kind=CashConcept.RECEIPT).first()):
            raise Refused(_TWICE.format(code=twin.code))
        owed = sum(debt.unpaid for debt in Debtors([payer.key]).debts.values() if debt.issued_on <= day)
        if amount_cents > 2 * owed and not is_excess and day <= clock.today():
            raise Refused(_FAR_MORE.format(party=payer.label, owed=usd(owed), day=day, amount=usd(amount_cents)))
        return record(CashConcept.RECEIPT, payer, amount_cents, day, user, reference=reference, named=named)


def _payer(party: str, named: Sequence[int], day: date) -> Party:
    notices = PaymentNotice.objects.in_bulk(named)
    for number in named:
        if number not in notices or notices[number].amount_cents <= 0:
            raise Refused((_NOT_A_DEBT if number in notices else _NO_NOTICE).format(code=notice_code(number)))
    if not (party or named):
        raise Refused(_WHO)
    payer = party_named(party or notices[named[0]].party)
    for notice in notices.values():
        if notice.party != payer.key:
            raise Refused(_OTHER_PARTY.format(code=notice.code, party=payer.label))
        if day < notice.issued_on:
            raise Refused(_BEFORE_ISSUE.format(code=notice.code, day=notice.issued_on))
    return payer


def pay_back(*, party: str, amount_cents: int | None = None, user: User) -> Payment:
    """Record that an overpayment, by default all of it, was paid back today."""
    with moving_cash(user):
        paid = party_named(party)
        credit = max(0, Debtors([paid.key]).credits[paid.key])
        if not credit or (amount_cents or 0) > credit:
            raise Refused(_NO_CREDIT.format(party=paid.label, credit=usd(credit)))
        cents = credit if amount_cents is None else amount_cents
        return record(CashConcept.EXCESS_RETURNED, paid, cents, clock.today(), user)


def lodged(party: Party) -> int:
    """The party's guarantee in force today. Only agents lodge one."""
    rows = Guarantee.objects.on(clock.today()).filter(agent=party.account.code)
    return sum(row.available_cents for row in rows) if party.account.kind == Holder.AGENT else 0


def draw(*, party: str, amount_cents: int | None = None, user: User) -> Payment:
    """Pay an agent's overdue notices from its guarantee, which is lower from today. By default, as much as can be."""
    with moving_cash(user):
        debtor = party_named(party)
        debtors = Debtors([debtor.key])
        if not (overdue := debtors.overdue(debtor.key, Terms.current().days_to_draw)):
            raise Refused(_NOT_OVERDUE.format(party=debtor.label))
        if not (guarantee := lodged(debtor)):
            raise Refused(_NO_GUARANTEE.format(party=debtor.label))
        most = min(overdue, guarantee)
        if (cents := most if amount_cents is None else amount_cents) > most:
            raise Refused(_TOO_MUCH.format(most=usd(most), overdue=usd(overdue), lodged=usd(guarantee)))
        debts = sorted(debtors.debts_of[debtor.key], key=lambda debt: (debt.due_on, debt.number))
        named = [debt.number for debt in debts if debt.unpaid and debt.due_on < clock.today()]
        payment = record(CashConcept.DRAW, debtor, cents, clock.today(), user, named=named)
        _change_guarantee(debtor.account.code, -cents, user)
        return payment


def _change_guarantee(agent: str, cents: int, user: User) -> None:
    """Change an agent's guarantee from today on. Past days keep theirs, so that their cases stay as they were."""
    today = clock.today()
    for row in list(Guarantee.objects.between(today, None).filter(agent=agent)):
        amount = Guarantee.schema.frame([(agent, max(0, row.available_cents + cents))])
        changes.put(Guarantee, amount, max(today, row.valid_from), row.valid_to, user)


def reverse(payment: Payment, *, reason: str, day: date | None = None, is_mistake: bool = False, user: User) -> Payment:
    """Undo a payment: everything stands as if it had never been made, interest included.

    A mistake gives its bank line back to be matched again, and a draw that was one goes back to the guarantee.
    """
    day = day or clock.today()
    with moving_cash(user):
        if Reversal.objects.filter(payment=payment).exists():
            raise Refused(_ALREADY_REVERSED.format(code=payment.code))
        if not payment.day <= day <= clock.today():
            raise Refused(_BEFORE.format(code=payment.code) if day < payment.day else _FUTURE.format(day=day))
        undone = {"day": day, "reason": reason, "is_mistake": is_mistake, "recorded_by": user}
        post_payment(payment, Reversal.objects.create(payment=payment, **undone))
        if is_mistake:
            payment.bank_lines.update(state=BankLine.State.OPEN, payment=None, decided_by=None)
            if payment.kind == CashConcept.DRAW:
                _change_guarantee(payment.account.code, payment.amount_cents, user)
        news = _REVERSED.format(code=payment.code, reason=reason)
        audit(user, "cash.reversed", news)
        notify(party_named(payment.party).organisations(), f"reversal:{payment.pk}", news, payment.get_absolute_url())
    return payment
