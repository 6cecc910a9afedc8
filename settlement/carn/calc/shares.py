"""Whether a period has a CARN, and who owes it (CRIE-39-2019, IV and V)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from portal.exact import apportion
from portal.market import AREAS, TOTALS, TRANSFER_LIMITS
from portal.tables.directions import MAX, MIN

BINDING_TOLERANCE_KW = 1


@dataclass(frozen=True)
class Restriction:
    """A transfer limit in one period, with the flows that decide its share of the CARN.

    `area`, `exempt` and `cause` are those of the direction that `side` names. Flows are signed as the limit's bounds
    are.
    """

    constraint: str
    area: str
    min_kw: int
    max_kw: int
    flow_kw: int
    declared_flow_kw: int
    scheduled_flow_kw: int
    exempt: bool = False
    cause: str = ""

    @property
    def required_flow_kw(self) -> int:
        """The flow of the required energies: as declared for an area's total, and as scheduled for a border."""
        return self.declared_flow_kw if self.constraint in TOTALS else self.scheduled_flow_kw

    @property
    def direction(self) -> int:
        """+1 where the maximum binds, −1 the minimum, 0 neither. With both, the way that required energy pushes."""
        at_max = self.flow_kw >= self.max_kw - BINDING_TOLERANCE_KW
        at_min = self.flow_kw <= self.min_kw + BINDING_TOLERANCE_KW
        if at_max and at_min:
            return 1 if self.required_flow_kw >= 0 else -1
        return int(at_max) - int(at_min)

    @property
    def side(self) -> str:
        """The bound that binds, or else the nearer one."""
        return MAX if (self.direction or 2 * self.flow_kw - self.min_kw - self.max_kw) > 0 else MIN

    @property
    def limit_kw(self) -> int:
        return self.max_kw if self.side == MAX else self.min_kw

    @property
    def excess_kw(self) -> int:
        """How far required energy passes the bound that binds. The CARN is shared in proportion to this."""
        return max(0, self.direction * (self.required_flow_kw - self.limit_kw))


@dataclass(frozen=True)
class Hour:
    """All that decides whether one period has a CARN, and how it is shared."""

    period: int
    debits_cents: int
    rent_cents: int
    cmorc_cents: int
    dearer_supply: bool
    """Condition b: a dearer offer supplied what a firm seller did not."""
    restrictions: Sequence[Restriction]
    has_rights: bool = True
    has_declarations: bool = True
    exempt_cause: str | None = None
    """Why the whole period is exempt, perhaps blank. None if it is not exempt."""
    unowned: Sequence[Restriction] = ()
    """The limits with no responsible area. They take no share."""


class Verdict(NamedTuple):
    """One period's CARN and its shares: a row of `carn_periods`, and its rows of `carn_limits`."""

    period: dict[str, Any]
    limits: list[dict[str, Any]]


def judge(hour: Hour, as_printed: bool = False) -> Verdict:
    """Decide whether a period has a CARN, and what each limit's responsible area owes of it.

    `as_printed` leaves exempt limits out of the divisor, as formula IV.4 does, so the others bear their share.
    """
    restrictions = sorted(hour.restrictions, key=lambda limit: TRANSFER_LIMITS.index(limit.constraint))
    obstacle = _obstacle(hour)
    carn = 0 if obstacle else hour.debits_cents
    shares = (_share_out_as_printed if as_printed else share_out)(carn, restrictions)
    limits = [_limit_row(hour, limit, share, carn) for limit, share in zip(restrictions, shares, strict=True)]
    period = {
        "period": hour.period,
        "debits_cents": hour.debits_cents,
        "rent_cents": hour.rent_cents,
        "cmorc_cents": hour.cmorc_cents,
        "rent_exceeds_cmorc": hour.rent_cents > hour.cmorc_cents,
        "dearer_supply": hour.dearer_supply,
        "carn_cents": carn,
        "outcome": obstacle or ("assigned" if any(row["outcome"] == "assigned" for row in limits) else "exempt"),
        "cause": hour.exempt_cause or "",
    }
    return Verdict(period, limits)


def share_out(carn_cents: int, restrictions: Sequence[Restriction]) -> list[int]:
    """Each limit's share of a period's CARN, in proportion to its excess: first among areas, then within each.

    Exempt limits take their share like any other, so that it does not pass to the other areas.
    """
    shares = [0] * len(restrictions)
    if not carn_cents:
        return shares
    own = [[k for k, limit in enumerate(restrictions) if limit.area == area and limit.excess_kw] for area in AREAS]
    excesses = [[restrictions[k].excess_kw for k in places] for places in own]
    by_area = apportion(carn_cents, [sum(excess) for excess in excesses])
    for places, excess, amount in zip(own, excesses, by_area, strict=True):
        for k, share in zip(places, apportion(amount, excess) if places else (), strict=True):
            shares[k] = share
    return shares


def _share_out_as_printed(carn_cents: int, restrictions: Sequence[Restriction]) -> list[int]:
    """The shares by formula IV.4 as printed: among the limits that are not exempt.

    Where only exempt limits have an excess there is nobody to pass it to, and they keep it.
    """
    liable = [limit for limit in restrictions if limit.excess_kw and not limit.exempt]
    if not liable:
        return share_out(carn_cents, restrictions)
    shares = dict(zip(liable, share_out(carn_cents, liable), strict=True))
    return [shares.get(limit, 0) for limit in restrictions]


def shareable_cents(hour: Hour) -> int:
    """The CARN that the hour would have if every limit had a responsible area."""
    return 0 if _obstacle(replace(hour, restrictions=[*hour.restrictions, *hour.unowned])) else hour.debits_cents


def _obstacle(hour: Hour) -> str:
    """The first reason for which the period has no CARN, or nothing."""
    requirements = {
        "no_binding_limit": any(limit.direction for limit in hour.restrictions),
        "no_rights": hour.has_rights,
        "no_declarations": hour.has_declarations,
        "conditions_not_met": hour.rent_cents > hour.cmorc_cents or hour.dearer_supply,
        "no_deficit": hour.debits_cents > 0,
        "no_excess": any(limit.excess_kw for limit in hour.restrictions),
    }
    return next((reason for reason, met in requirements.items() if not met), "")


def _limit_row(hour: Hour, limit: Restriction, share: int, carn: int) -> dict[str, Any]:
    """A limit's row of `carn_limits`: its share, and the first reason, if any, why its area does not owe it."""
    reasons = {
        "not_binding": not limit.direction,
        "no_excess": not limit.excess_kw,
        "no_carn": not carn,
        "exempt_period": hour.exempt_cause is not None,
        "exempt": limit.exempt,
    }
    outcome = next((reason for reason, applies in reasons.items() if applies), "assigned")
    return {
        "period": hour.period,
        "constraint": limit.constraint,
        "area": limit.area,
        "flow_kw": limit.flow_kw,
        "limit_kw": limit.limit_kw,
        "required_flow_kw": limit.required_flow_kw,
        "excess_kw": limit.excess_kw,
        "share_cents": share,
        "amount_cents": share if outcome == "assigned" else 0,
        "outcome": outcome,
        "cause": limit.cause,
    }
