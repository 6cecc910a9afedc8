"""What notices, payments and interest post to the ledger's cash book, each line with its derivation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import Max, Sum
from django.urls import reverse

from portal import clock
from portal.accounts.models import User
from portal.exact import usd
from portal.market import day_of
from portal.months import month_name
from portal.text import Text
from settlement.cash.book import Book, rates
from settlement.cash.calc.debts import Debt
from settlement.cash.calc.interest import Stretch, by_month
from settlement.cash.calc.references import notice_code
from settlement.cash.calc.shares import Claim
from settlement.cash.models import Payment, PaymentNotice, Reversal
from settlement.ledger.calc.cash import SOURCE, CashConcept, CashHolder
from settlement.ledger.calc.entries import CGC, Account, Entry
from settlement.ledger.cash import post_cash
from settlement.ledger.models import Line, Posting

BANK, INTEREST = Account(CashHolder.BANK.value), Account(CashHolder.INTEREST.value)

_NOTICES = Text("Payment notices of the DTER of {month:%Y-%m}", "Avisos del DTER de {month:%m/%Y}")
_NET = Text(
    "The net amount of the final DTER of {month:%Y-%m}, due on {day}.",
    "Monto neto del DTER definitivo de {month:%m/%Y}, con vencimiento el {day:%d/%m/%Y}.",
)
_TITLE = Text("{kind} {code}", "{kind} {code}")
_REVERSED = Text("Reversal of {code}", "Reversión de {code}")
_INTEREST = Text("Late interest on the DTER of {month:%Y-%m}", "Intereses por mora del DTER de {month:%m/%Y}")
_ACCRUED = Text(
    "The interest of {month:%Y-%m} so far, rounded once: {terms} = {total:,} USD.",
    "Intereses de {month:%m/%Y} hasta la fecha, redondeados una vez: {terms} = {total:,} USD.",
)
_SHARED = Text(
    "Of {collected:,} USD of interest collected so far, the share of {own:,} in {whole:,} is {total:,} USD.",
    "De {collected:,} USD de intereses cobrados hasta la fecha, a {own:,} de {whole:,} le corresponden {total:,} USD.",
)
TO_FUND = Text(
    "The month's debtors had paid everything by the creditors' due date, so no creditor was kept waiting. The "
    "interest goes to the compensation account.",
    "Los deudores del mes pagaron todo antes de que vencieran los avisos de los acreedores, así que ninguno tuvo que "
    "esperar. Los intereses van a la cuenta de compensación.",
)


def post_notices(notices: Sequence[PaymentNotice], user: User) -> None:
    month, entries = notices[0].month, []
    for notice in notices:
        why = _NET.format(month=month, day=notice.due_on)
        entries.append(
            Entry(
                notice.account.running,
                CashConcept.NOTICE,
                notice.amount_cents,
                notice.issued_on,
                None,
                notice.code,
                why,
            )
        )
    post_cash(
        f"notices:{month_name(month)}",
        entries,
        month=month,
        description=_NOTICES.format(month=month),
        url=notices[0].statement.get_absolute_url(),
        areas={notice.account.running: notice.area for notice in notices},
        user=user,
    )


def post_payment(payment: Payment, reversal: Reversal | None = None) -> None:
    """Post a payment or, given its reversal, the opposite."""
    event, account = reversal or payment, payment.account.running
    concept, cents = (CashConcept.REVERSAL, -payment.bank_cents) if reversal else (payment.kind, payment.bank_cents)
    words = reversal.reason if reversal else payment.reference
    about = (event.day, None, payment.code, Text(words, words) if words else None)
    post_cash(
        f"{'reversal' if reversal else 'payment'}:{payment.pk}",
        [Entry(BANK, concept, cents, *about), Entry(account, concept, -cents, *about)],
        month=event.day,
        description=(_REVERSED if reversal else _TITLE).format(kind=payment.kind_name, code=payment.code),
        url=payment.get_absolute_url(),
        areas={account: payment.area},
        user=event.recorded_by,
    )


def interest_posted_on() -> dict[date, date]:
    """For each DTER's month, the day on which its interest was last posted."""
    postings = Posting.everything.filter(source__startswith=f"{SOURCE}interest:")
    return {month: day_of(last) for month, last in postings.values_list("month").annotate(Max("posted_at"))}


