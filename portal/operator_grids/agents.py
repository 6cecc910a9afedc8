"""Which of an OS/OM's agents have filed for a day, and which do not match their counterparty."""

from dataclasses import dataclass
from datetime import date

from portal.registry.models import Agent
from portal.submissions import current_files
from portal.submissions.calc.matching import PARTIES, Match
from portal.submissions.models import Submission, SubmissionKind


@dataclass(frozen=True)
class AgentDay:
    agent: Agent
    declarations: Submission | None
    offers: Submission | None
    contracts: list[Match]

    @property
    def unmatched(self) -> list[Match]:
        return [pair for pair in self.contracts if pair.is_unmatched]

    @property
    def undeclared(self) -> list[Match]:
        """The contracts that it should declare and has not: the firm ones, and those that the other party has."""
        due = [pair for pair in self.contracts if pair.terms["type"] == "CF" or pair.is_unmatched]
        code = self.agent.agent
        return [pair for pair in due if any(pair.terms[p] == code and not getattr(pair, p) for p in PARTIES)]


def agents_on(day: date, area: str) -> tuple[list[AgentDay], list[Match]]:
    """The area's agents, those with something to mend first; and the contracts of theirs that do not match."""
    agents = list(Agent.objects.on(day).filter(area=area).order_by("agent"))
    matches = current_files.matches(day, [row.agent for row in agents])
    declared, offered = (
        current_files.files_by_agent(day, kind) for kind in (SubmissionKind.DECLARATIONS, SubmissionKind.OFFERS)
    )
    rows = [
        AgentDay(
            row,
            declared.get(row.agent),
            offered.get(row.agent),
            [pair for pair in matches if row.agent in (pair.terms["seller"], pair.terms["buyer"])],
        )
        for row in agents
    ]
    rows.sort(key=lambda row: not (row.unmatched or row.undeclared))
    return rows, [pair for pair in matches if pair.is_unmatched]
