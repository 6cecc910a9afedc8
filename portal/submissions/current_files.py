"""Decides which of a day's files count, that is, go into the clearing.

Of each kind, an organisation's last valid file counts. For an agent, that is the later of its own and its OS/OM's. A
declaration that was typed in is not a whole file: it changes one contract of one agent, on top of what counted. What a
standing order files comes before everything that was sent for the day itself, whenever that was.
"""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Case, Q, When

from portal.accounts.models import Role, User
from portal.registry.models import Contract
from portal.submissions.calc.matching import Declaration, Match, match
from portal.submissions.models import Declared, Submission, SubmissionKind
from portal.submissions.other_days import was_sent_for_its_days

_IN_TURN = (Case(When(order=None, then=1), default=0), "received_at", "pk")


class SentFile(NamedTuple):
    """The few fields of a submission that decide whether it counts."""

    pk: int
    organisation: int
    agents: list[str]
    contract: str


def standing(day: date, kind: str, before: Submission | None = None) -> list[SentFile]:
    """Each organisation's last valid file and what it has typed since, oldest first; now, or just before a receipt."""
    valid = Submission.objects.filter(day=day, kind=kind, state=Submission.State.ACCEPTED).order_by(*_IN_TURN)
    if before:
        valid = valid.filter(pk__lt=before.pk)
    files = [SentFile(*row) for row in valid.values_list("pk", "organisation_id", "agents", "contract")]
    last_whole = {file.organisation: turn for turn, file in enumerate(files) if not file.contract}
    return [file for turn, file in enumerate(files) if turn >= last_whole.get(file.organisation, 0)]


def sources(files: Iterable[SentFile]) -> dict[str, dict[str, SentFile]]:
    """For each agent, the submissions that count: its file under the key "", and each typed one under its contract."""
    found: dict[str, dict[str, SentFile]] = {}
    for file in files:
        for agent in file.agents:
            found[agent] = (found.get(agent, {}) if file.contract else {}) | {file.contract: file}
    return found


def last_files(day: date, kind: str) -> list[Submission]:
    """Each organisation's last valid file and what it has typed since, oldest first."""
    files = Submission.objects.filter(pk__in=[file.pk for file in standing(day, kind)]).order_by(*_IN_TURN)
    return list(files.select_related("organisation", "table", "original").defer("problems", "warnings"))


def files_by_agent(day: date, kind: str) -> dict[str, Submission]:
    """For each agent, the latest submission that speaks for it."""
    return {agent: file for file in last_files(day, kind) for agent in file.agents}


def counted_files(day: date, kind: str) -> set[int]:
    """The receipts of declarations or offers that still speak for some agent."""
    return {file.pk for own in sources(standing(day, kind)).values() for file in own.values()}


def counted_for(day: date, kind: str, user: User) -> list[int]:
    """The receipts that a user's next file would replace: those that speak for an agent, or an operator's own."""
    files = standing(day, kind)
    if user.role == Role.AGENT:
        return [file.pk for file in sources(files).get(user.organisation.code, {}).values()]
    return [file.pk for file in files if file.organisation == user.organisation.pk]


def version(day: date, kind: str, user: User) -> str:
    """A token that changes whenever `counted_for` does. A grid sends it back, to prove that it is not out of date."""
    return "-".join(map(str, counted_for(day, kind, user)))


def failed_correction(day: date, kind: str, user: User) -> Submission | None:
    """The organisation's last file that had errors or came late, unless it has since sent one that takes its place."""
    sent = Submission.objects.filter(day=day, kind=kind, organisation=user.organisation)
    sent = sent.order_by("-received_at", "-pk")
    mended: set[str] = set()
    repeated = False
    for pk, state, contract, order in sent.values_list("pk", "state", "contract", "order"):
        if state != Submission.State.ACCEPTED:
            is_replaced = mended & {"", contract} or (order and repeated)
            if not is_replaced and not was_sent_for_its_days(failed := sent.get(pk=pk)):
                return failed
        elif order:
            repeated = True
        else:
            mended.add(contract)
    return None


def as_declarations(rows: Iterable[Declared]) -> list[Declaration]:
    return [Declaration(row.contract, row.party, row.terms, row.energies, row.blocks) for row in rows]


def declared(files: Iterable[SentFile], agents: Collection[str] | None = None) -> list[Declared]:
    """What counts among these declarations: of every contract, or of those to which one of the agents is a party."""
    counting = sources(files)
    rows = Declared.objects.filter(submission__in={file.pk for own in counting.values() for file in own.values()})
    if agents is not None:
        rows = rows.filter(Q(agent__in=agents) | Q(counterparty__in=agents))

    def counts(row: Declared) -> bool:
        own = counting[row.agent]
        file = own.get(row.contract) or own.get("")
        return file is not None and file.pk == row.submission_id

    return list(filter(counts, rows))


def counted_declarations(
    day: date, agents: Collection[str] | None = None, before: Submission | None = None
) -> list[Declaration]:
    """The declarations that count for these agents, or for all; now, or just `before` a receipt."""
    rows = declared(standing(day, SubmissionKind.DECLARATIONS, before), agents)
    return as_declarations(row for row in rows if agents is None or row.agent in agents)


def matches(day: date, agents: Collection[str] | None = None) -> list[Match]:
    """Each contract's two declarations side by side: for all contracts, or only those of some agents."""
    contracts = Contract.objects.on(day)
    if agents is not None:
        contracts = contracts.filter(Q(seller__in=agents) | Q(buyer__in=agents))
    registered = {contract.contract: contract.values for contract in contracts}
    counted = as_declarations(declared(standing(day, SubmissionKind.DECLARATIONS), agents))
    return match((declaration for declaration in counted if declaration.holds_under(registered)), registered.values())
