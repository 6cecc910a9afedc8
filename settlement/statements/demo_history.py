"""A statement for each month of the history. The latest is still under review, with its objections."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from django.db import transaction

from portal.accounts.models import User
from portal.demo.cast import Cast
from portal.demo.history import HistoryEvent
from portal.demo.span import HistorySpan
from portal.market import period_start
from portal.months import add_months, last_day
from portal.text import Text
from settlement.carn.models import Demand
from settlement.ledger.models import last_closed_month
from settlement.statements import demo
from settlement.statements.closing import close_month, declare_idle, issue_final, open_gaps, unsettled_days
from settlement.statements.models import Statement
from settlement.statements.objections import answer_objection

ORDER = 81
STEP = Text("DTER of {month:%Y-%m}", "DTER de {month:%m/%Y}")

_LEFT_OVER = [add_months(date(2019, 7, 1), k) for k in range(12)]
"""The months that the days of 2019 leave to close: the last instalment of their CARN falls in June 2020."""
_CLOSING_DAY, _FINAL_DAY = 5, 15
_IDLE = "La demostración no incluye estos días."
_LACKING = "La demostración no incluye estos datos."
_ANSWER = "El tramo estuvo disponible según los registros de operación (caso inventado)."


def months_closed(span: HistorySpan) -> list[date]:
    """The months that the history closes, in order. The cash book's part makes all but the last final."""
    own = [month for month in span.months if _in_the_next(month, _CLOSING_DAY) < span.today]
    return _LEFT_OVER + own if own else []


def final_day(month: date) -> date:
    return _in_the_next(month, _FINAL_DAY)


def history(cast: Cast, span: HistorySpan) -> Iterator[HistoryEvent]:
    months = months_closed(span)
    for month in months:
        closing = partial(_close, month, cast, with_objections=month == months[-1])
        yield HistoryEvent(period_start(_in_the_next(month, _CLOSING_DAY), 10), STEP.format(month=month), closing)


def _in_the_next(month: date, day: int) -> date:
    return add_months(month, 1) + timedelta(day - 1)


@transaction.atomic
def _close(month: date, cast: Cast, *, with_objections: bool) -> None:
    if month <= (last_closed_month() or date.min):
        return
    if not Demand.objects.filter(month=month).exists():
        demo.upload_monthly_figures([month], cast.eor)
    if unsettled_days(month):
        declare_idle(month=month, first=month, last=last_day(month), reason=_IDLE, user=cast.eor)
    statement = close_month(month, cast.eor, reasons={gap.key: _LACKING for gap in open_gaps(month)})
    if with_objections:
        demo.object_to(statement, cast)


@transaction.atomic
def make_final(month: date, eor: User) -> None:
    """Issue a month's final statement, if it is the one under review, after rejecting its open objections."""
    if (review := Statement.objects.under_review()) and review.month == month:
        for objection in review.objections.unanswered():
            answer_objection(objection, upheld=False, answer=_ANSWER, user=eor)
        issue_final(month, eor)
