"""Which files count. Each organisation's last valid one does; an agent follows the later of its own and its OS/OM's."""

from collections.abc import Collection, Iterable
from datetime import date

from django.db.models import Q

from portal.registry.models import Contract
from portal.submissions.matching import Match, Statement, match
from portal.submissions.models import Declared, Kind, Submission, Submissions


def _last(day: date, kind: str) -> Submissions:
    valid = Submission.objects.filter(day=day, kind=kind, state=Submission.State.ACCEPTED).order_by("received_at", "pk")
    return valid.filter(pk__in=dict(valid.values_list("organisation_id", "pk")).values())


def last_files(day: date, kind: str) -> list[Submission]:
    """Each organisation's last valid file, oldest first."""
    return list(_last(day, kind).select_related("organisation", "table", "original").defer("problems", "warnings"))


def files_by_agent(day: date, kind: str) -> dict[str, Submission]:
    return {agent: file for file in last_files(day, kind) for agent in file.agents}


def as_statements(rows: Iterable[Declared]) -> list[Statement]:
    return [Statement(row.contract, row.party, row.terms, row.energies, row.blocks) for row in rows]


def matches(day: date, agents: Collection[str] | None = None) -> list[Match]:
    """Of every contract, or of those to which one of the agents is a party."""
    counting = {code: pk for pk, codes in _last(day, Kind.DECLARATIONS).values_list("pk", "agents") for code in codes}
    rows, contracts = Declared.objects.filter(submission__in=set(counting.values())), Contract.objects.on(day)
    if agents is not None:
        rows = rows.filter(Q(agent__in=agents) | Q(counterparty__in=agents))
        contracts = contracts.filter(Q(seller__in=agents) | Q(buyer__in=agents))
    registered = {contract.contract: contract.values for contract in contracts}
    counted = as_statements(row for row in rows if counting[row.agent] == row.submission_id)
    return match((statement for statement in counted if statement.holds_under(registered)), registered.values())
