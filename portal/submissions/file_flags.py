"""Gives an accepted file its flags and summary, by comparing it with the registries and its sender's earlier files."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from portal.registry import models as registry
from portal.submissions import current_files, guarantees
from portal.submissions.calc.matching import Declaration
from portal.submissions.calc.plausibility import bids, national, network
from portal.submissions.calc.plausibility.doubts import Doubts, Known
from portal.submissions.calc.plausibility.summaries import account
from portal.submissions.calc.scope import Scope
from portal.submissions.models import BIDS, Submission, SubmissionKind
from portal.tables.day import OFFERS
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.read_log import recording

RECENT = timedelta(days=7)
_NODES_IN_A_QUERY = 400

_QUESTIONS: dict[str, Callable[[pd.DataFrame, Known, Doubts], None]] = {
    SubmissionKind.DECLARATIONS: bids.question_declarations,
    SubmissionKind.OFFERS: bids.question_offers,
    SubmissionKind.NATIONAL: national.question,
    SubmissionKind.OUTAGES: network.question_outages,
    SubmissionKind.LIMITS: network.question_limits,
}


def question_table(receipt: Submission, frame: pd.DataFrame, scope: Scope) -> None:
    """Set the flags and summary on the receipt of a table. `frame` is as read, with the file's rows for its index."""
    doubts = Doubts(receipt.original.name, frame.attrs.get("headers"))
    rows = frame.assign(row=frame.index).reset_index(drop=True)
    rows.attrs = {}
    _question(receipt, rows, _known(receipt, rows, scope), doubts)


def question_declarations(
    receipt: Submission, declarations: Sequence[Declaration], content: bytes, scope: Scope
) -> None:
    """Set the flags and summary on the receipt of a file of declarations.

    A `Declaration` does not know its row, so a doubtful file is read again to place its flags.
    """
    rows, name = bids.declared_blocks(declarations), receipt.original.name
    known = _known(receipt, rows, scope)
    _question(receipt, rows.assign(row=0), known, Doubts(name))
    if receipt.flags and len(rows) and not receipt.contract:
        with recording(alone=True):
            entries = read_declaration_file(content, name).entries
        names = ["contract", "period", "injection_point", "withdrawal_point"]
        places = {}
        for row, code, period, *points in entries[names].itertuples():
            places[code or "NF-" + "-".join(points), period] = row
            if not code:
                places.setdefault(("", period), row)
        pairs = zip(rows["offer"], rows["period"], strict=True)
        rows["row"] = [places.get((code, period)) or places.get(("", period), 0) for code, period in pairs]
        _question(receipt, rows, known, Doubts(name, entries.attrs.get("headers")))


def _question(receipt: Submission, rows: pd.DataFrame, known: Known, doubts: Doubts) -> None:
    _QUESTIONS[receipt.kind](rows, known, doubts)
    receipt.summary = account(receipt.kind, rows, known, doubts)
    receipt.flags = [flag.as_json() for flag in doubts.flags]


def _known(receipt: Submission, rows: pd.DataFrame, scope: Scope) -> Known:
    day, lines = receipt.day, registry.Line.objects.on(receipt.day)
    sent = Submission.objects.filter(organisation=receipt.organisation, kind=receipt.kind, contract="")
    recent = sent.filter(state=Submission.State.ACCEPTED, day__range=(day - RECENT, day))
    earlier = list(recent.order_by("-day", "-received_at", "-pk").defer("problems", "warnings", "summary"))
    previous = next((file for file in earlier if file.day == day), None)
    # A slip is no measure for its own correction, and an empty file is no measure for anything.
    usual = next((_table_of(file) for file in earlier if file.rows and not file.is_doubtful), None)
    if receipt.kind in BIDS:
        if len(nodes := list(rows["node"].unique())) < _NODES_IN_A_QUERY:
            lines = lines.filter(from_node__in=nodes) | lines.filter(to_node__in=nodes)
        return _known_of_bids(receipt, Known(lines=lines.frame(), rights=scope.rights, usual=usual), previous)
    return Known(
        nodes=scope.nodes if len(scope.nodes) else registry.Node.objects.on(day).frame(),
        lines=scope.lines if len(scope.lines) else lines.frame(),
        area=scope.area,
        previous=previous.frame() if previous else None,
        usual=usual,
        others=_other_schedules(receipt),
    )


def _known_of_bids(receipt: Submission, known: Known, previous: Submission | None) -> Known:
    """What a file of declarations or offers is compared with.

    A file replaces whatever counted for its agents, whoever sent that. What is typed replaces one contract.
    """
    day, agents, usual = receipt.day, set(receipt.agents), known.usual
    if previous and not receipt.contract:
        agents |= {agent for agent, file in current_files.files_by_agent(day, receipt.kind).items() if file == previous}
    declared = bids.declared_blocks(current_files.counted_declarations(day, agents))
    offered = standing_offers(day, agents)
    replaced, others = (declared, offered) if receipt.kind == SubmissionKind.DECLARATIONS else (offered, declared)
    if receipt.contract:
        typed = declared["offer"] == receipt.contract
        replaced, others = declared[typed], pd.concat([declared[~typed], offered], ignore_index=True)
        usual = None if usual is None else usual[usual["offer"] == receipt.contract]
    return replace(
        known,
        guarantees=guarantees.usable(day, guarantees.sums(day, agents)),
        previous=replaced if len(replaced) else None,
        usual=usual,
        others=others,
        is_typed=bool(receipt.contract),
    )


def _table_of(file: Submission) -> pd.DataFrame:
    if file.kind == SubmissionKind.DECLARATIONS:
        return bids.declared_blocks(current_files.as_declarations(file.declared.all()))
    return file.frame()


def standing_offers(day: date, agents: Collection[str]) -> pd.DataFrame:
    """These agents' blocks, from the files of offers that count."""
    files = current_files.files_by_agent(day, SubmissionKind.OFFERS)
    parts = [
        (table := file.frame())[table["agent"].isin([agent for agent in agents if files.get(agent) == file])]
        for file in {files[agent] for agent in agents if agent in files}
    ]
    return pd.concat([OFFERS.frame(), *parts], ignore_index=True)


def _other_schedules(receipt: Submission) -> pd.DataFrame | None:
    if receipt.kind != SubmissionKind.NATIONAL or receipt.user.area:
        return None
    files = [
        f
        for f in current_files.last_files(receipt.day, SubmissionKind.NATIONAL)
        if f.organisation != receipt.organisation
    ]
    return pd.concat([file.frame() for file in files], ignore_index=True) if files else None
