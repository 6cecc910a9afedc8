"""What has arrived for a day from whom, and what is missing."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from portal.accounts.models import Organisation, Role
from portal.submissions import current_files
from portal.submissions.calc.matching import PARTIES, Match
from portal.submissions.models import BIDS, GRID, Submission, SubmissionKind


@dataclass
class Sender:
    """One organisation's files for a day, and those that it still owes."""

    organisation: Organisation
    files: dict[str, Submission | None] = field(default_factory=dict)
    """For each kind that is expected of it, or that it may send, the file that counts."""
    missing: list[SubmissionKind] = field(default_factory=list)


@dataclass(frozen=True)
class Arrivals:
    """The state of a day's reception: each sender's files, and how each contract's two declarations compare."""

    operators: list[Sender]
    agents: list[Sender]
    """The agents that sent something, or that have a contract."""
    matches: list[Match]

    @property
    def senders(self) -> list[Sender]:
        return [*self.operators, *self.agents]


def arrivals(day: date) -> Arrivals:
    """Who has sent what for a day, and who still owes a file.

    An OS/OM owes its national schedule and its limits. An agent owes a declaration if it has a firm contract, or one on
    which the parties do not yet agree.
    """
    matches = current_files.matches(day)
    files: dict[str, dict[str, Submission]] = defaultdict(dict)
    for kind in GRID:
        for file in current_files.last_files(day, kind):
            files[file.organisation.code][kind] = file
    for kind in BIDS:
        for agent, file in current_files.files_by_agent(day, kind).items():
            files[agent][kind] = file
    owing = {m.terms[party] for m in matches if m.terms["type"] == "CF" or m.is_unmatched for party in PARTIES}
    parties = {m.terms[party] for m in matches for party in PARTIES}

    operators, agents = [], []
    for organisation in Organisation.objects.exclude(role=Role.CRIE):
        code, role = organisation.code, organisation.role
        owed = (
            [SubmissionKind.NATIONAL, SubmissionKind.LIMITS]
            if role == Role.OSOM
            else [SubmissionKind.DECLARATIONS] * (code in owing)
        )
        own = files.get(code, {})
        shown = {str(kind): own.get(kind) for kind in (BIDS if role == Role.AGENT else GRID)}
        sender = Sender(organisation, shown, [kind for kind in owed if kind not in own])
        if role != Role.AGENT:
            operators.append(sender)
        elif own or code in parties:
            agents.append(sender)
    return Arrivals(operators, agents, matches)
