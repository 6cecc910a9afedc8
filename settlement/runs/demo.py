"""A week of published days, one of them redispatched, and an open day that waits for the demo's agent."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta

from portal import clock
from portal.accounts.models import User
from portal.days import gate
from portal.days.models import MarketDay, Run, gate_of
from portal.demo import ahead
from portal.demo.cast import Cast
from portal.jobs.running import run_waiting
from portal.market import MARKET_TIME
from portal.sample import AGENTS, invented_day
from portal.submissions import samples
from portal.submissions.models import Kind, Submission
from portal.submissions.receiving import submit
from portal.tables import day as schemas
from portal.tables.case import DayCase
from portal.tables.write import to_csv
from portal.text import Text
from settlement.daily.solved import solve_invented
from settlement.runs.publishing import publish
from settlement.runs.solving import run_of
from settlement.runs.starting import start_run

ORDER = 20
STEP = Text("A week of market days", "Una semana de días de mercado")
WEEK = 7


def calls() -> list[ahead.Call]:
    return [(solve_invented, clock.today() - timedelta(days=back)) for back in range(WEEK - 1, 0, -1)]


def seed(cast: Cast) -> None:
    today = clock.today()
    for function, day in calls():
        with clock.stopped_at(gate_of(day) + timedelta(hours=2)):
            publish(run_of(ahead.result(function, day), cast.eor), cast.eor)
    # Today's goes the whole way, from files, so that its amounts lead back to receipts.
    case = invented_day(today)
    with clock.stopped_at(gate_of(today) - timedelta(hours=2)):
        file_day(cast, case)
    with clock.stopped_at(gate_of(today) + timedelta(hours=2)):
        _run_and_publish(today, cast.eor)
    with clock.stopped_at(gate_of(today) + timedelta(hours=9)):
        limits = schemas.LIMITS.frame(("IMP_TOT_SAL", period, -300_000, 70_000, "ELS") for period in (18, 19, 20))
        _send(cast.eor, today, Kind.LIMITS, to_csv(schemas.LIMITS, limits))
        _run_and_publish(today, cast.eor, "Caso inventado: baja la importación de El Salvador.", (18, 19, 20))


def refresh(cast: Cast) -> None:
    """Tomorrow takes files whatever the hour, unless a visitor has already run it."""
    day = clock.today() + timedelta(days=1)
    if Run.objects.filter(date=day).exists():
        return
    if not MarketDay.of(day).is_open:
        gate.reopen(day, datetime.combine(day, time(23, 59), MARKET_TIME), "Demostración", cast.eor)
    if not Submission.objects.filter(day=day).exists():
        file_day(cast, invented_day(day), not_declaring=[cast.agent.organisation.code])


def file_day(cast: Cast, case: DayCase, not_declaring: Collection[str] = ()) -> None:
    """Send a case as its participants would: two agents for themselves, and each OS/OM for the rest of its area."""
    direct = {user.organisation.code: user for user in (cast.agent, cast.buyer)}
    senders = [(user, [code]) for code, user in direct.items()]
    for area, operator in cast.operators.items():
        senders.append((operator, [agent.code for agent in AGENTS if agent.area == area and agent.code not in direct]))
        for kind, content in samples.operator_files(case, area).items():
            _send(operator, case.date, kind, content)
    _send(cast.eor, case.date, Kind.LIMITS, samples.operator_files(case, "")[Kind.LIMITS])
    for user, agents in senders:
        _send(user, case.date, Kind.OFFERS, samples.offers_file(case, agents))
        if declaring := [agent for agent in agents if agent not in not_declaring]:
            _send(user, case.date, Kind.DECLARATIONS, samples.declaration_file(case, declaring))


def _send(user: User, day: date, kind: Kind, content: bytes) -> None:
    submit(user, day, kind, content, f"inventado-{kind}-{user.organisation.code}-{day}.csv")


def _run_and_publish(day: date, user: User, reason: str = "", periods: Collection[int] = ()) -> None:
    run = start_run(day, user, reason, periods)
    run_waiting()
    publish(run, user)
