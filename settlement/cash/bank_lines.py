"""Says what each line of the bank's statement is: the proposals, their confirmation, and a person's own decision."""

from collections.abc import Sequence

from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.exact import usd
from portal.problems import Refused
from portal.text import Text
from settlement.cash.book import Debtors
from settlement.cash.calc.matching import MOST_FEE, Action, KnownPayment, Matcher, Owed, Proposal, fee_kept
from settlement.cash.calc.movements import Movement
from settlement.cash.calc.references import bare, numbers_in
from settlement.cash.models import BankLine, Payment, PaymentNotice, Reversal, Terms
from settlement.cash.parties import parties, party_named
from settlement.cash.payments import moving_cash, record, reverse
from settlement.ledger.calc.cash import CashConcept

State = BankLine.State
SET_ASIDE, REOPEN = "set_aside", "reopen"

_NONE_CHOSEN = Text("Tick the proposals to confirm.", "Marque las propuestas que desea confirmar.")
_STALE = Text(
    "A proposal has changed, or was already confirmed. Nothing was recorded: look at the list again.",
    "Una propuesta cambió o ya fue confirmada. No se registró nada: revise la lista de nuevo.",
)
_DECIDED = Text("Movement {code} is already matched.", "El movimiento {code} ya está conciliado.")
_A_DEBIT = Text("Money that left the account is not a payment received.", "Un débito no puede ser un pago recibido.")
_WHO = Text("Say who paid.", "Indique quién pagó.")
_WHY = Text("Say why it is set aside.", "Indique por qué se aparta.")
_NO_PAYMENT = Text("Give the code of a payment, such as PG-000012.", "Indique el código de un pago, como PG-000012.")
_OTHER_AMOUNT = Text(
    "{code} is for another amount, or goes the other way. If it was recorded wrongly, reverse it as a mistake first. "
    "If it came back with a fee of over {most:,} USD, reverse it on its own page, and set this movement aside.",
    "{code} es por otro monto o va en el otro sentido. Si se registró mal, reviértalo primero como error. Si fue "
    "devuelto con una comisión de más de {most:,} USD, reviértalo en su página y aparte este movimiento.",
)
_FEE = Text("The bank kept a fee of {fee:,} USD", "El banco retuvo una comisión de {fee:,} USD")
_TAKEN = Text(
    "{code} already has such a movement, or was reversed as a mistake.",
    "{code} ya tiene un movimiento así, o fue revertido por error de registro.",
)
_RETURNED = Text("Returned by the bank, movement {code}", "Devuelto por el banco, movimiento {code}")
_AUDITED = Text("Bank movement {code}: {action}", "Movimiento bancario {code}: {action}")


def proposals() -> dict[int, Proposal]:
    """What each open line seems to be, by its id. One that seems to repeat an earlier line gets no proposal."""
    if not (lines := list(BankLine.objects.filter(state=State.OPEN).order_by("day", "pk"))):
        return {}
    shown = set(BankLine.objects.exclude(payment=None).values_list("payment", "state"))
    known = [
        KnownPayment(p.pk, p.party, p.day, p.bank_cents, p.named, (p.pk, "payment") in shown, (p.pk, "return") in shown)
        for p in Payment.objects.exclude(reversal__is_mistake=True).order_by("pk")
    ]
    owed = {
        debt.number: Owed(party, debt.unpaid, debt.cents - debt.principal_paid)
        for party, debts in Debtors().debts_of.items()
        for debt in debts
    }
    names = {key: party.name for key, party in parties().items() if party.name}
    matcher, repeated, found = Matcher(known, owed, names, Terms.current().match_days), repeats(), {}
    for line in lines:
        move = Movement("", "", line.day, line.amount_cents, "", line.reference, line.name, line.is_return)
        if line.pk not in repeated and (proposal := matcher.propose(move)):
            found[line.pk] = proposal
    return found


def repeats() -> set[int]:
    """The open lines that seem to be a line of an earlier file, with the account or the references written another way.

    They have its day and amount, and either its bank's reference or the notices that it names.
    """
    waiting = BankLine.objects.filter(state=State.OPEN)
    rows = BankLine.objects.filter(day__in=waiting.values("day")).order_by("pk")
    first_file: dict[tuple, int] = {}
    found = set()
    for pk, file, own, words, *figures in rows.values_list(
        "pk", "file", "bank_reference", "reference", "day", "amount_cents"
    ):
        named = (*numbers_in(words, "PG"), *numbers_in(words))
        files = [first_file.setdefault((key, *figures), file) for key in (bare(own), named) if key]
        if set(files) - {file}:
            found.add(pk)
    return found


