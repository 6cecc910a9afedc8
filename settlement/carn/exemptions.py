"""What an exemption is worth, and granting one (CRIE-39-2019, V)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.dispatch import Signal

from portal.accounts.models import User
from portal.text import Text
from settlement.carn.accrual import accrue, covers
from settlement.carn.models import GROUND_NAMES, CarnDay, CarnShare, Exemption, Ground
from settlement.carn.monthly_bills import rebill_after
from settlement.ledger.models import Posting
from settlement.ledger.posting import books

__all__ = ["ExemptPeriod", "Ground", "at_stake", "exempt", "exemptions_changed"]

exemptions_changed = Signal()
"""Sent with the `days` whose exemptions were granted or undone, inside the transaction that changes them."""

_CHANGED = Text("{ground}: CARN of {day}", "{ground}: CARN del {day:%d/%m/%Y}")


class ExemptPeriod(NamedTuple):
    """A period to exempt: the whole of it, one limit in it, or one direction of that limit."""

    day: date
    period: int
    constraint: str = ""
    """Blank: every limit of the period."""
    direction: str = ""
    """The limit's `max` or `min`. Blank: both."""


def at_stake(area: str, spans: Iterable[ExemptPeriod]) -> list[CarnShare]:
    """The area's shares of CARN in these periods. Their `amount_cents` is what an exemption would still take off."""
    by_hour = defaultdict(list)
    for span in spans:
        by_hour[span.day, span.period].append(span)
    shares = CarnShare.objects.filter(day__in={day for day, _ in by_hour}, share_cents__gt=0)
    return [share for share in shares if any(covers(span, area, share) for span in by_hour[share.day, share.period])]


def exempt(
    *,
    key: str,
    ground: Ground,
    spans: Iterable[ExemptPeriod],
    cause: str = "",
    area: str = "",
    notified_on: date | None = None,
    url: str = "",
    user: User | None = None,
) -> list[Posting]:
    """Exempt these periods from the CARN, and post what that changes: one posting for each day.

    `key` names the dossier or measure that grants them. They replace whatever it granted before, so no periods undoes
    it. The change goes to the month of `notified_on`, or without it to the day's own. Days published later are covered
    too.
    """
    shared = {"key": key, "ground": ground, "area": area, "cause": cause, "notified_on": notified_on}
    rows = [Exemption(**span._asdict(), **shared) for span in sorted(set(spans))]
    with books():
        earlier = Exemption.objects.filter(key=key)
        days = {row.day for row in (*earlier, *rows)}
        earlier.delete()
        Exemption.objects.bulk_create(rows)
        postings = [
            accrue(record, _CHANGED.format(ground=GROUND_NAMES[ground], day=record.day), user, url, notified_on)
            for record in CarnDay.objects.filter(day__in=days).order_by("day")
        ]
        made = [posting for posting in postings if posting]
        rebill_after(made, user)
        exemptions_changed.send(Exemption, days=days)
    return made
