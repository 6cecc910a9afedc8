"""The tables and lists of facts that templates/cash/page.html draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.http import urlencode

from portal.text import Text
from portal.web import display
from settlement.cash.models import Payment


class Cell(NamedTuple):
    text: Any
    url: str = ""
    tone: str = ""
    """Draws it as a badge."""
    tick: str = ""
    """Draws a checkbox with this value, which `text` labels."""
    is_ticked: bool = False


class Head(NamedTuple):
    label: Text
    style: str = ""
    """The classes of its cells: `num`, `nowrap`, and `wide-only` for a column that a phone leaves out."""


def head(en: str, es: str, style: str = "") -> Head:
    return Head(Text(en, es), style)


def money(cents: int, url: str = "") -> Cell:
    return Cell(display.usd(cents), url if cents else "")


def payment_cell(payment: Payment) -> Cell:
    return Cell(payment.code, payment.get_absolute_url())


def ledger_url(**filters: Any) -> str:
    return f"{reverse('ledger:lines')}?{urlencode({'book': 'cash', **filters})}"


@dataclass
class Table:
    title: Text | None
    heads: Sequence[Head]
    rows: Sequence[Sequence[Any]]
    note: Text | None = None
    footer: Sequence[Any] = ()
    empty: Text | None = None
    """What is said in place of a table with no rows. With none, the table is left out."""

    def body(self) -> list[list[tuple[Cell, str]]]:
        return [self._styled(row) for row in self.rows]

    def foot(self) -> list[tuple[Cell, str]]:
        return self._styled(self.footer) if self.footer else []

    def _styled(self, row: Sequence[Any]) -> list[tuple[Cell, str]]:
        return [(cell_of(value), column.style) for value, column in zip(row, self.heads, strict=True)]


def cell_of(value: Any) -> Cell:
    return value if isinstance(value, Cell) else Cell(value)


def facts(*pairs: tuple[Text, Any]) -> list[tuple[Text, Cell]]:
    """Labelled values, less the blank ones."""
    return [(label, cell_of(value)) for label, value in pairs if value]


DATE, AMOUNT = head("Date", "Fecha"), head("Amount (USD)", "Monto (USD)", "num")
PARTY, STATE = head("Party", "Participante"), head("State", "Estado")
NOTICE, PAYMENT = head("Notice", "Aviso", "nowrap"), head("Payment", "Pago", "nowrap")
REFERENCE = head("Reference", "Referencia", "wide-only")
TOTAL = Text("Total", "Total")
