"""Today's files as their senders sent them, and an open day that waits for the demo's agent."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta

from portal import clock
from portal.accounts.models import User
from portal.days import gate
from portal.days.models import MarketDay, Run, gate_of
from portal.demo.cast import Cast
from portal.market import MARKET_TIME
from portal.sample import AGENTS, invented_day
from portal.submissions import samples
from portal.submissions.intake import submit
from portal.submissions.models import Submission, SubmissionKind
from portal.tables.case import DayCase
from portal.text import Text

ORDER = 5
STEP = Text("Declarations, offers and limits", "Declaraciones, ofertas y límites")


def seed(cast: Cast) -> None:
    today = clock.today()
    with clock.stopped_at(gate_of(today) - timedelta(hours=2)):
        file_day(cast, invented_day(today))
    refresh(cast)


def refresh(cast: Cast) -> None:
    """Keep tomorrow open for files whatever the hour, unless a visitor has already run it."""
    day = clock.today() + timedelta(days=1)
    if Run.objects.filter(date=day).exists():
        return
    if MarketDay.of(day).closes_at < clock.now() + timedelta(hours=2):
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
            send(operator, case.date, kind, content)
    send(cast.eor, case.date, SubmissionKind.LIMITS, samples.operator_files(case, "")[SubmissionKind.LIMITS])
    for user, agents in senders:
        send(user, case.date, SubmissionKind.OFFERS, samples.offers_file(case, agents))
        if declaring := [agent for agent in agents if agent not in not_declaring]:
            send(user, case.date, SubmissionKind.DECLARATIONS, samples.declaration_file(case, declaring))


def send(user: User, day: date, kind: SubmissionKind, content: bytes) -> None:
    submit(user, day, kind, content, f"inventado-{kind}-{user.organisation.code}-{day}.csv")
