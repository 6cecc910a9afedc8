"""The pages of notices, payments and terms, which every party reads."""

from typing import Any

from django.urls import reverse

from portal.accounts.models import Role
from portal.exact import usd
from portal.months import month_ranges
from portal.steps.records import OfRecord
from portal.text import Text
from portal.web import display
from portal.web.language import say, say_later
from portal.web.pages import Link
from settlement.cash import accounts, blocks, derivations, steps, words
from settlement.cash.blocks import Cell, Table, facts, head, ledger_url, money, payment_cell
from settlement.cash.book import rates
from settlement.cash.calc.debts import Debt
from settlement.cash.filters import NoticeFilter, PaymentFilter
from settlement.cash.issuing import without_notices
from settlement.cash.models import Payment, PaymentNotice, Terms
from settlement.cash.postings import TO_FUND
from settlement.cash.section import CashPage, Section

_EARLIER = Text(
    "These final statements are from before Istmo issued notices, and count as paid: {months}.",
    "Estos DTER definitivos son anteriores a la emisión de avisos y se dan por pagados: {months}.",
)


class NoticeList(CashPage):
    tab = "notices"
    lede = say_later(
        Text("Each final DTER gives every party one notice.", "Cada DTER definitivo da un aviso a cada participante.")
    )

    def actions(self) -> list[Link]:
        return self.offer(steps.ISSUE_EARLIER) if without_notices().exists() else []

    def content(self) -> dict[str, Any]:
        found = NoticeFilter(self.request.GET, PaymentNotice.objects.visible_to(self.user).order_by("-month", "pk"))
        page, rows = self.paged(found.qs if found.is_valid() else []), []
        for notice in page:
            row = self.book.of(notice)
            state, tone = words.STATES[words.state_of(row, self.book.today)]
            url = notice.get_absolute_url()
            rows.append(
                [
                    Cell(notice.code, url),
                    f"{notice.month:%m/%Y}",
                    self.party_cell(notice.party),
                    words.day(notice.due_on),
                    Cell(display.sided(notice.amount_cents), url),
                    money(row.unpaid, url),
                    Cell(state, tone=tone),
                ]
            )
        party = blocks.PARTY._replace(style="wide-only" if self.user.role == Role.AGENT else "")
        heads = [blocks.NOTICE, head("DTER", "DTER", "wide-only"), party]
        heads += [
            head("Due on", "Vence", "wide-only"),
            blocks.AMOUNT,
            head(*accounts.DUE, "num wide-only"),
            blocks.STATE,
        ]
        earlier = month_ranges(sorted(without_notices().values_list("month", flat=True)))
        return {
            "filters": found.form,
            "notes": [_EARLIER.format(months=earlier)] if earlier else [],
            "tables": [Table(None, heads, rows, empty=Text("No notice matches.", "Ningún aviso coincide."))],
            "page": page,
        }


class NoticePage(OfRecord, CashPage):
    model, tab = PaymentNotice, "notices"
    lede = say_later(words.NO_INVOICE)

    @property
    def title(self) -> str:
        return say(words.title_of(self.record))

    def actions(self) -> list[Link]:
        notice, row = self.record, self.book.of(self.record)
        first = {"party": notice.party, "reference": notice.code, "amount_cents": usd(row.unpaid)}
        receive = self.offer(steps.RECEIVE, primary=True, **first) if isinstance(row, Debt) and row.unpaid else []
        return [*receive, Link("PDF", reverse("cash:notice-pdf", args=[notice.pk]))]

    def content(self) -> dict[str, Any]:
        notice, row = self.record, self.book.of(self.record)
        state, tone = words.STATES[words.state_of(row, self.book.today)]
        story = derivations.of_debt(row) if isinstance(row, Debt) else derivations.of_claim(row, self.book)
        notes: list[Any] = [" ".join(map(say, words.instructions(notice)))] if row.unpaid > 0 else []
        if any(claim.interest and claim.month == notice.month for claim in self.book.to_fund.values()):
            notes += [TO_FUND] if row.interest or not isinstance(row, Debt) else []
        return {
            "figures": facts(
                (accounts.SIDES["pays" if isinstance(row, Debt) else "collects"], money(row.cents)),
                (accounts.INTEREST, row.interest and money(row.interest)),
                (accounts.PAID, money(row.cents + row.interest - row.unpaid)),
                (accounts.DUE, money(row.unpaid)),
            ),
            "facts": facts(
                (blocks.STATE.label, Cell(state, tone=tone)),
                (blocks.PARTY.label, self.party_cell(notice.party)),
                (Text("DTER", "DTER"), Cell(f"{notice.month:%m/%Y}", notice.statement.get_absolute_url())),
                (Text("Issued on", "Emitido el"), words.day(notice.issued_on)),
                (Text("Due on", "Vence el"), words.day(notice.due_on)),
                (Text("In the ledger", "En el libro mayor"), Cell(notice.code, ledger_url(search=notice.code))),
            ),
            "notes": notes,
            "tables": [derivations.composition(notice), *story],
        }


