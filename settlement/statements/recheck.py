"""Rechecks every statement against the ledger, and every closed month against its checklist."""

from collections.abc import Iterator

from portal.text import Text
from settlement.carn import expected as carn
from settlement.deviations import expected as deviations
from settlement.ledger.calc.checks import CheckEffect
from settlement.ledger.models import Line
from settlement.ledger.rights import billed_months
from settlement.statements.checklist import gaps_of
from settlement.statements.closing import TOTALLED, openings_of, totals_of
from settlement.statements.days import check_days
from settlement.statements.models import Statement

_DIFFERS = Text(
    "The {stage} statement of {month:%Y-%m} no longer equals its lines in the ledger.",
    "El DTER de {month:%m/%Y} ({stage}) ya no coincide con sus líneas en el libro mayor.",
)
_UNSAID = Text(
    "{month:%Y-%m} is closed, and no statement says this: {gap} {remedy}",
    "{month:%m/%Y} está cerrado y ningún DTER dice esto: {gap} {remedy}",
)


def problems() -> Iterator[Text]:
    """A fault for each statement whose totals or opening balances no longer equal the ledger's."""
    for statement in Statement.objects.all():
        lines = Line.objects.filter(month=statement.month) if statement.is_final else statement.lines
        stated = {tuple(key): cents for *key, cents in statement.totals.values_list(*TOTALLED, "amount_cents")}
        if stated != totals_of(lines) or statement.openings != openings_of(statement.month):
            yield _DIFFERS.format(stage=statement.stage, month=statement.month)


def reminders() -> Iterator[Text]:
    """What closed months still lack and no statement mentions, as where release 0.1.0 closed them.

    These have no amount until EOR supplies the figures, which then enter the open month as adjustments.
    """
    said = {month: {gap["key"] for gap in gaps} for month, gaps in Statement.objects.values_list("month", "gaps")}
    for month in billed_months() if said else ():
        closed_with = min((later for later in said if later >= month), default=month)
        if month < min(said) or (closed_with > month and "skipped_months" in said[closed_with]):
            continue
        for gap in gaps_of(
            [check_days(month), *carn.checks(month), *deviations.checks(month)], CheckEffect.NEEDS_REASON
        ):
            if gap.key not in said.get(month, ()):
                yield _UNSAID.format(month=month, gap=gap.text, remedy=gap.remedy)
