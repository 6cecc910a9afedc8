"""Applies the exemptions to a day's shares, and brings the ledger to what each area then owes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Protocol

from portal.accounts.models import User
from portal.exact import usd
from portal.text import Text
from settlement.carn.models import CarnDay, CarnHour, CarnShare, Exemption, OutsideBill
from settlement.ledger.calc.checks import joined
from settlement.ledger.calc.entries import CARN_POOL, Account, Concept, Entry
from settlement.ledger.dues import Due
from settlement.ledger.models import Posting

_SHARE = Text(
    "The area's share of the hour's CARN is {share:,} USD. Outcome: {outcome}.",
    "La parte del área en el CARN de la hora es de {share:,} USD. Resultado: {outcome}.",
)
_OUTSIDE = Text("{billed:,} USD were already billed outside Istmo.", "Ya se facturaron {billed:,} USD fuera de Istmo.")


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
    outside = OutsideBill.objects.filter(day=record.day)
    return day_due(record, _exempted(record.day), outside, description, url).post(user, not_before)


def day_due(
    record: CarnDay, shares: Iterable[CarnShare], outside: Iterable[OutsideBill], description: Text, url: str = ""
) -> Due:
    """What each area owes of a day's assigned shares, less what it was billed for that day outside Istmo."""
    owed: Counter[tuple[int, str, str]] = Counter()
    reasons = defaultdict(list)
    for share in shares:
        owed[place := (share.period, share.area, share.constraint)] += share.amount_cents
        reasons[place].append(_SHARE.format(share=usd(share.share_cents), outcome=share.outcome_name))
    for bill in outside:
        # A bill that names no limit is set against the area's share of that hour, whichever limit it is on.
        same_hour = [] if bill.constraint else [place for place in owed if place[:2] == (bill.period, bill.area)]
        place = (bill.period, bill.area, bill.constraint)
        place = same_hour[0] if same_hour and place not in owed else place
        owed[place] -= bill.share_cents
        reasons[place].append(_OUTSIDE.format(billed=usd(bill.share_cents)))
    entries = [Entry(CARN_POOL, Concept.CARN_RES, -owed.total(), record.day)]
    for (period, area, limit), cents in owed.items():
        why = joined(reasons[period, area, limit], " ")
        entries.append(Entry(Account.carn(area), Concept.CARN_RES, cents, record.day, period, limit, why))
    return Due(f"carn:{record.day}", record.day, description, entries, url or record.get_absolute_url())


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
