"""The tables that show how a notice came to its amount, and to what is still unpaid of it."""

from collections import Counter

from django.db.models import Sum
from django.urls import reverse
from django.utils.http import urlencode

from portal.exact import usd
from portal.text import Text
from portal.web import display
from settlement.cash import words
from settlement.cash.blocks import AMOUNT, DATE, NOTICE, PAYMENT, TOTAL, Cell, Table, head, money, payment_cell
from settlement.cash.book import Book, Debtors
from settlement.cash.calc.debts import Debt
from settlement.cash.calc.interest import by_month
from settlement.cash.calc.references import notice_code, payment_code
from settlement.cash.calc.shares import Claim
from settlement.cash.models import Payment, PaymentNotice, PayoutPart
from settlement.cash.postings import formula
from settlement.ledger.calc.entries import CONCEPT_NAMES, Account, Concept

_INTEREST, _PRINCIPAL = head("Interest", "Intereses", "num"), head("Principal", "Principal", "num")
_SHARE = Text(
    "The month's debtors have paid {collected:,} of {whole:,} USD. Every creditor gets the same proportion, and any "
    "later recovery is shared in the same way.",
    "Los deudores del mes han pagado {collected:,} de {whole:,} USD. Cada acreedor recibe la misma proporción, y lo "
    "que se recupere después se reparte igual.",
)


def notice_cell(number: int) -> Cell:
    return Cell(notice_code(number), reverse("cash:notice", args=[number]))


def composition(notice: PaymentNotice) -> Table:
    """The notice's amount by concept, each leading to its lines in the DTER."""
    sums: Counter[tuple[Concept, str]] = Counter()
    totals = (
        notice.statement.totals.filter(code=notice.account.code) if notice.account.code else notice.statement.totals
    )
    for kind, code, concept, cents in totals.values_list("kind", "code", "concept").annotate(Sum("amount_cents")):
        if Account(kind, code).running.owner == notice.account:
            sums[Concept(concept), kind] += int(cents)
    part = {"agent": notice.account.code} if notice.account.kind == "agent" else {"area": notice.area}
    lines, rows = reverse("statements:lines", args=[notice.month]), []
    for (concept, kind), cents in sorted(sums.items(), key=lambda item: list(Concept).index(item[0][0])):
        url = f"{lines}?{urlencode({'stage': 'final', 'kind': kind, 'concept': concept, **part})}"
        if cents:
            rows.append([CONCEPT_NAMES[concept], *(money(c, url) if c > 0 else "" for c in (cents, -cents))])
    net = [money(cents) if cents > 0 else "" for cents in (notice.amount_cents, -notice.amount_cents)]
    heads = [head("Concept", "Concepto"), head("To pay", "A pagar", "num"), head("To collect", "A cobrar", "num")]
    title = Text("From the final DTER (USD)", "Según el DTER definitivo (USD)")
    return Table(title, heads, rows, footer=[Text("Net amount", "Monto neto"), *net])


def of_debt(debt: Debt) -> list[Table]:
    months = [
        [
            f"{month:%m/%Y}",
            " + ".join(
                f"{formula(s)} ({s.first:%d/%m}–{s.last:%d/%m})"
                for s in debt.accrued
                if s.first.replace(day=1) == month
            ),
            money(cents),
        ]
        for month, cents in by_month(debt.accrued).items()
    ]
    paid = [
        [
            Cell(payment_code(part.payment), reverse("cash:payment", args=[part.payment])),
            *(words.day(part.day), money(part.interest), money(part.principal)),
        ]
        for part in debt.applied
    ]
    return [
        Table(
            Text("Payments applied", "Pagos aplicados"),
            [PAYMENT, DATE, _INTEREST, _PRINCIPAL],
            paid,
            footer=[TOTAL, "", money(debt.interest_paid), money(debt.principal_paid)],
        ),
        Table(
            Text("Late interest", "Intereses por mora"),
            [head("Month", "Mes"), head("Overdue × rate × days ÷ year", "Vencido × tasa × días ÷ año"), AMOUNT],
            months,
            Text("Simple interest, rounded once a month.", "Interés simple, redondeado una vez al mes."),
            [TOTAL, "", money(debt.interest)],
        ),
    ]


def of_claim(claim: Claim, book: Book) -> list[Table]:
    """A creditor sees the month's totals, and not who has failed to pay."""
    if not claim.cents:
        return []
    debts, claims = book.months[claim.month]
    whole = sum(other.cents for other in claims)
    collected, interest = sum(debt.principal_paid for debt in debts), sum(other.interest for other in claims)
    ratio = f"{display.usd(claim.cents)} ÷ {display.usd(whole)}"
    rows: list[list[object]] = [
        [
            Text("Share of what was collected", "Parte de lo cobrado"),
            f"{display.usd(collected)} × {ratio}",
            money(claim.funded),
        ],
        [
            Text("Share of the interest", "Parte de los intereses"),
            f"{display.usd(interest)} × {ratio}",
            money(claim.interest),
        ],
        [Text("Already paid", "Ya pagado"), "", money(claim.paid)],
        [
            Text("Ready to be paid", "Listo para pagarse")
            if claim.payable >= 0
            else Text("Paid in advance, as a payment was returned", "Anticipado, por un pago devuelto"),
            "",
            money(abs(claim.payable)),
        ],
        [
            Text("Withheld until the debtors pay", "Retenido hasta que paguen los deudores"),
            "",
            money(claim.cents - claim.funded),
        ],
    ]
    parts = PayoutPart.objects.filter(notice=claim.number, payment__reversal=None).select_related("payment")
    paid = [[payment_cell(p.payment), words.day(p.payment.day), money(p.amount_cents)] for p in parts.order_by("pk")]
    return [
        Table(
            Text("Its share of the month's cash", "Su parte de lo cobrado en el mes"),
            [head("Concept", "Concepto"), head("Calculation", "Cálculo"), AMOUNT],
            rows,
            _SHARE.format(collected=usd(collected), whole=usd(whole)),
        ),
        Table(Text("Payments made", "Pagos hechos"), [PAYMENT, DATE, AMOUNT], paid),
    ]


def of_payment(payment: Payment) -> Table:
    """The notices that a payment pays."""
    title = Text("What it pays", "Lo que cubre")
    if payment.order_id:
        parts = payment.parts.order_by("notice")
        return Table(title, [NOTICE, AMOUNT], [[notice_cell(p.notice_id), money(p.amount_cents)] for p in parts])
    debts = Debtors([payment.party]).debts_of[payment.party]
    applied = [(debt.number, part) for debt in debts for part in debt.applied if part.payment == payment.pk]
    rows = [[notice_cell(number), money(part.interest), money(part.principal)] for number, part in applied]
    left = payment.bank_cents - sum(part.interest + part.principal for _, part in applied)
    if left > 0 and not hasattr(payment, "reversal"):
        rows.append([Cell(Text("Paid in excess", "Pagado de más")), Cell(""), money(left)])
    return Table(title, [NOTICE, _INTEREST, _PRINCIPAL], rows)
