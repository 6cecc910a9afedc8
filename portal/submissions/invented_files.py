"""Files an invented case as its participants would, without reading back what was just written.

Checking a day's 35 files takes several times as long as clearing it. These files are made from sound tables, so each is
stored with the rows that it was written from. `intake.submit` would give the same case, as a test shows.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from io import BytesIO
from typing import Any, NamedTuple

import pandas as pd
from django.db import transaction

from portal import clock
from portal.accounts.models import AuditEntry, User
from portal.days.models import MarketDay
from portal.demo.cast import USERNAMES, accounts
from portal.jobs.files import unsaved
from portal.jobs.models import StoredFile
from portal.market import AREAS
from portal.sample import AGENTS
from portal.submissions import samples
from portal.submissions.calc.declarations import declaration_tables
from portal.submissions.calc.matching import Declaration
from portal.submissions.calc.plausibility.bids import declared_blocks
from portal.submissions.calc.plausibility.doubts import Doubts, Known
from portal.submissions.calc.plausibility.summaries import account
from portal.submissions.intake import RECEIVED, declared_rows
from portal.submissions.models import GRID, Declared, Submission, SubmissionKind
from portal.tables.case import DayCase
from portal.tables.layouts.declaration_write import write_declaration_file
from portal.tables.write import to_csv


class InventedFile(NamedTuple):
    """A file that is ready to be sent. It names no day, so it can be sent for many."""

    sender: str
    """The user name of one of the demo's accounts."""
    kind: str
    content: bytes
    table: bytes | None
    rows: int
    summary: dict[str, Any]
    agents: Sequence[str] = ()
    declarations: Sequence[Declaration] = ()


def senders() -> list[tuple[str, list[str]]]:
    """Who bids for whom: two agents for themselves, and each OS/OM for the rest of its area."""
    direct = [code for code in USERNAMES if code in {agent.code for agent in AGENTS}]
    return [(USERNAMES[code], [code]) for code in direct] + [
        (_filer(area), [agent.code for agent in AGENTS if agent.area == area and agent.code not in direct])
        for area in AREAS
    ]


def _filer(area: str) -> str:
    return USERNAMES[f"OSOM-{area}" if area else "EOR"]


def files_of(
    case: DayCase, kinds: Collection[str] = tuple(SubmissionKind), not_declaring: Collection[str] = ()
) -> Iterator[InventedFile]:
    """The files of these kinds that make up a case. It needs no database, so another process may write them."""
    for kind in (kind for kind in GRID if kind in kinds):
        for area, rows in samples.rows_by_filer(case, kind).items():
            if area or len(rows):
                yield _table_file(_filer(area), kind, rows)
    for sender, agents in senders():
        if SubmissionKind.OFFERS in kinds:
            offers = samples.offers_of(case, agents)
            yield _table_file(sender, SubmissionKind.OFFERS, offers)._replace(agents=sorted(offers["agent"].unique()))
        if SubmissionKind.DECLARATIONS in kinds and (declaring := set(agents).difference(not_declaring)):
            yield _declaration_file(sender, samples.declarations_of(case, declaring))


class _Written:
    """A table with its CSV, equal to any other of the same text."""

    def __init__(self, kind: SubmissionKind, rows: pd.DataFrame) -> None:
        self.kind, self.rows, self.content = kind, rows, to_csv(samples.TABLES[kind], rows)

    def __hash__(self) -> int:
        return hash(self.content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Written) and self.content == other.content


@lru_cache(maxsize=64)
def _as_read(table: _Written) -> tuple[bytes, dict[str, Any]]:
    """A table's rows as a receipt stores them, and its summary. Most limits and outages are the same every day."""
    rows = table.rows.reset_index(drop=True)
    rows.to_parquet(stored := BytesIO(), index=False)
    return stored.getvalue(), _summary(table.kind, rows)


def _table_file(sender: str, kind: SubmissionKind, rows: pd.DataFrame) -> InventedFile:
    stored, summary = _as_read(table := _Written(kind, rows))
    return InventedFile(sender, kind, table.content, stored, len(rows), summary)


def _declaration_file(sender: str, declarations: list[Declaration]) -> InventedFile:
    content = write_declaration_file("table", *declaration_tables(declarations), form="csv")
    kind, agents = SubmissionKind.DECLARATIONS, sorted({declaration.agent for declaration in declarations})
    rows = sum(len(declaration.energies) for declaration in declarations)
    summary = _summary(kind, declared_blocks(declarations))
    return InventedFile(sender, kind, content, None, rows, summary, agents, declarations)


_NOTHING_KNOWN = Known()


def _summary(kind: str, rows: pd.DataFrame) -> dict[str, Any]:
    return account(kind, rows.assign(row=0), _NOTHING_KNOWN, Doubts(""))


def file_name(user: User, day: date, kind: str) -> str:
    return f"inventado-{kind}-{user.organisation.code}-{day}.csv"


def receive(day: date, files: Iterable[InventedFile]) -> list[int]:
    """Give each file an accepted receipt for the day, all in one short transaction. Returns their numbers."""
    users = accounts()
    sent = [(_receipt(day, file, users[file.sender]), file) for file in files]
    receipts = [receipt for receipt, _ in sent]
    with transaction.atomic():
        MarketDay.stored(day)
        StoredFile.objects.bulk_create(file for row in receipts for file in (row.original, row.table) if file)
        Submission.objects.bulk_create(receipts)
        Declared.objects.bulk_create(row for receipt, file in sent for row in declared_rows(receipt, file.declarations))
        AuditEntry.objects.bulk_create(map(_audit_entry, receipts))
    return [receipt.pk for receipt in receipts]


def _receipt(day: date, file: InventedFile, user: User) -> Submission:
    return Submission(
        day=day,
        kind=file.kind,
        organisation=user.organisation,
        user=user,
        received_at=clock.now(),
        state=Submission.State.ACCEPTED,
        original=unsaved(file.content, file_name(user, day, file.kind)),
        table=unsaved(file.table, f"{file.kind}.parquet") if file.table else None,
        rows=file.rows,
        summary=file.summary,
        agents=list(file.agents),
    )


def _audit_entry(receipt: Submission) -> AuditEntry:
    file = receipt.original
    text = RECEIVED.format(number=receipt.pk, day=receipt.day, name=file.name, digest=file.sha256)
    return AuditEntry(
        user=receipt.user, organisation=receipt.organisation, action="submission.accepted", description=text.as_json()
    )
