"""Posts to the ledger. Every amount of a DTER enters it through `post`."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import date

from django.dispatch import Signal

from portal.accounts.models import Organisation, Role, User
from portal.days.models import Run
from portal.months import add_months
from portal.registry.models import Agent
from portal.text import Text
from portal.web.locks import exclusively
from settlement.ledger.calc.entries import Entry, Holder, difference
from settlement.ledger.models import Line, Posting, last_closed_month

DIGESTED = ("month", "kind", "code", "area", "concept", "day", "period", "reference", "amount_cents")

posting_made = Signal()
"""Sent with `posting` and `user`, inside the transaction that posts."""


def books() -> AbstractContextManager[None]:
    """A transaction in which nobody else posts or closes a month.

    Read the figures that a posting rests on inside it.
    """
    return exclusively("ledger")


def open_month(day: date) -> date:
    """The month in which a day's amounts can be posted: its own or, if that is closed, the first open one."""
    closed = last_closed_month()
    return max(day.replace(day=1), add_months(closed, 1) if closed else date.min)


def post(
    *,
    source: str,
    entries: Iterable[Entry],
    month: date,
    description: Text,
    url: str = "",
    run: Run | None = None,
    user: User | None = None,
    not_before: date | None = None,
    under_review: bool = False,
) -> Posting | None:
    """Post the difference between what is due for a source and what the ledger already holds for it.

    `source` names what is being settled, such as `day:2021-01-15`, and `entries` are all that is now due for it. If a
    day charged 100 and its redispatch charges 120, this posts 20.

    `month` is any day of the month that the source belongs to. The difference goes there, or to the month of
    `not_before`, or to the open month: whichever is latest. Only a correction of a preliminary DTER, marked
    `under_review`, enters a closed month. With no difference nothing is posted and None is returned, unless `run` is a
    new one.
    """
    target, own_month = list(entries), month.replace(day=1)
    if imbalance := sum(int(entry.cents) for entry in target):
        raise ValueError(f"The entries of {source} add up to {imbalance} cents instead of zero.")
    with books():
        latest = Posting.objects.filter(source=source).order_by("sequence").last()
        posted = [line.entry for line in Line.objects.filter(posting__source=source)] if latest else []
        changes = difference(target, posted)
        if not changes and (run is None or (latest and latest.run_id == run.pk)):
            return None
        booked = own_month if under_review else open_month(max(month, not_before or month))
        known = {entry.key for entry in posted}
        areas = agent_areas() if any(entry.account.kind == Holder.AGENT for entry in changes) else {}
        lines = [
            _line(entry, booked, areas, is_adjustment=under_review or booked != own_month or entry.key in known)
            for entry in changes
        ]
        posting = Posting(
            source=source,
            sequence=latest.sequence + 1 if latest else 1,
            month=booked,
            description=description.as_json(),
            url=url,
            run=run,
            posted_by=user,
        )
        append(posting, lines)
        posting_made.send(Posting, posting=posting, user=user)
        return posting


def digest_of(before: str, posting: Posting, lines: Iterable[Sequence[object]]) -> str:
    """A posting's SHA-256, chained to `before`, the digest of the previous posting.

    `lines` are the values of `DIGESTED`, in the order in which they were posted.
    """
    content = [before, posting.source, posting.sequence, posting.month, [list(line) for line in lines]]
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()


def append(posting: Posting, lines: Sequence[Line]) -> None:
    """Store a posting and its lines at the end of the chain of digests. Call it inside `books`."""
    before = Posting.everything.order_by("pk").values_list("digest", flat=True).last() or ""
    posting.digest = digest_of(before, posting, ([getattr(line, name) for name in DIGESTED] for line in lines))
    posting.save()
    for line in lines:
        line.posting = posting
    Line.objects.bulk_create(lines)


def _line(entry: Entry, month: date, areas: dict[str, str], *, is_adjustment: bool) -> Line:
    kind, code = entry.account
    return Line(
        month=month,
        kind=str(kind),
        code=code,
        area=areas.get(code, "") if kind == Holder.AGENT else code,
        concept=str(entry.concept),
        day=entry.day,
        period=None if entry.period is None else int(entry.period),
        reference=entry.reference,
        amount_cents=entry.cents,
        is_adjustment=is_adjustment,
        explanation=entry.explanation.as_json() if entry.explanation else None,
    )


def agent_areas() -> dict[str, str]:
    """Each agent's area, by its code: the one that the registry last gave it."""
    organisations = Organisation.objects.filter(role=Role.AGENT).values_list("code", "area")
    return dict(organisations) | dict(Agent.objects.current().order_by("valid_from").values_list("agent", "area"))
