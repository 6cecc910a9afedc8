"""EOR's pages: the bank's movements, the payments to make, and the forms of its steps."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Count, Sum
from django.urls import reverse

from portal.exact import usd
from portal.market import day_of
from portal.steps.pages import StepPage
from portal.steps.records import OfRecord
from portal.text import Text
from portal.web import display
from portal.web.access import CRIE, EOR
from portal.web.language import say, say_later
from portal.web.pages import Link
from settlement.cash import bank_lines, blocks, orders, steps, words
from settlement.cash.blocks import Cell, Table, facts, head, money, payment_cell
from settlement.cash.calc.matching import Action, Proposal
from settlement.cash.calc.references import notice_code, payment_code
from settlement.cash.derivations import notice_cell
from settlement.cash.downloads import DueByForm, due_by
from settlement.cash.models import BankLine, PaymentOrder
from settlement.cash.parties import parties
from settlement.cash.section import SECTION, CashPage, Section, file_links
from settlement.cash.terms import beneficiaries
from settlement.cash.views import payment_table

_MOST_OPEN = 300
_ACTIONS = {
    Action.RECEIPT: Text("Payment from {party} {codes}", "Pago de {party} {codes}"),
    Action.RECORDED: Text("It is {codes}, {party}", "Es el {codes}, {party}"),
    Action.RETURN: Text("Return of {codes}, {party}", "Devolución del {codes}, {party}"),
}
_BY_HAND = Text("Match it by hand", "Conciliar a mano")
_REPEAT = Text(
    "It seems to repeat a movement of an earlier file", "Parece repetir un movimiento de un archivo anterior"
)
_MORE = Text("The oldest {shown} of {count} are shown.", "Se muestran los {shown} más antiguos de {count}.")
_NO_ACCOUNT, _OWES = Text("Not registered", "Sin registrar"), Text("Has overdue debt", "Tiene deuda vencida")
_MOVEMENT = head("Movement", "Movimiento", "wide-only")


def _in_or_out(line: BankLine) -> str:
    side = Text("received", "recibido") if line.amount_cents > 0 else Text("paid", "pagado")
    return f"{display.usd(abs(line.amount_cents))} {say(side)}"


def _described(line: BankLine) -> list[Any]:
    told = " · ".join(filter(None, (line.name, line.reference)))
    return [
        Cell(line, line.get_absolute_url()),
        words.day(line.day),
        told,
        Cell(_in_or_out(line), line.get_absolute_url()),
    ]


class PartyForm(StepPage):
    """A step's form in which the party is picked from a list. The address may give the first values."""

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | self.request.GET.dict()

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        typed, listed = form.fields["party"], [(key, say(party.label)) for key, party in parties().items()]
        choices = [("", display.MISSING), *listed]
        form.fields["party"] = forms.ChoiceField(label=typed.label, required=typed.required, choices=choices)
        return form


def party_form(step: Any) -> Any:
    return type(step.page.__name__, (PartyForm,), {"step": step})


class BankPage(Section, StepPage):
    step, roles, tab = steps.CONFIRM, EOR | CRIE, "bank"
    title = say_later(SECTION)
    lede = say_later(
        Text(
            "Istmo proposes what each movement is. None counts until a person confirms it.",
            "Istmo propone qué es cada movimiento. Ninguno cuenta hasta que una persona lo confirma.",
        )
    )

    def actions(self) -> list[Link]:
        return self.offer(steps.IMPORT, primary=True)

    def content(self) -> dict[str, Any]:
        lines, proposed, repeated = BankLine.objects.visible_to(self.user), bank_lines.proposals(), bank_lines.repeats()
        waiting = lines.filter(state=BankLine.State.OPEN).order_by("day", "pk")
        rows = [
            [*_described(line), *self._proposal(line, proposed.get(line.pk), line.pk in repeated)]
            for line in waiting[:_MOST_OPEN]
        ]
        page = self.paged(lines.exclude(state=BankLine.State.OPEN).select_related("payment").order_by("-day", "-pk"))
        done = [[*_described(line), payment_cell(line.payment) if line.payment else line.reason] for line in page]
        heads = [_MOVEMENT, blocks.DATE._replace(style="wide-only"), blocks.REFERENCE._replace(style=""), blocks.AMOUNT]
        count = waiting.count()
        return {
            "to_confirm": Table(
                Text("To be matched", "Por conciliar"),
                [*heads, head("Proposal", "Propuesta"), head("Why", "Por qué", "wide-only")],
                rows,
                _MORE.format(shown=_MOST_OPEN, count=count) if count > _MOST_OPEN else None,
                empty=Text("No movement is waiting.", "No hay movimientos pendientes."),
            ),
            "may_submit": bool(proposed) and self.user.role in EOR,
            "tables": [
                Table(
                    Text("Matched or set aside", "Conciliados o apartados"),
                    [*heads, blocks.PAYMENT._replace(style="")],
                    done,
                )
            ],
            "page": page,
        }

    def _proposal(self, line: BankLine, proposal: Proposal | None, is_repeat: bool) -> list[Any]:
        if proposal is None:
            return [Cell(_BY_HAND, line.get_absolute_url()), _REPEAT if is_repeat else ""]
        codes = payment_code(proposal.payment) if proposal.payment else " ".join(map(notice_code, proposal.notices))
        text = _ACTIONS[proposal.action].format(party=self.parties[proposal.party].label, codes=codes)
        tick = bank_lines.token(line.pk, proposal) if self.user.role in EOR else ""
        if proposal.is_sure:
            return [Cell(text, tick=tick, is_ticked=True), proposal.why]
        # A doubt goes beside its checkbox, since a phone leaves out the last column.
        return [Cell(f"{say(text).strip()}. {say(proposal.why)}", tick=tick), ""]


