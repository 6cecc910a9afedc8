"""Where a bundle's results and the repeated ones differ, figure by figure."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from portal.tables.faults import shown
from portal.tables.schema import Kind, Schema
from portal.text import Text

_NAMING = (Kind.PERIOD, Kind.MONTH, Kind.ID, Kind.CHOICE)
_NOTHING = Text("nothing", "nada")
_FIGURE = Text(
    "{place}: the bundle has {published}, and the repeat gives {repeated}.",
    "{place}: el paquete tiene {published} y la repetición da {repeated}.",
)
_EXTRA = Text("{place}: the repeat does not give this.", "{place}: la repetición no lo produce.")
_LACKING = Text("{place}: the bundle lacks this.", "{place}: falta en el paquete.")
_NOT_A_TABLE = Text("{place}: it is not a table as Istmo writes them.", "{place}: no es una tabla como las de Istmo.")

Row = dict[str, str]
Rows = dict[tuple[Any, ...], list[str]]


class Discrepancy(Text):
    """A sentence that names a figure which differs, with the table, column and rows that it is in.

    If a whole row is missing or added, `column` is blank.
    """

    table: str
    column: str
    span: str
    """Its period or month, if it has one."""
    published: Row
    repeated: Row

    @classmethod
    def of(cls, said: Text, table: str, column: str, published: Row, repeated: Row) -> "Discrepancy":
        found, row = cls(*said), repeated or published
        found.table, found.column, found.published, found.repeated = table, column, published, repeated
        found.span = row.get("period") or row.get("month") or ""
        return found


def extra(place: str) -> Text:
    """Says that the bundle has something which the repeat does not give."""
    return _EXTRA.format(place=place)


def lacking(place: str) -> Text:
    """Says that the repeat gives something which the bundle does not have."""
    return _LACKING.format(place=place)


def _figure(place: str, published: Any, repeated: Any) -> Text:
    said = [_NOTHING if value in (None, "") else shown(str(value)) for value in (published, repeated)]
    return _FIGURE.format(place=place, published=said[0], repeated=said[1])


def table_differences(file: str, schema: Schema, published: bytes, repeated: bytes, older: bool) -> Iterator[Text]:
    """Each cell or row in which a published table differs from its repeat.

    Rows are matched by their key, in any order. An `older` bundle may lack columns that were added since.
    """
    if published == repeated:
        return
    key = schema.key or tuple(column.name for column in schema.columns if column.kind in _NAMING)
    try:
        (theirs, their_rows), (ours, our_rows) = _parsed(published), _parsed(repeated)
    except (ValueError, csv.Error):
        yield _NOT_A_TABLE.format(place=file)
        return
    yield from (extra(f"{file}, {shown(name)}") for name in theirs if name not in ours)
    yield from (lacking(f"{file}, {name}") for name in ours if name not in theirs and not older)
    if older:
        key = tuple(name for name in key if name in theirs)
    if not set(key) <= set(theirs):
        return
    shared = [(name, theirs.index(name), place) for place, name in enumerate(ours) if name in theirs]
    given, found = _keyed(theirs, their_rows, key), _keyed(ours, our_rows, key)

    def named(row: tuple[Any, ...]) -> str:
        return ", ".join([file, *(f"{name} {shown(value)}" for name, value in zip(key, row, strict=False) if value)])

    for row in given | found:
        if given.get(row) == found.get(row) and theirs == ours:
            continue
        both = dict(zip(theirs, given.get(row, ()), strict=False)), dict(zip(ours, found.get(row, ()), strict=False))
        if row not in given or row not in found:
            yield Discrepancy.of(extra(named(row)) if row in given else lacking(named(row)), schema.name, "", *both)
            continue
        for name, there, here in shared:
            if given[row][there] != found[row][here]:
                said = _figure(f"{named(row)}, {name}", given[row][there], found[row][here])
                yield Discrepancy.of(said, schema.name, name, *both)


def rows_of(content: bytes) -> list[Row]:
    header, rows = _parsed(content)
    return [dict(zip(header, row, strict=True)) for row in rows]


def _parsed(content: bytes) -> tuple[list[str], list[list[str]]]:
    """A CSV file's header and rows as plain text, since the tolerant reader of cases would round away a difference."""
    header, *rows = filter(None, csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
    if len(set(header)) < len(header) or any(len(row) != len(header) for row in rows):
        raise ValueError
    return header, rows


def _keyed(header: Sequence[str], rows: Sequence[list[str]], key: Sequence[str]) -> Rows:
    """The rows by their key. Repeats of a key are numbered, so that a row given twice is a difference."""
    places, turns, keyed = [header.index(name) for name in key], Counter[tuple[str, ...]](), {}
    for row in rows:
        turns[named := tuple(row[place] for place in places)] += 1
        keyed[*named, turns[named]] = row
    return keyed


def value_differences(place: str, published: Any, repeated: Any, older: bool = False) -> Iterator[Text]:
    """Where two JSON values differ, at any depth. An `older` bundle may lack keys that were added since."""
    if isinstance(published, list) and isinstance(repeated, list):
        published, repeated = dict(enumerate(published, 1)), dict(enumerate(repeated, 1))
        yield from (lacking(f"{place}, {turn}") for turn in repeated if older and turn not in published)
    if isinstance(published, dict) and isinstance(repeated, dict):
        for key in published | repeated:
            if key in published or not older:
                yield from value_differences(f"{place}, {shown(key)}", published.get(key), repeated.get(key), older)
    elif published != repeated:
        yield _figure(place, published, repeated)


def record_differences(file: str, published: dict[str, Any], repeated: dict[str, Any], older: bool) -> Iterator[Text]:
    """The figures in which a published `run.json` differs from its repeat.

    They are named as the columns of a table `run`, with a row for each month, so that a correction can list them.
    """
    entries: list[tuple[str, Any, Any]] = [(file, published, repeated)]
    then, now = published.get("months"), repeated.get("months")
    if now and isinstance(then, list) and len(then) == len(now) and all(isinstance(month, dict) for month in then):
        entries = [(file, published | {"months": None}, repeated | {"months": None})]
        entries += [(f"{file}, months, {turn}", *pair) for turn, pair in enumerate(zip(then, now, strict=True), 1)]
    for place, theirs, ours in entries:
        for key in theirs if older else theirs | ours:
            for said in value_differences(f"{place}, {shown(key)}", theirs.get(key), ours.get(key), older):
                yield Discrepancy.of(said, "run", key, {}, {"month": ours.get("month", "")})