def token(line: int, proposal: Proposal) -> str:
    """Names a proposal, so that what is confirmed is what was seen."""
    return f"{line}:{proposal.action}:{proposal.payment or proposal.party}"


def confirm(*, proposals_seen: Sequence[str], user: User) -> list[BankLine]:
    """Carry out some proposals: all of them or, if any no longer stands, none."""
    if not (chosen := set(proposals_seen)):
        raise Refused(_NONE_CHOSEN)
    with moving_cash(user):
        standing = {line: proposal for line, proposal in proposals().items() if token(line, proposal) in chosen}
        if len(standing) < len(chosen):
            raise Refused(_STALE)
        return [
            _decide(BankLine.objects.get(pk=line), proposal.action, proposal.party, proposal.payment, "", user)
            for line, proposal in standing.items()
        ]


def decide(
    line: BankLine, *, action: str, party: str = "", payment: str = "", reason: str = "", user: User
) -> BankLine:
    """Say by hand what a line is. Reopening one only unties it: its payment stands until it is reversed."""
    number = int(payment) if payment.isdecimal() and len(payment) < 10 else [*numbers_in(payment, "PG"), 0][0]
    with moving_cash(user):
        line.refresh_from_db()
        return _decide(line, action, party, number, reason, user)


def _decide(line: BankLine, action: str, party: str, number: int, reason: str, user: User) -> BankLine:
    if line.payment_id and action != REOPEN:
        raise Refused(_DECIDED.format(code=line))
    if action == REOPEN:
        line.state, line.payment = State.OPEN, None
    elif action == SET_ASIDE:
        if not reason:
            raise Refused(_WHY)
        line.state = State.SET_ASIDE
    elif action == Action.RECEIPT:
        line.state, line.payment = State.PAYMENT, _receipt(line, party, user)
    else:
        line.state = State.RETURN if action == Action.RETURN else State.PAYMENT
        line.payment = _recorded(line, number, user)
        if action == Action.RETURN and (fee := fee_kept(line.payment.bank_cents, line.amount_cents)):
            reason = f"{_FEE.format(fee=usd(fee)).es}. {reason}".strip()[:200]
    line.reason, line.decided_by = reason, user
    line.save()
    audit(user, "cash.bank_line", _AUDITED.format(code=line, action=f"{action} {line.payment or reason}"))
    return line


def _receipt(line: BankLine, party: str, user: User) -> Payment:
    if line.amount_cents < 0 or not party:
        raise Refused(_A_DEBIT if line.amount_cents < 0 else _WHO)
    payer, named = party_named(party), numbers_in(line.reference)
    own = PaymentNotice.objects.filter(party=payer.key, amount_cents__gt=0).in_bulk(named)
    details = {"reference": line.reference[:200], "named": [number for number in named if number in own]}
    return record(CashConcept.RECEIPT, payer, line.amount_cents, line.day, user, **details)


def shows(line: BankLine, payment: Payment) -> bool:
    """Whether a line's amount is that of a payment or, for a return, that of the payment and the bank's fee."""
    if line.state == State.RETURN:
        return fee_kept(payment.bank_cents, line.amount_cents) is not None
    return line.amount_cents == payment.bank_cents


def _recorded(line: BankLine, number: int, user: User) -> Payment:
    """The payment that a line shows, or shows returned. In that case it is reversed, unless it already was."""
    if not (payment := Payment.objects.filter(pk=number).first()):
        raise Refused(_NO_PAYMENT)
    is_return, reversal = line.state == State.RETURN, Reversal.objects.filter(payment=payment).first()
    if not shows(line, payment):
        raise Refused(_OTHER_AMOUNT.format(code=payment.code, most=usd(MOST_FEE)))
    if payment.bank_lines.filter(state=line.state).exists() or (reversal and reversal.is_mistake):
        raise Refused(_TAKEN.format(code=payment.code))
    if is_return and not reversal:
        reverse(payment, reason=_RETURNED.format(code=line).es[:200], day=line.day, user=user)
    return payment