def charged(debt: Debt, today: date) -> list[Stretch]:
    """The interest that belongs in the ledger: that of past months, and this month's up to the last payment."""
    paid_on = debt.applied[-1].day if debt.applied else date.min
    return [stretch for stretch in debt.accrued if stretch.last < today.replace(day=1) or stretch.last <= paid_on]


def post_interest(user: User | None) -> None:
    """Bring the ledger's interest, and the creditors' shares of it, up to date. Call it inside `books`."""
    if not rates():
        return
    # A clock that is set back takes no interest out of the ledger.
    posted, today = interest_posted_on(), clock.today()
    book = Book(max([today, *posted.values()]))
    held = _interest_held()
    for month, (debts, claims) in sorted(book.months.items()):
        day = max(today, posted.get(month, today))
        to_fund = [book.to_fund[debt.number] for debt in debts if debt.number in book.to_fund]
        if held[month] == _interest_due(debts, [*claims, *to_fund], day):
            continue
        notices = PaymentNotice.objects.filter(month=month).in_bulk()
        accounts = {number: notice.account.running for number, notice in notices.items()}
        entries = [entry for debt in debts for entry in _interest(debt, accounts[debt.number], day)]
        entries += _shares(claims, accounts)
        entries += [entry for claim in to_fund for entry in _fund(claim)]
        post_cash(
            f"interest:{month_name(month)}",
            entries,
            month=month,
            description=_INTEREST.format(month=month),
            url=f"{reverse('cash:notices')}?month={month_name(month)}",
            areas={accounts[number]: notice.area for number, notice in notices.items()},
            user=user,
        )


def _interest_held() -> dict[date, dict[tuple[str, date | None], int]]:
    """The interest account's sums for each DTER's month, by notice and day. A share of interest has no day."""
    held: dict[date, dict[tuple[str, date | None], int]] = defaultdict(dict)
    sums = Line.everything.of(INTEREST).values_list("month", "reference", "day").annotate(Sum("amount_cents"))
    for month, reference, day, cents in sums:
        if cents:
            held[month][reference, day] = int(cents)
    return held


def _interest_due(debts: Sequence[Debt], claims: Sequence[Claim], today: date) -> dict[tuple[str, date | None], int]:
    """What `_interest_held` should have for a month. It is much quicker to work out than the entries."""
    due: dict[tuple[str, date | None], int] = {(notice_code(claim.number), None): claim.interest for claim in claims}
    for debt in debts:
        for month, cents in by_month(charged(debt, today)).items():
            due[notice_code(debt.number), max(month, debt.due_on)] = -cents
    return {key: cents for key, cents in due.items() if cents}


def formula(stretch: Stretch) -> str:
    return f"{usd(stretch.principal):,} × {stretch.rate / 1000:g}% × {stretch.days} ÷ {stretch.year_days}"


def _interest(debt: Debt, account: Account, today: date) -> Iterator[Entry]:
    accrued = charged(debt, today)
    for month, cents in by_month(accrued).items():
        own = [stretch for stretch in accrued if stretch.first.replace(day=1) == month]
        why = _ACCRUED.format(month=month, terms=" + ".join(map(formula, own)), total=usd(cents))
        about = (max(month, debt.due_on), None, notice_code(debt.number), why)
        yield Entry(account, CashConcept.INTEREST, cents, *about)
        yield Entry(INTEREST, CashConcept.INTEREST, -cents, *about)


def _shares(claims: Sequence[Claim], accounts: dict[int, Account]) -> Iterator[Entry]:
    totals = {"collected": usd(sum(c.interest for c in claims)), "whole": usd(sum(c.cents for c in claims))}
    for claim in claims:
        why = _SHARED.format(own=usd(claim.cents), total=usd(claim.interest), **totals)
        about = (None, None, notice_code(claim.number), why)
        yield Entry(accounts[claim.number], CashConcept.INTEREST_SHARE, -claim.interest, *about)
        yield Entry(INTEREST, CashConcept.INTEREST_SHARE, claim.interest, *about)


def _fund(claim: Claim) -> Iterator[Entry]:
    about = (None, None, notice_code(claim.number), TO_FUND)
    yield Entry(CGC.running, CashConcept.INTEREST_SHARE, -claim.interest, *about)
    yield Entry(INTEREST, CashConcept.INTEREST_SHARE, claim.interest, *about)
