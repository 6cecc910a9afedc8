"""The pages of the running accounts: all of them by age, and each one."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode

from portal.accounts.models import Role
from portal.text import Text
from portal.web import display
from portal.web.language import say, say_later
from portal.web.pages import Link
from settlement.cash import accounts, blocks, steps
from settlement.cash.blocks import Cell, Table, facts, head, money
from settlement.cash.models import Terms
from settlement.cash.parties import Party, account_url, own_party
from settlement.cash.payments import lodged
from settlement.cash.section import CashPage, file_links
from settlement.cash.terms import beneficiaries

_OVERDRAWN = Text(
    "A payment was returned after its money had been paid out. The excess is set against the next payments.",
    "Se devolvió un pago cuyo dinero ya se había repartido. El exceso se descuenta de los próximos pagos.",
)


class AgeingPage(CashPage):
    tab = "accounts"
    lede = say_later(
        Text(
            "What is still unpaid today, in USD, by how late it is.", "Lo pendiente a hoy, en USD, según su antigüedad."
        )
    )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.user.role == Role.AGENT:
            return redirect(account_url(own_party(self.user)))
        return super().get(request, *args, **kwargs)

    def actions(self) -> list[Link]:
        return [*self.offer(steps.RECEIVE, primary=True), *file_links("ageing-file")]

    def content(self) -> dict[str, Any]:
        standings, cash = accounts.visible_standings(self.book, self.user), self.book.cash()
        owe = (Text("Debtors: to pay", "Deudores: a pagar"), Text("Nobody owes anything.", "Nadie debe nada."))
        owed = (
            Text("Creditors: to collect", "Acreedores: a cobrar"),
            Text("Nobody is owed anything.", "No se debe nada a nadie."),
        )
        page = self.paged(list(standings.items()))
        every = [
            [
                self.party_cell(party.key),
                *(
                    money(cents, accounts.notices_url(party=party.key))
                    for cents in (row.pays.billed, row.pays.paid, row.collects.billed, row.collects.paid)
                ),
                Cell(display.sided(row.balance), account_url(party.key)),
            ]
            for party, row in page
        ]
        names = [
            ("Billed to it", "Facturado"),
            ("Paid by it", "Pagado"),
            ("Credited", "Acreditado"),
            ("Collected", "Cobrado"),
        ]
        heads = [blocks.PARTY, *(head(*name, "num wide-only") for name in names), head("Balance", "Saldo", "num")]
        tables = [accounts.ageing(standings, "pays", *owe), accounts.ageing(standings, "collects", *owed)]
        tables.append(Table(Text("Every account", "Todas las cuentas"), heads, every))
        if not self.user.is_regional:
            return {"tables": tables, "page": page}
        payments = reverse("cash:payments")
        figures = facts(
            (Text("Cash received", "Recibido"), money(cash.received, payments)),
            (Text("Cash paid", "Pagado"), money(cash.paid, payments)),
            (
                Text("Held for creditors", "En caja, para acreedores"),
                money(cash.for_creditors, reverse("cash:to-make")),
            ),
            (Text("Held as overpayments", "En caja, pagado de más"), money(cash.overpayments, payments)),
        )
        is_short = any(claim.payable < -1 for claim in self.book.all_claims)
        return {"tables": tables, "page": page, "figures": figures, "warnings": [_OVERDRAWN] if is_short else []}


class AccountPage(CashPage):
    tab = "accounts"

    @cached_property
    def party(self) -> Party:
        return accounts.visible_party(self.kwargs["party"], self.user)

    @property
    def lede(self) -> str:
        return say(self.party.label)

    def actions(self) -> list[Link]:
        key = self.party.key
        may_draw = self.book.overdue(key, Terms.current().days_to_draw) and lodged(self.party)
        return [
            *self.offer(steps.RECEIVE, primary=True, party=key),
            *(self.offer(steps.DRAW, party=key) if may_draw else ()),
            *(self.offer(steps.PAY_BACK, party=key) if self.book.credits[key] > 0 else ()),
            *self.offer(steps.SET_BENEFICIARY, party=key),
        ]

    def content(self) -> dict[str, Any]:
        key, standing = self.party.key, accounts.standing_of(self.party, self.book)
        unpaid, page = accounts.notices_url(party=key, state="unpaid"), self.paged(accounts.movements(self.party))
        credit = (
            Text("Paid in excess", "Pagado de más") if standing.credit > 0 else Text("To give back", "Por restituir")
        )
        payments, into = f"{reverse('cash:payments')}?{urlencode({'party': key})}", beneficiaries().get(key)
        return {
            "figures": facts(
                (Text("To pay", "A pagar"), money(standing.pays.due, unpaid)),
                (Text("Of which overdue", "De ello, vencido"), money(standing.pays.overdue, unpaid)),
                (Text("To collect", "A cobrar"), money(standing.collects.due, unpaid)),
                (credit, standing.credit and money(abs(standing.credit), payments)),
            ),
            "facts": facts((Text("Is paid into", "Cobra en la cuenta"), into and f"{into.bank_account}, {into.bank}")),
            "tables": [accounts.summary(standing), accounts.movement_table(list(page))],
            "page": page,
        }
