"""Today's files as their senders sent them, and an open day that waits for the demo's agent."""

from collections.abc import Collection, Iterable
from datetime import date, datetime, time, timedelta

from portal import clock
from portal.accounts.models import User
from portal.days import gate
from portal.days.models import MarketDay, Run, gate_of
from portal.demo.cast import Cast, accounts
from portal.market import MARKET_TIME
from portal.sample import invented_day
from portal.submissions import samples
from portal.submissions.intake import submit
from portal.submissions.invented_files import InventedFile, file_name, files_of, receive, senders
from portal.submissions.models import Submission, SubmissionKind
from portal.tables.case import DayCase
from portal.text import Text

ORDER = 5
STEP = Text("Declarations, offers and limits", "Declaraciones, ofertas y límites")


def seed(cast: Cast) -> None:
    today = clock.today()
    file_before_the_gate(today, files_of(invented_day(today, seasonal=True)))
    refresh(cast)


def refresh(cast: Cast) -> None:
    """Keep tomorrow open for files whatever the hour, unless a visitor has already run it."""
    day = clock.today() + timedelta(days=1)
    if Run.objects.filter(date=day).exists():
        return
    if MarketDay.of(day).closes_at < clock.now() + timedelta(hours=2):
        gate.reopen(day, datetime.combine(day, time(23, 59), MARKET_TIME), "Demostración", cast.eor)
    if not Submission.objects.filter(day=day).exists():
        receive(day, files_of(invented_day(day, seasonal=True), not_declaring=[cast.agent.organisation.code]))


def file_before_the_gate(day: date, files: Iterable[InventedFile]) -> list[int]:
    """File a past day two hours before its gate. Returns the receipts' numbers."""
    with clock.stopped_at(gate_of(day) - timedelta(hours=2)):
        return receive(day, files)


def file_day(cast: Cast, case: DayCase, not_declaring: Collection[str] = ()) -> None:
    """Send a case as its participants would, through every check that a user's file passes."""
    for area, operator in cast.operators.items():
        for kind, content in samples.operator_files(case, area).items():
            send(operator, case.date, kind, content)
    send(cast.eor, case.date, SubmissionKind.LIMITS, samples.operator_files(case, "")[SubmissionKind.LIMITS])
    users = accounts()
    for sender, agents in senders():
        send(user := users[sender], case.date, SubmissionKind.OFFERS, samples.offers_file(case, agents))
        if declaring := [agent for agent in agents if agent not in not_declaring]:
            send(user, case.date, SubmissionKind.DECLARATIONS, samples.declaration_file(case, declaring))


def send(user: User, day: date, kind: SubmissionKind, content: bytes) -> None:
    submit(user, day, kind, content, file_name(user, day, kind))