class BankLinePage(PartyForm):
    step, roles = steps.DECIDE, EOR | CRIE
    template_name = "cash/bank_line.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        (line,) = self.targets
        about = facts(
            (blocks.AMOUNT.label, _in_or_out(line)),
            (blocks.DATE.label, words.day(line.day)),
            (_MOVEMENT.label, f"{line.bank_reference}, {line.account}"),
            (Text("Name", "Nombre"), line.name),
            (blocks.REFERENCE.label, line.reference),
            (blocks.PAYMENT.label, line.payment and payment_cell(line.payment)),
            (Text("Reason", "Motivo"), line.reason),
            (Text("File", "Archivo"), line.file.name),
        )
        is_repeat = line.state == BankLine.State.OPEN and line.pk in bank_lines.repeats()
        return super().get_context_data(
            facts=about, warnings=[_REPEAT] * is_repeat, may_submit=self.user.role in EOR, **kwargs
        )


class ToMakePage(Section, StepPage):
    step, roles, tab = steps.ORDER, EOR | CRIE, "to-make"
    title = say_later(SECTION)

    def actions(self) -> list[Link]:
        return file_links("planned-file", query=f"?due_by={due_by(self.request.GET)}")

    def content(self) -> dict[str, Any]:
        day, into, rows = due_by(self.request.GET), beneficiaries(), []
        planned = orders.to_make(self.book, day)
        for party, parts in planned.items():
            account = into[party].bank_account if party in into else Cell(_NO_ACCOUNT, tone="warn")
            owes = Cell(_OWES, tone="bad") if self.book.overdue(party) else ""
            for number, cents in parts.items():
                notice = notice_cell(number)
                rows.append([self.party_cell(party), notice, account, owes, money(cents, notice.url)])
        heads = [blocks.PARTY, blocks.NOTICE._replace(style="wide-only"), head("Account", "Cuenta", "wide-only")]
        heads += [head("Note", "Nota", "wide-only"), blocks.AMOUNT]
        total, later = orders.total_of(planned), orders.total_of(orders.to_make(self.book, date.max))
        made = PaymentOrder.objects.annotate(total=Sum("payments__amount_cents"), count=Count("payments"))
        page = self.paged(made.order_by("-pk"))
        past = [
            [
                Cell(row.pk, row.get_absolute_url()),
                words.day(day_of(row.recorded_at)),
                row.count,
                money(int(row.total), row.get_absolute_url()),
            ]
            for row in page
        ]
        waiting = Text(
            "Another {amount:,} USD are collected for notices that fall due later.",
            "Hay otros {amount:,} USD cobrados para avisos que vencen después.",
        )
        nothing = Text("There is nothing to pay by that day.", "No hay nada que pagar hasta esa fecha.")
        return {
            "filters": DueByForm(initial={"due_by": day}),
            "notes": [waiting.format(amount=usd(later - total))] if later > total else [],
            "to_confirm": Table(None, heads, rows, footer=[blocks.TOTAL, "", "", "", money(total)], empty=nothing),
            "hidden": {"due_by": str(day), "total_cents": str(usd(total))},
            "may_submit": bool(planned) and self.user.role in EOR,
            "tables": [
                Table(
                    Text("Earlier orders", "Órdenes anteriores"),
                    [head("Order", "Orden"), blocks.DATE, head("Payments", "Pagos", "num"), blocks.AMOUNT],
                    past,
                )
            ],
            "page": page,
        }


class OrderPage(OfRecord, CashPage):
    model, roles, tab = PaymentOrder, EOR | CRIE, "to-make"

    @property
    def title(self) -> str:
        return say(Text("Payment order {number}", "Orden de pago {number}").format(number=self.record.pk))

    def back(self) -> Link:
        return Link(say(steps.TO_MAKE), reverse("cash:to-make"))

    def actions(self) -> list[Link]:
        return file_links("order-file", self.record.pk)

    def content(self) -> dict[str, Any]:
        return {"tables": [payment_table(self, self.record.payments.select_related("reversal").order_by("pk"))]}
