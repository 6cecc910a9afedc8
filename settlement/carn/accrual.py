"""Applies the exemptions to a day's shares, and brings the ledger to what each area then owes."""

from collections.abc import Iterable
from datetime import date
from typing import Protocol

from portal.accounts.models import User
from portal.exact import usd
from portal.text import Text
from settlement.carn.models import CarnDay, CarnHour, CarnShare, Exemption
from settlement.ledger.calc.entries import CARN_POOL, Account, Concept, Entry
from settlement.ledger.models import Posting
from settlement.ledger.posting import post

_SHARE = Text(
    "The area's share of the hour's CARN is {share:,} USD. Outcome: {outcome}.",
    "La parte del área en el CARN de la hora es de {share:,} USD. Resultado: {outcome}.",
)


class Place(Protocol):
    """The period, limit and direction that an exemption names."""

    @property
    def day(self) -> date: ...
    @property
    def period(self) -> int: ...
    @property
    def constraint(self) -> str: ...
    @property
    def direction(self) -> str: ...


class Share(Place, Protocol):
    """An area's part of an hour's CARN, or of an indicative figure."""

    @property
    def area(self) -> str: ...


def covers(place: Place, area: str, share: Share) -> bool:
    """Whether an exemption of `area` in `place` applies to a share of the CARN.

    A blank area, constraint or direction matches any. So does an imported share that does not state its own.
    """
    same_limit = not place.constraint or share.constraint in ("", place.constraint)
    same_limit &= not place.direction or share.direction in ("", place.direction)
    return (place.day, place.period) == (share.day, share.period) and area in ("", share.area) and same_limit


def accrue(
    record: CarnDay, description: Text, user: User | None, url: str = "", not_before: date | None = None
) -> Posting | None:
    """Post what each area owes of a day's CARN after the exemptions, as CARN still to be billed.

    Only the change since the day's last posting is posted, and None is returned if there is none. Call inside
    `books()`.
    """
    shares = _exempted(record.day)
    return post(
        source=f"carn:{record.day}",
        entries=[entry for share in shares for entry in _entries(share, record.billed_elsewhere)],
        month=record.day,
        description=description,
        url=url or record.get_absolute_url(),
        user=user,
        not_before=not_before,
    )


def _exempted(day: date) -> list[CarnShare]:
    """Mark the day's assigned shares as exempt or owed, by the exemptions now in force, and return them.

    What is exempt passes to no other area.
    """
    exemptions = list(Exemption.objects.filter(day=day).order_by("pk"))
    shares = list(CarnShare.objects.filter(day=day, original_outcome="assigned"))
    for share in shares:
        granted = next((row for row in exemptions if covers(row, row.area, share)), None)
        ground = granted.ground if granted else ""
        if ground != share.ground:
            whole_period = granted and not (granted.constraint or granted.area)
            share.outcome = "exempt_period" if whole_period else "exempt" if granted else "assigned"
            share.ground, share.amount_cents = ground, 0 if granted else share.share_cents
            share.save()
    owing = {share.period for share in shares if not share.ground}
    hours = CarnHour.objects.filter(day=day, period__in={share.period for share in shares})
    hours.filter(period__in=owing).update(outcome="assigned")
    hours.exclude(period__in=owing).update(outcome="exempt")
    return shares


def _entries(share: CarnShare, billed_elsewhere: bool) -> Iterable[Entry]:
    """Both sides of a share in the ledger. Of one billed outside Istmo, only what an exemption takes off."""
    cents = share.amount_cents - (share.share_cents if billed_elsewhere else 0)
    why = _SHARE.format(share=usd(share.share_cents), outcome=share.outcome_name)
    yield Entry(Account.carn(share.area), Concept.CARN_RES, cents, share.day, share.period, share.constraint, why)
    yield Entry(CARN_POOL, Concept.CARN_RES, -cents, share.day)
