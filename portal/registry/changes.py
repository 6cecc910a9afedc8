"""The only way in which a registry changes."""

from collections.abc import Iterable
from datetime import date, timedelta

import pandas as pd

from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.registry.models import Record
from portal.text import Text
from portal.web.locks import exclusively
from portal.web.schemas import records

DAY = timedelta(days=1)


def put(model: type[Record], rows: pd.DataFrame, first: date, last: date | None, user: User | None) -> None:
    """Make the rows, a table of the model's schema, hold from `first` to `last`. Other dates keep what they had."""
    new = [model(**row, valid_from=first, valid_to=last, recorded_by=user) for row in records(rows)]
    with exclusively("registry"):
        _clear(model, {row.key for row in new}, first, last, user)
        model.objects.bulk_create(new)
        text = Text("{table}: {count} rows recorded", "{table}: {count} filas registradas")
        audit(user, "registry.recorded", text.format(table=model.schema.title, count=len(new)))


def retire(model: type[Record], keys: Iterable[tuple[str, ...]], first: date, user: User | None) -> None:
    """From `first` on, the rows with these keys do not exist."""
    with exclusively("registry"):
        _clear(model, retired := set(keys), first, None, user)
        text = Text("{table}: {count} rows retired", "{table}: {count} filas dadas de baja")
        audit(user, "registry.retired", text.format(table=model.schema.title, count=len(retired)))


def _clear(model: type[Record], keys: set[tuple[str, ...]], first: date, last: date | None, user: User | None) -> None:
    old = [row for row in model.objects.between(first, last) if row.key in keys]
    kept = []
    for row in old:
        if row.valid_from < first:
            kept.append(model(**row.values, valid_from=row.valid_from, valid_to=first - DAY, recorded_by=user))
        if last and (row.valid_to or date.max) > last:
            kept.append(model(**row.values, valid_from=last + DAY, valid_to=row.valid_to, recorded_by=user))
    model.objects.filter(pk__in=[row.pk for row in old]).update(superseded_at=clock.now(), superseded_by=user)
    model.objects.bulk_create(kept)
