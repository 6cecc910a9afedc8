"""A week of published days, one of them redispatched, and the days of the history before it."""

from collections.abc import Collection, Iterator
from contextlib import nullcontext
from datetime import date, timedelta
from functools import lru_cache, partial
from typing import Any

from auctions.dispatch_2002.models import Dispatch
from portal import clock
from portal.accounts.models import User
from portal.days.models import Run, gate_of
from portal.demo import precomputed
from portal.demo.cast import Cast
from portal.demo.history import HistoryEvent, own_jobs
from portal.demo.jobs import run_now
from portal.demo.span import SEEDED_DAYS, HistorySpan
from portal.market import each_day
from portal.registry.models import Contract, Right
from portal.sample.year import day_in, month_of_business
from portal.submissions.demo import file_before_the_gate, send
from portal.submissions.invented_files import InventedFile, files_of
from portal.submissions.models import Submission, SubmissionKind
from portal.tables import day as schemas
from portal.tables.case import DayCase
from portal.tables.write import to_csv
from portal.text import Text
from settlement.daily.calc.solved import Solved, demo_day, solve_case, solve_invented
from settlement.daily.jobs import start_run
from settlement.daily.publication import publish
from settlement.daily.solutions import run_of

ORDER = 83
"""Late, so that the second process has cleared the week by then."""
STEP = Text("A week of market days", "Una semana de días de mercado")
WEEK = SEEDED_DAYS

_CLEARING = Text("Predispatch of {day:%d/%m/%Y}", "Predespacho del {day:%d/%m/%Y}")
_STANDING = {SubmissionKind.NATIONAL, SubmissionKind.DECLARATIONS}
"""The files that are the same on every day of a month of the history."""


def calls() -> list[precomputed.Call]:
    today = clock.today()
    return [*((prepared, today - timedelta(days=back)) for back in range(WEEK - 1, 0, -1)), (solve_invented, today)]


def seed(cast: Cast) -> None:
    today = clock.today()
    for _, day in calls()[:-1]:
        publish_invented(cast, day)
    _file_and_publish(cast, [], precomputed.result(solve_invented, today))  # Its files have already been sent.
    with clock.stopped_at(gate_of(today) + timedelta(hours=9)):
        limits = schemas.LIMITS.frame(("IMP_TOT_SAL", period, -300_000, 70_000, "ELS") for period in (18, 19, 20))
        send(cast.eor, today, SubmissionKind.LIMITS, to_csv(schemas.LIMITS, limits))
        run_and_publish(today, cast.eor, "Caso inventado: baja la importación de El Salvador.", (18, 19, 20))


def prepared(day: date, only_incidents: bool = False) -> tuple[list[InventedFile], Solved]:
    """The files and the results of a `demo_day`."""
    case = demo_day(day, only_incidents)
    return list(files_of(case)), solve_case(case)


def publish_invented(cast: Cast, *arguments: Any) -> None:
    """File and publish the day that was `prepared` ahead with these arguments."""
    _file_and_publish(cast, *precomputed.result(prepared, *arguments))


def history(cast: Cast, span: HistorySpan) -> Iterator[HistoryEvent]:
    @lru_cache(maxsize=1)
    def standing(month: date) -> tuple[DayCase, list[InventedFile]]:
        tables = (model.objects.on(month).frame() for model in (Right, Contract))
        business = month_of_business(month, *tables)
        return business, list(files_of(business, _STANDING))

    def trade(day: date) -> None:
        """A day is cleared under one rule set, and the demo clears one of them under the rules of 2002."""
        if Run.objects.published().filter(date=day).exists() or Dispatch.objects.filter(day=day).exists():
            return
        business, files = standing(day.replace(day=1))
        case = day_in(business, day)
        daily = list(files_of(case, set(SubmissionKind) - _STANDING))
        _file_and_publish(cast, [*files, *daily], solve_case(case), own_jobs)

    for day in each_day(span.first, span.last):
        yield HistoryEvent(gate_of(day) + timedelta(hours=2), _CLEARING.format(day=day), partial(trade, day))


def _file_and_publish(cast: Cast, files: list[InventedFile], solved: Solved, jobs: Any = nullcontext) -> None:
    """Publish a solved case, with the files that add up to it. Each step is a short transaction, done only once."""
    day = solved.day
    receipts = list(Submission.objects.filter(day=day).values_list("pk", flat=True))
    receipts = receipts or file_before_the_gate(day, files)
    with clock.stopped_at(gate_of(day) + timedelta(hours=2)):
        interrupted = Run.objects.filter(date=day, job=None, state=Run.State.SOLVED).first()
        run = interrupted or run_of(solved, cast.eor, submissions=receipts)
        with jobs():
            publish(run, cast.eor)


def run_and_publish(day: date, user: User, reason: str = "", periods: Collection[int] = ()) -> None:
    run = start_run(day, user, reason, periods)
    run_now()
    publish(run, user)
