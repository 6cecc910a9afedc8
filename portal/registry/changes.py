"""The only way in which a registry changes. Who may ask for a change is decided in `edits`."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

import pandas as pd

from portal import clock
from portal.accounts.audit import audit, clauses
from portal.accounts.models import User
from portal.problems import Refused, refuse_if_any
from portal.registry import firm, integrity, organisations
from portal.registry.batch import Batch, grouped
from portal.registry.calc.spans import Span, uncovered
from portal.registry.models import Agent, Contract, Record, Right
from portal.text import Text
from portal.web.locks import exclusively

LOCK = "registry"
_OWN_CHECKS = {Agent: organisations.check_agents, Right: firm.check_rights, Contract: firm.check_contracts}

_RECORDED = Text(
    "{table}: {codes} recorded from {day:%d/%m/%Y}.", "{table}: se registró {codes} desde el {day:%d/%m/%Y}."
)
_RETIRED = Text(
    "{table}: {codes} retired from {day:%d/%m/%Y}.", "{table}: se dio de baja {codes} desde el {day:%d/%m/%Y}."
)
_IN_USE = Text(
    "Other rows still need it on {day:%d/%m/%Y} or later. Retire or change these first. {rows}.",
    "Otras filas aún lo necesitan el {day:%d/%m/%Y} o después. Antes, delas de baja o modifíquelas. {rows}.",
)
_AND_MORE = Text("{some} and {count} more", "{some} y {count} más")


class RowCounts(NamedTuple):
    """How many of the rows given were new, changed a stored row, or were already in the registry."""

    added: int
    changed: int
    unchanged: int


def put(model: type[Record], rows: pd.DataFrame, first: date | None, last: date | None, user: User | None) -> RowCounts:
    """Make the rows, a table of the model's schema, hold from `first` to `last`. Other dates keep what they had.

    Rows may bring their own dates, in columns `valid_from` and `valid_to`. Raises `BadInput`, and then changes nothing.
    """
    return put_batch(Batch(model, rows, first, last), user)


def put_batch(batch: Batch, user: User | None) -> RowCounts:
    """Check a batch and store it, as `put` does."""
    with exclusively(LOCK):
        integrity.check_rows(batch)
        added, changed = _write(batch, user)
        if check := _OWN_CHECKS.get(batch.model):
            check(batch)
        refuse_if_any(batch.problems())
        if batch.model is Agent:
            organisations.follow(batch.codes("agent"))
        if news := added + changed:
            day = min(row.valid_from for row in news)
            audit(
                user, "registry.recorded", _RECORDED.format(table=batch.model.schema.title, codes=listed(news), day=day)
            )
    return RowCounts(len(added), len(changed), len(batch.rows) - len(news))


def retire(model: type[Record], keys: Iterable[tuple[str, ...]], first: date, user: User | None) -> None:
    """From `first` on, the rows with these keys do not exist. Raises `Refused` while other rows name them."""
    retired = set(keys)
    with exclusively(LOCK):
        near = model.objects.between(first, None).having(model.schema.key[0], {key[0] for key in retired})
        if not (old := [row for row in near if row.key in retired]):
            return
        if needing := integrity.dependants(model, {row.code for row in old}, first):
            raise Refused(_IN_USE.format(day=first, rows=_by_registry(needing)))
        _replace(model, old, [piece for row in old for piece in _pieces(row, [(first, date.max)])], user)
        audit(user, "registry.retired", _RETIRED.format(table=model.schema.title, codes=listed(old), day=first))


def differs(row: Record, versions: Iterable[Record], *, before: date) -> bool:
    """Whether storing the row would change any day before the one given."""
    return bool(_pieces(row, [(before, date.max), *(other.span for other in versions if other.values == row.values)]))


def listed(rows: Sequence[Record], most: int = 8) -> Text:
    codes = list(dict.fromkeys(row.code for row in rows))
    some = ", ".join(codes[:most])
    return _AND_MORE.format(some=some, count=len(codes) - most) if len(codes) > most else Text(some, some)


def _by_registry(rows: Sequence[Record]) -> Text:
    line = Text("{table}: {codes}", "{table}: {codes}")
    parts = [line.format(table=model.schema.title, codes=listed(own)) for model, own in grouped(rows, type).items()]
    return clauses(parts)


def _write(batch: Batch, user: User | None) -> tuple[list[Record], list[Record]]:
    """Store what differs from the registry, and nothing else. Returns the batch's new rows, and its changed ones."""
    model, identity = batch.model, attrgetter("identity")
    codes = set().union(*map(batch.codes, model.schema.key))
    stored = grouped(model.objects.current().having(model.schema.key[0], codes), identity)
    added: list[Record] = []
    changed: list[Record] = []
    old, new = [], []
    for key, rows in grouped(batch.rows, identity).items():
        versions = stored.get(key, [])
        agreeing, written = grouped(versions, _content), []
        for row in rows:
            if pieces := _pieces(row, [version.span for version in agreeing.get(_content(row), ())]):
                (changed if versions else added).append(row)
                written += pieces
        spans = sorted(row.span for row in written)
        for version in versions if spans else ():
            if uncovered(version.span, spans) != [version.span]:
                old.append(version)
                new += _pieces(version, spans)
        new += written
    _replace(model, old, new, user)
    return added, changed


def _content(row: Record) -> tuple[object, ...]:
    return tuple(row.values.values())


def _pieces(row: Record, without: Iterable[Span]) -> list[Record]:
    """Unsaved copies of a row, one for each range of its days that lies outside the spans in `without`."""
    return [
        type(row)(**row.values, valid_from=first, valid_to=None if last == date.max else last)
        for first, last in uncovered(row.span, without)
    ]


def _replace(model: type[Record], old: Sequence[Record], new: Sequence[Record], user: User | None) -> None:
    now, ids = clock.now(), [row.pk for row in old]
    for start in range(0, len(ids), 900):
        model.objects.filter(pk__in=ids[start : start + 900]).update(superseded_at=now, superseded_by=user)
    for row in new:
        row.recorded_at, row.recorded_by = now, user
    model.objects.bulk_create(new, batch_size=2000)
