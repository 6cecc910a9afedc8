"""Posts to the ledger's cash book. It shares the chain of digests, enters no DTER, and never closes."""

from collections.abc import Iterable, Mapping
from datetime import date

from portal.accounts.models import User
from portal.text import Text
from settlement.ledger.calc.cash import CASH_KINDS, SOURCE
from settlement.ledger.calc.entries import Account, Entry, difference
from settlement.ledger.models import Line, Posting
from settlement.ledger.posting import append, books


def post_cash(
    source: str,
    entries: Iterable[Entry],
    *,
    month: date,
    description: Text,
    url: str,
    areas: Mapping[Account, str],
    user: User | None,
) -> None:
    """Post the difference between all that is now due for a source and what the cash book holds for it.

    `areas` has the area of each account that has one, whose OS/OM may see its lines.
    """
    target, source, month = list(entries), SOURCE + source, month.replace(day=1)
    if sum(entry.cents for entry in target) or any(entry.account.kind not in CASH_KINDS for entry in target):
        raise ValueError(f"The entries of {source} must be on the cash book's accounts, and add up to zero.")
    with books():
        count = Posting.everything.filter(source=source).count()
        posted = [line.entry for line in Line.everything.filter(posting__source=source)] if count else []
        known = {entry.key for entry in posted}
        lines = [
            Line(
                month=month,
                kind=str(entry.account.kind),
                code=entry.account.code,
                area=areas.get(entry.account, ""),
                concept=str(entry.concept),
                day=entry.day,
                reference=entry.reference,
                amount_cents=entry.cents,
                is_adjustment=entry.key in known,
                explanation=entry.explanation.as_json() if entry.explanation else None,
            )
            for entry in difference(target, posted)
        ]
        if lines:
            about = {"month": month, "description": description.as_json(), "url": url, "posted_by": user}
            append(Posting(source=source, sequence=count + 1, **about), lines)
