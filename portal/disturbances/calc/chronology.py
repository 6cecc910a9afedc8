"""Every OS/OM's events in one order, with what changed since the first notice (annex B, B4)."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable
from datetime import datetime
from difflib import SequenceMatcher
from typing import NamedTuple

from portal.disturbances.calc.content import Content
from portal.disturbances.calc.sheets import EVENTS, Row
from portal.disturbances.calc.times import moment_of
from portal.tables.decode import folded

ADDED, CHANGED, REMOVED = "added", "changed", "removed"
_SENTENCE_END = re.compile(r"(?<=[.;:!?] )|(?<=\n)")


class ChronologyRow(NamedTuple):
    """One event of a report, with its time and its mark: added, changed or removed since the first notice, or none."""

    at: datetime
    row: Row
    mark: str = ""
    before: Row | None = None
    """For a changed event, the fields that differ, as the first notice had them."""


def chronology(content: Content, notice: Content | None = None) -> list[ChronologyRow]:
    """The report's events in time order, marked where they differ from the first notice, if that is given.

    An event that only the notice has is included, marked as removed. Events of the same millisecond keep the order of
    their rows.
    """
    entries = _entries(content)
    if notice is None:
        return entries
    left, pairs = dict(enumerate(_entries(notice))), {}
    for identity in _IDENTITIES:
        waiting = defaultdict(list)
        for k, entry in left.items():
            waiting[identity(entry)].append(k)
        for k, entry in enumerate(entries):
            if k not in pairs and (alike := waiting[identity(entry)]):
                pairs[k] = left.pop(alike.pop(0))
    marked = [_compared(entry, pairs.get(k)) for k, entry in enumerate(entries)]
    return sorted([*marked, *(entry._replace(mark=REMOVED) for entry in left.values())], key=lambda entry: entry.at)


def _entries(content: Content) -> list[ChronologyRow]:
    timed = [(moment_of(row["time"], content.began), row) for row in content.rows(EVENTS.name)]
    return sorted((ChronologyRow(at, row | {"time": at}) for at, row in timed), key=lambda entry: entry.at)


def _equipment(entry: ChronologyRow) -> str:
    return folded(entry.row["equipment"])


_IDENTITIES: tuple[Callable[[ChronologyRow], Hashable], ...] = (
    lambda entry: tuple(entry.row[name] for name in ("area", *EVENTS.fields)),
    lambda entry: (_equipment(entry), entry.row["protection"], entry.at),
    lambda entry: (_equipment(entry), entry.row["protection"], entry.row["area"]),
    lambda entry: (_equipment(entry), entry.at),
    lambda entry: (entry.row["equipment_id"] or _equipment(entry), entry.row["area"]),
)
"""The ways of matching an event with one of the first notice, the surest first."""


def _compared(entry: ChronologyRow, earlier: ChronologyRow | None) -> ChronologyRow:
    if earlier is None:
        return entry._replace(mark=ADDED)
    before = {name: earlier.row[name] for name in EVENTS.fields if earlier.row[name] != entry.row[name]}
    return entry._replace(mark=CHANGED, before=before) if before else entry


def marked_text(text: str, earlier: str) -> list[tuple[str, str]]:
    """Compare a section with its `earlier` wording, sentence by sentence.

    Returns the text in pieces, each with its mark: added, removed (for sentences that only `earlier` has) or none.
    """
    old, new = ([piece for piece in _SENTENCE_END.split(whole) if piece] for whole in (earlier, text))
    matcher = SequenceMatcher(None, [piece.strip() for piece in old], [piece.strip() for piece in new])
    pieces = []
    for operation, i, j, k, m in matcher.get_opcodes():
        if operation != "equal" and (gone := "".join(old[i:j]).strip()):
            pieces.append((f"{gone} ", REMOVED))
        if m > k:
            pieces.append(("".join(new[k:m]), "" if operation == "equal" else ADDED))
    return pieces
