"""A week of published days, one of them redispatched."""

from collections.abc import Collection
from datetime import date, timedelta

from portal import clock
from portal.accounts.models import User
from portal.days.models import gate_of
from portal.demo import precomputed
from portal.demo.cast import Cast
from portal.jobs.runner import run_waiting
from portal.submissions.demo import send
from portal.submissions.models import SubmissionKind
from portal.tables import day as schemas
from portal.tables.write import to_csv
from portal.text import Text
from settlement.daily.calc.solved import solve_invented
from settlement.daily.jobs import start_run
from settlement.daily.publication import publish
from settlement.daily.solutions import run_of

ORDER = 20
STEP = Text("A week of market days", "Una semana de días de mercado")
WEEK = 7


def calls() -> list[precomputed.Call]:
    return [(solve_invented, clock.today() - timedelta(days=back)) for back in range(WEEK - 1, 0, -1)]


def seed(cast: Cast) -> None:
    today = clock.today()
    for function, day in calls():
        with clock.stopped_at(gate_of(day) + timedelta(hours=2)):
            publish(run_of(precomputed.result(function, day), cast.eor), cast.eor)
    # Today's is run from the files that were sent, so that its amounts lead back to receipts.
    with clock.stopped_at(gate_of(today) + timedelta(hours=2)):
        _run_and_publish(today, cast.eor)
    with clock.stopped_at(gate_of(today) + timedelta(hours=9)):
        limits = schemas.LIMITS.frame(("IMP_TOT_SAL", period, -300_000, 70_000, "ELS") for period in (18, 19, 20))
        send(cast.eor, today, SubmissionKind.LIMITS, to_csv(schemas.LIMITS, limits))
        _run_and_publish(today, cast.eor, "Caso inventado: baja la importación de El Salvador.", (18, 19, 20))


def _run_and_publish(day: date, user: User, reason: str = "", periods: Collection[int] = ()) -> None:
    run = start_run(day, user, reason, periods)
    run_waiting()
    publish(run, user)