_REVERSED = Text("Reversed", "Revertido")


def payment_table(view: Section, payments: Any) -> Table:
    rows = [
        [
            payment_cell(payment),
            words.day(payment.day),
            view.party_cell(payment.party),
            Cell(_REVERSED, tone="bad") if hasattr(payment, "reversal") else payment.kind_name,
            payment.reference,
            money(payment.amount_cents, payment.get_absolute_url()),
        ]
        for payment in payments
    ]
    heads = [blocks.PAYMENT, *(column._replace(style="wide-only") for column in (blocks.DATE, blocks.PARTY))]
    heads += [head("Kind", "Tipo"), blocks.REFERENCE, blocks.AMOUNT]
    return Table(None, heads, rows, empty=Text("No payment matches.", "Ningún pago coincide."))


class PaymentList(CashPage):
    tab = "payments"
    lede = say_later(
        Text("Money into and out of the settlement account.", "Entradas y salidas de la cuenta de liquidación.")
    )

    def actions(self) -> list[Link]:
        return [*self.offer(steps.RECEIVE, primary=True), *self.offer(steps.IMPORT)]

    def content(self) -> dict[str, Any]:
        payments = Payment.objects.visible_to(self.user).select_related("reversal").order_by("-day", "-pk")
        found = PaymentFilter(self.request.GET, payments)
        page = self.paged(found.qs if found.is_valid() else [])
        return {"filters": found.form, "tables": [payment_table(self, page)], "page": page}


class PaymentPage(OfRecord, CashPage):
    model, tab = Payment, "payments"

    @property
    def title(self) -> str:
        return f"{say(self.record.kind_name)} {self.record.code}"

    def actions(self) -> list[Link]:
        return [] if hasattr(self.record, "reversal") else self.offer(steps.REVERSE, self.record.pk)

    def content(self) -> dict[str, Any]:
        payment, undone = self.record, getattr(self.record, "reversal", None)
        lines = payment.bank_lines.visible_to(self.user).order_by("pk")
        return {
            "warnings": [f"{say(_REVERSED)}, {words.day(undone.day)}: {undone.reason}"] if undone else [],
            "facts": facts(
                (blocks.AMOUNT.label, money(payment.amount_cents)),
                (blocks.PARTY.label, self.party_cell(payment.party)),
                (Text("Value date", "Fecha valor"), words.day(payment.day)),
                (blocks.REFERENCE.label, payment.reference),
                *(
                    (Text("Bank movement", "Movimiento bancario"), Cell(line, line.get_absolute_url()))
                    for line in lines
                ),
                (Text("In the ledger", "En el libro mayor"), Cell(payment.code, ledger_url(search=payment.code))),
            ),
            "tables": [derivations.of_payment(payment)],
        }


class TermsPage(CashPage):
    tab = "terms"
    lede = say_later(
        Text("EOR sets these. Working days are EOR's.", "Las fija el EOR. Los días hábiles son los del EOR.")
    )

    def actions(self) -> list[Link]:
        return [*self.offer(steps.SET_TERMS), *self.offer(steps.SET_RATE)]

    def content(self) -> dict[str, Any]:
        terms = Terms.current()
        table = Table(
            Text("Rates of late interest", "Tasas de mora"),
            [head("From", "Desde"), head("Yearly rate", "Tasa anual", "num")],
            [[words.day(start), words.per_cent(rate)] for start, rate in reversed(rates())],
            empty=Text(
                "No rate is set, so no interest is charged.", "No hay tasa fijada, así que no se cobran intereses."
            ),
        )
        return {
            "facts": facts(*((c.label, str(getattr(terms, c.name))) for c in steps.SET_TERMS.fields)),
            "tables": [table],
        }
