"""A movement of the bank's statement, and how a table of them is read."""

from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from portal.problems import Problem, refuse_if_any
from portal.tables import bounds
from portal.tables.read import read_sound_rows
from portal.text import Text
from settlement.cash.calc.tables import BANK_STATEMENT

MOST_LINES = 20_000

_NO_AMOUNT = Text("The row has no amount.", "La fila no tiene monto.")
_UNCLEAR = Text(
    "The row's amounts, or its sign and its direction, disagree.",
    "Los montos de la fila, o su signo y su tipo, se contradicen.",
)
_ONE_AMOUNT = Text(
    "Give one amount, positive for money received and negative for money paid; or a credit, or a debit.",
    "Ponga un solo monto, positivo si se recibió y negativo si se pagó; o bien un crédito, o un débito.",
)


class Movement(NamedTuple):
    account: str
    bank_reference: str
    day: date
    cents: int
    """Positive: into the account."""
    currency: str = ""
    reference: str = ""
    name: str = ""
    is_return: bool = False
    row: int | None = None


def read_movements(content: bytes, name: str) -> list[Movement]:
    """The movements of a CSV file or a workbook."""
    rows, problems = read_sound_rows(BANK_STATEMENT, content, name)
    bounds.require_within(len(rows), MOST_LINES, bounds.ROWS_UNIT, name)
    found = []
    records: Any = rows.itertuples()
    for row in records:
        given = [None if pd.isna(c) else int(c) for c in (row.amount_cents, row.credit_cents, row.debit_cents)]
        if (cents := _signed(given[0], given[1], given[2], row.direction)) is None:
            cause = _NO_AMOUNT if given == [None] * 3 else _UNCLEAR
            problems.append(Problem(cause, _ONE_AMOUNT, name, row.Index, "amount_usd"))
            continue
        texts = (row.currency, row.reference, row.name)
        found.append(Movement(row.account, row.bank_reference, row.date, cents, *texts, row=row.Index))
    refuse_if_any(problems)
    return found


def _signed(amount: int | None, credit: int | None, debit: int | None, direction: str) -> int | None:
    """The amount into the account, or None if the row does not say it in one way. A debit may carry either sign."""
    if (credit and debit) or (credit or 0) < 0:
        return None
    readings = set() if credit is None and debit is None else {(credit or 0) - abs(debit or 0)}
    if amount is not None:
        readings.add(-abs(amount) if direction == "debit" or debit else amount)
    if len(readings) != 1:
        return None
    cents = readings.pop()
    return None if (direction == "credit" and cents < 0) or (direction == "debit" and cents > 0) else cents
