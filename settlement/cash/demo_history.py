"""The final statements of the history, each paid. One debtor still owes part of the last."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from django.db import transaction

from portal import clock
from portal.demo.cast import Cast
from portal.demo.history import HistoryEvent
from portal.demo.span import HistorySpan
from portal.market import period_start
from portal.text import Text
from settlement.cash.demo import pay_arrears, pay_month, upload_a_statement
from settlement.statements.demo_history import final_day, make_final, months_closed

ORDER = 82
STEP = Text("Payments of {month:%Y-%m}", "Pagos de {month:%m/%Y}")


def history(cast: Cast, span: HistorySpan) -> Iterator[HistoryEvent]:
    months = months_closed(span)[:-1]
    for month in months:
        paying = partial(
            _issue_and_pay, month, cast, span.today, is_first=month == months[0], leave_open=month == months[-1]
        )
        yield HistoryEvent(period_start(final_day(month), 10), STEP.format(month=month), paying)


@transaction.atomic
def _issue_and_pay(month: date, cast: Cast, today: date, *, is_first: bool, leave_open: bool) -> None:
    """In one transaction, or the server would find the notices years overdue, and tell their debtors."""
    if is_first:
        pay_arrears(cast.eor, before=month)
    make_final(month, cast.eor)
    with clock.stopped_at(period_start(today, 0)):
        pay_month(month, cast.eor, leave_open)
        if leave_open:
            upload_a_statement(cast.eor)
