"""Puts an accepted file beside the registries and its sender's earlier files, for its receipt's flags and summary."""

from collections.abc import Callable, Collection, Sequence
from datetime import date, timedelta

import pandas as pd

from portal.registry import models as registry
from portal.submissions import counting
from portal.submissions.matching import Statement
from portal.submissions.models import BIDS, Kind, Submission
from portal.submissions.plausibility import bids, national, network
from portal.submissions.plausibility.accounts import account
from portal.submissions.plausibility.doubts import Doubts, Known
from portal.submissions.scope import Scope
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.reading import recording

RECENT = timedelta(days=7)

_QUESTIONS: dict[str, Callable[[pd.DataFrame, Known, Doubts], None]] = {
    Kind.DECLARATIONS: bids.question_declarations,
    Kind.OFFERS: bids.question_offers,
    Kind.NATIONAL: national.question,
    Kind.OUTAGES: network.question_outages,
    Kind.LIMITS: network.question_limits,
}


def question_table(receipt: Submission, frame: pd.DataFrame, scope: Scope) -> None:
    """`frame` is as it was read, with the file's rows for its index."""
    doubts = Doubts(receipt.original.name, frame.attrs.get("headers"))
    rows = frame.assign(row=frame.index).reset_index(drop=True)
    rows.attrs = {}
    _question(receipt, rows, _known(receipt, rows, scope), doubts)


def question_statements(receipt: Submission, statements: Sequence[Statement], content: bytes, scope: Scope) -> None:
    """Statements have no rows, so a doubtful file is read again to place its flags."""
    rows, name = bids.declared_blocks(statements), receipt.original.name
    known = _known(receipt, rows, scope)
    _question(receipt, rows.assign(row=0), known, Doubts(name))
    if receipt.flags and len(rows):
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
    receipt.summary = account(receipt.kind, rows, known.previous, doubts)
    receipt.flags = [flag.as_json() for flag in doubts.flags]


def _known(receipt: Submission, rows: pd.DataFrame, scope: Scope) -> Known:
    day, kind = receipt.day, receipt.kind
    sent = Submission.objects.filter(organisation=receipt.organisation, kind=kind, state=Submission.State.ACCEPTED)
    recent = sent.filter(day__range=(day - RECENT, day)).order_by("-day", "-received_at", "-pk")
    earlier = list(recent.select_related("table").defer("problems", "warnings", "summary"))
    previous = next((file for file in earlier if file.day == day), None)
    if kind in BIDS:
        # A bid replaces whatever counted for its agents, whoever sent that.
        dropped = [agent for agent, file in counting.files_by_agent(day, kind).items() if file == previous]
        replaced = _standing_bids(day, kind, {*receipt.agents, *dropped})
        others = _standing_bids(day, Kind.OFFERS if kind == Kind.DECLARATIONS else Kind.DECLARATIONS, receipt.agents)
    else:
        replaced, others = previous.frame() if previous else None, _other_schedules(receipt)
    # A slip is no measure for its own correction, and an empty file is no measure for anything.
    usual = next((file for file in earlier if file.rows and not file.is_doubtful), None)
    guarantees = registry.Guarantee.objects.on(day).frame() if kind in BIDS else ()
    lines = registry.Line.objects.on(day)
    if kind in BIDS and len(nodes := list(rows["node"].unique())) < 400:
        lines = lines.filter(from_node__in=nodes) | lines.filter(to_node__in=nodes)
    return Known(
        nodes=scope.nodes if len(scope.nodes) or kind in BIDS else registry.Node.objects.on(day).frame(),
        lines=scope.lines if len(scope.lines) else lines.frame(),
        rights=scope.rights,
        guarantees=guarantees if isinstance(guarantees, pd.DataFrame) and len(guarantees) else None,
        area=scope.area,
        previous=replaced,
        usual=table_of(usual) if usual else None,
        others=others,
    )


def table_of(file: Submission) -> pd.DataFrame:
    """An accepted file's rows. A declaration's are blocks."""
    if file.kind == Kind.DECLARATIONS:
        return bids.declared_blocks(counting.as_statements(file.declared.all()))
    return file.frame()


def _standing_bids(day: date, kind: str, agents: Collection[str]) -> pd.DataFrame | None:
    files = counting.files_by_agent(day, kind)
    parts = [
        (table := table_of(file))[table["agent"].isin([agent for agent in agents if files.get(agent) == file])]
        for file in {files[agent] for agent in agents if agent in files}
    ]
    return pd.concat(parts, ignore_index=True) if parts else None


def _other_schedules(receipt: Submission) -> pd.DataFrame | None:
    if receipt.kind != Kind.NATIONAL or receipt.user.area:
        return None
    files = [f for f in counting.last_files(receipt.day, Kind.NATIONAL) if f.organisation != receipt.organisation]
    return pd.concat([file.frame() for file in files], ignore_index=True) if files else None
