"""Rechecks every statement against the ledger."""

from collections.abc import Iterator

from portal.text import Text
from settlement.ledger.models import Line
from settlement.statements.closing import TOTALLED, openings_of, totals_of
from settlement.statements.models import Statement

_DIFFERS = Text(
    "The {stage} statement of {month:%Y-%m} no longer equals its lines in the ledger.",
    "El DTER de {month:%m/%Y} ({stage}) ya no coincide con sus líneas en el libro mayor.",
)


def problems() -> Iterator[Text]:
    """A fault for each statement whose totals or opening balances no longer equal the ledger's."""
    for statement in Statement.objects.all():
        lines = Line.objects.filter(month=statement.month) if statement.is_final else statement.lines
        stated = {tuple(key): cents for *key, cents in statement.totals.values_list(*TOTALLED, "amount_cents")}
        if stated != totals_of(lines) or statement.openings != openings_of(statement.month):
            yield _DIFFERS.format(stage=statement.stage, month=statement.month)
