"""Computes a day's deviations as a draft, and posts the draft to the ledger."""

from collections.abc import Mapping
from datetime import date

import pandas as pd
from django.db import transaction

from auctions.dispatch_2002.models import Dispatch
from portal import clock
from portal.accounts.audit import audit
from portal.accounts.models import User
from portal.days.models import Run
from portal.filings.parties import organisations_of
from portal.notices.delivery import notify
from portal.problems import BadInput, Refused, refuse_if_any
from portal.steps.step import File
from portal.tables import bounds
from portal.tables.read import read_sound_rows, read_table
from portal.tables.write import to_csv
from portal.text import Text
from settlement.deviations import sources
from settlement.deviations.calc import tables
from settlement.deviations.calc.day import settle
from settlement.deviations.models import TITLE, DeviationDay
from settlement.ledger.calc.entries import EOR_FEES, Account, Entry
from settlement.ledger.dues import Due
from settlement.ledger.posting import books

_NOT_OVER = Text("The day has not ended.", "El día no ha terminado.")
_NO_FEE = Text(
    "The day has a 2002 dispatch: give the operator's fee, even if it is zero.",
    "El día tiene un despacho de 2002: indique el cargo por operación, aunque sea cero.",
)
_NEEDLESS_FEE = Text(
    "The operator's fee applies only to a 2002 dispatch, and the day has none. Leave it blank.",
    "El cargo por operación solo se aplica a un despacho de 2002, y el día no lo tiene. Déjelo vacío.",
)
_STALE = Text(
    "Readings, ties or the day's run have changed since this draft. Settle the day again.",
    "Las lecturas, las interconexiones o el despacho cambiaron después de este borrador. Concilie el día de nuevo.",
)
_POSTED = Text("{title}, version {version}", "{title}, versión {version}")


def draft(*, user: User, day: date, fee_cents: int | None = None, **uploaded: File | None) -> DeviationDay:
    """Compute the deviations of a day that has ended, for EOR to review.

    `uploaded` has the files by their tables' names.
    """
    given, problems = {}, []
    for schema in tables.INPUTS:
        if file := uploaded.get(schema.name):
            bounds.require_within(len(file[1]), bounds.FORM_BYTES, bounds.BYTES_UNIT, file[0])
            given[schema.name], found = read_sound_rows(schema, file[1], file[0])
            bounds.require_within(len(given[schema.name]), bounds.FORM_ROWS // 24, bounds.ROWS_UNIT, file[0])
            problems += found
    refuse_if_any(problems)
    if day >= clock.today():
        raise Refused(_NOT_OVER)
    is_of_2002 = isinstance(sources.published_for(day), Dispatch)
    if fee_cents is None if is_of_2002 else fee_cents:
        raise Refused(_NO_FEE if is_of_2002 else _NEEDLESS_FEE)
    return _draft(day, given, fee_cents or 0, user)


def draft_again(earlier: DeviationDay, *, user: User) -> DeviationDay:
    """A new draft with an earlier version's files and fee, and the readings and schedule as they now stand."""
    if earlier.dispatch is None and isinstance(sources.published_for(earlier.day), Dispatch):
        raise Refused(_NO_FEE)
    return _draft(earlier.day, _given(earlier), earlier.fee_cents, user)


def _draft(day: date, given: Mapping[str, pd.DataFrame], fee_cents: int, user: User) -> DeviationDay:
    source = sources.published_for(day)
    results = _results(day, source, given, fee_cents)
    origin = {"run": source} if isinstance(source, Run) else {"dispatch": source}
    with transaction.atomic():
        made = DeviationDay.objects.create(day=day, fee_cents=fee_cents, created_by=user, **origin)
        made.keep("inputs", {f"{s.name}.csv": to_csv(s, given[s.name]) for s in tables.INPUTS if s.name in given})
        made.keep("results", results)
    return made


def _given(settled: DeviationDay) -> dict[str, pd.DataFrame]:
    files = settled.files("inputs")
    return {s.name: read_table(s, files[name], name) for s in tables.INPUTS if (name := f"{s.name}.csv") in files}


def _results(
    day: date, source: Dispatch | Run | None, given: Mapping[str, pd.DataFrame], fee_cents: int
) -> dict[str, bytes]:
    results = settle(sources.case_of(day, source, given, fee_cents))
    return {f"{schema.name}.csv": to_csv(schema, results[schema.name]) for schema in tables.RESULTS}


def still_holds(settled: DeviationDay) -> bool:
    """Whether settling the day again now would give the same results."""
    try:
        again = _results(settled.day, sources.published_for(settled.day), _given(settled), settled.fee_cents)
    except (BadInput, Refused):
        return False
    return again == settled.files("results")


def due_of(settled: DeviationDay) -> Due:
    """A published version's charges, as the ledger takes them."""
    day = settled.day
    entries = [
        Entry(
            EOR_FEES if row.party == tables.EOR else Account.operator(row.party),
            row.concept,
            row.amount_cents,
            day,
            row.period,
            row.reference,
            Text(row.explanation_en, row.explanation_es),
        )
        for row in settled.table(tables.CHARGES).itertuples()
    ]
    text = _POSTED.format(title=TITLE.format(day=day), version=settled.version)
    return Due(f"deviations:{day}", day, text, entries, settled.get_absolute_url())


def publish(settled: DeviationDay, *, user: User) -> DeviationDay:
    """Post a draft to the ledger and tell the operators, unless its readings, ties or run have changed since.

    A later version posts only what differs from the one before.
    """
    with books():
        settled.make_current()
        if not still_holds(settled):
            raise Refused(_STALE)
        due = due_of(settled)
        due.post(user)
        text, address = due.description, due.url
        audit(user, "deviations.posted", text)
        concerned = {
            party
            for version in settled.of_the_day.exclude(version=None)
            for party in version.table(tables.NET)["party"]
        }
        notify(organisations_of(concerned - {tables.EOR}), f"deviations:{settled.pk}", text, address)
    return settled
