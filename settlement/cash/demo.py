"""The demo's final statements are paid, but for a part of the last one; a bank statement waits to be matched."""

from contextlib import AbstractContextManager
from datetime import date, datetime, time, timedelta

from portal import clock
from portal.accounts.models import User
from portal.demo.cast import Cast
from portal.market import MARKET_TIME
from portal.tables.write import to_csv
from portal.text import Text
from settlement.cash.bank_files import import_statement
from settlement.cash.bank_lines import SET_ASIDE, decide
from settlement.cash.book import Book, Debtors
from settlement.cash.calc.references import bare, notice_code
from settlement.cash.calc.tables import BANK_STATEMENT
from settlement.cash.models import BankLine, Beneficiary, Payment, PaymentNotice
from settlement.cash.orders import order_payments, to_make
from settlement.cash.parties import parties
from settlement.cash.payments import moving_cash, record
from settlement.cash.terms import set_rate
from settlement.ledger.calc.cash import CashConcept

ORDER = 81
STEP = Text("Paying the final statements", "Pagando los DTER definitivos")

_ACCOUNT = "DEMO-100-200-300"


def seed(cast: Cast) -> None:
    Beneficiary.objects.bulk_create(
        Beneficiary(
            party=key, area=party.area, bank="Banco ficticio", bank_account=f"DEMO-{k:04}", recorded_by=cast.eor
        )
        for k, (key, party) in enumerate(parties().items(), 1)
    )
    if not (months := sorted(set(PaymentNotice.objects.values_list("month", flat=True)))):
        return
    for month in months:
        pay_month(month, cast.eor, leave_open=month == months[-1])
        if month == months[max(0, len(months) - 2)]:
            with _on(start := Payment.objects.latest("day").day + timedelta(1)):
                set_rate(valid_from=start, rate=7_500, user=cast.eor)
    upload_a_statement(cast.eor)


def pay_month(month: date, eor: User, leave_open: bool = False) -> None:
    """Pay a month's notices on their days, up to today: one debtor is late, and one pays in two parts.

    With `leave_open`, the second part never comes. A month that already has payments is left as it is.
    """
    notices = list(PaymentNotice.objects.filter(month=month).exclude(amount_cents=0).order_by("amount_cents"))
    debts = [notice for notice in notices if notice.amount_cents > 0]
    if not debts or Payment.objects.filter(reference__in=[notice.code for notice in debts]).exists():
        return
    small_first = sorted(debts, key=lambda notice: not notice.party.startswith("agent:"))
    partly, late = small_first[0], small_first[1:2]
    due, today, known = debts[0].due_on, clock.today(), parties()
    rounds = [
        (due, [notice for notice in debts if notice not in late]),
        (notices[0].due_on, []),
        (due + timedelta(7), [*late, *([] if leave_open else [partly])]),
    ]
    for day, paying in sorted(rounds, key=lambda step: step[0]):
        if day > today:
            return
        with _on(day), moving_cash(eor):
            owed = Debtors({notice.party for notice in paying}).debts
            for notice in paying:
                unpaid = owed[notice.pk].unpaid
                if cents := unpaid * 3 // 5 if notice == partly and day == due else unpaid:
                    about = {"reference": notice.code, "named": [notice.pk]}
                    record(CashConcept.RECEIPT, known[notice.party], cents, day, eor, **about)
            if day > due and to_make(Book(), day):
                order_payments(user=eor)


def pay_arrears(eor: User, before: date) -> None:
    """Collect today, with interest, whatever the months before this one still owe, and pay their creditors.

    The statement that was uploaded for those debts is set aside.
    """
    with moving_cash(eor):
        known, today = parties(), clock.today()
        for line in BankLine.objects.filter(state=BankLine.State.OPEN, account=bare(_ACCOUNT)):
            decide(line, action=SET_ASIDE, reason="Extracto de prueba (inventado)", user=eor)
        for party, debts in Debtors().debts_of.items():
            for debt in debts:
                if debt.month < before and debt.unpaid:
                    about = {"reference": notice_code(debt.number), "named": [debt.number]}
                    record(CashConcept.RECEIPT, known[party], debt.unpaid, today, eor, **about)
        if to_make(Book(), today):
            order_payments(user=eor)


def _on(day: date) -> AbstractContextManager[None]:
    return clock.stopped_at(min(datetime.combine(day, time(14), MARKET_TIME), clock.now()))


def upload_a_statement(eor: User) -> None:
    """Yesterday's: part payments of what is still owed, a transfer that names nothing, and a fee."""
    first = BankLine.objects.count() + 1
    day, known = clock.today() - timedelta(1), parties()
    owing = PaymentNotice.objects.in_bulk([number for number, debt in Debtors().debts.items() if debt.unpaid][:3])
    lines = [(notice.amount_cents // 5, f"Abono {notice.code}", known[notice.party].name) for notice in owing.values()]
    lines += [(1_500_00, "Transferencia sin referencia (inventada)", ""), (-25_00, "Comisión bancaria (inventada)", "")]
    rows = [
        {"date": day, "bank_reference": f"DEMO{k:05}", "amount_cents": cents, "reference": reference, "name": name}
        for k, (cents, reference, name) in enumerate(lines, first)
    ]
    content = to_csv(BANK_STATEMENT, BANK_STATEMENT.frame(rows))
    import_statement(bank_statement=("extracto-inventado.csv", content), account=_ACCOUNT, user=eor)
