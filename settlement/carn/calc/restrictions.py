"""What each limit cost on a day with no CARN in force: the energy cut, the refunds, and its share of the deficit.

No rule asks for these figures. They are indicative, and nobody is billed them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from auctions.predispatch.calc.result import Predispatch
from portal.exact import apportion, usd
from portal.market import TRANSFER_LIMITS
from portal.problems import RunFailed
from portal.tables.case import DayCase
from portal.tables.directions import MAX, MIN, Responsibility, responsibility
from portal.text import Text
from settlement.carn.calc.day import hours_of
from settlement.carn.calc.restriction_tables import COSTS, RESTRICTION_COSTS, RESTRICTION_LIMITS, RESTRICTION_PERIODS
from settlement.carn.calc.shares import BINDING_TOLERANCE_KW, Hour, Verdict, judge
from settlement.carn.calc.unassigned import of_unowned_limits

_SAME_FACTOR = 1.5e-9
"""Factors are published to nine decimals. Two that differ in the last one alone are a tie."""

_DEFICIT = Text("indicative deficit", "déficit indicativo")
_UNSHARED = Text(
    "The day's refunds are {charged:,} USD, and those of the reduced contracts are {shared:,} USD.",
    "Los reintegros del día son {charged:,} USD, y los de los contratos reducidos son {shared:,} USD.",
)


class Bound(NamedTuple):
    """One direction of a transfer limit. A line, or isolation, has no direction."""

    constraint: str
    direction: str


class ContractCut(NamedTuple):
    """What one contract lost in one period, and the limits that gave it its smallest factor."""

    period: int
    contract: str
    factor: float
    bounds: tuple[Bound, ...]
    cut_kw: int
    refunds_cents: int


class DayRestrictions(NamedTuple):
    """The result tables `restriction_costs`, `restriction_limits` and `restriction_periods`."""

    costs: pd.DataFrame
    limits: pd.DataFrame
    periods: pd.DataFrame


def restriction_costs(
    case: DayCase, cleared: Predispatch, charges: pd.DataFrame, cvt: pd.DataFrame
) -> tuple[DayRestrictions, list[Text]]:
    """A settled day's restriction costs, and a warning for each deficit whose limit has no responsible area.

    The tables are empty under a rule set that has a CARN. `case` is the day as declared, before screening.
    """
    if case.rules.carn:
        return DayRestrictions(RESTRICTION_COSTS.frame(), RESTRICTION_LIMITS.frame(), RESTRICTION_PERIODS.frame()), []
    binding = _periods_at_a_limit(cleared.constraints)
    hours = hours_of(case, cleared, charges, cvt, binding, borders_as_declared=True) if binding else []
    verdicts = [judge(hour) for hour in hours]
    found: dict[tuple[int, Bound], dict[str, Any]] = defaultdict(dict)
    for place, figures in (
        *shared_cuts(contract_cuts(cleared.reductions, charges)).items(),
        *_deficits(hours, verdicts),
    ):
        found[place] |= figures
    limits = RESTRICTION_LIMITS.frame(_with_responsibility(case, found))
    _check_refunds(limits, charges)
    periods = RESTRICTION_PERIODS.frame(v.period | {"deficit_cents": v.period["carn_cents"]} for v in verdicts)
    liable = [(hour, verdict) for hour, verdict in zip(hours, verdicts, strict=True) if hour.exempt_cause is None]
    warnings = of_unowned_limits(liable, _DEFICIT, even_if_zero=False)
    return DayRestrictions(_by_area(limits), limits, periods), list(warnings)


def contract_cuts(reductions: pd.DataFrame, charges: pd.DataFrame) -> list[ContractCut]:
    """Each contract's lost energy and refund, put down to the limits that gave it its smallest factor.

    A contract that was cut in several rounds has one smallest factor too, among those of all its rounds.
    """
    refunds: Counter[tuple[int, str]] = Counter()
    lines = charges.loc[charges["concept"] == "REFUND", ["period", "contract", "amount_cents"]]
    for period, contract, cents in lines.itertuples(index=False):
        refunds[period, contract] -= int(cents)
    factors = defaultdict(list)
    for row in reductions.to_dict("records"):
        factors[row["period"], row["contract"]].append(row | {"factor": round(row["factor"], 9)})
    cuts = []
    for (period, contract), rows in sorted(factors.items()):
        least = min(row["factor"] for row in rows)
        bounds = sorted({_exceeded(row) for row in rows if row["factor"] - least < _SAME_FACTOR})
        if lost := rows[0]["required_initial_kw"] - rows[0]["required_final_kw"]:
            cuts.append(ContractCut(period, contract, least, tuple(bounds), lost, refunds[period, contract]))
    return cuts


def shared_cuts(cuts: Sequence[ContractCut]) -> dict[tuple[int, Bound], Counter[str]]:
    """The energy cut and the refunds of each period and limit. Limits that tie share equally.

    The contracts on which the same limits tie are added up first, so that only one odd kW or cent is left over.
    """
    tied: dict[tuple[int, tuple[Bound, ...]], Counter[str]] = defaultdict(Counter)
    for cut in cuts:
        tied[cut.period, cut.bounds].update(cut_kw=cut.cut_kw, refunds_cents=cut.refunds_cents)
    shares: dict[tuple[int, Bound], Counter[str]] = defaultdict(Counter)
    for (period, bounds), totals in tied.items():
        for field, total in totals.items():
            for bound, part in zip(bounds, apportion(total, [1] * len(bounds)), strict=True):
                shares[period, bound][field] += part
    return shares


def _exceeded(reduction: dict[Any, Any]) -> Bound:
    """The direction in which a row of `reductions` found its limit exceeded: the one in which the contracts push."""
    if reduction["constraint"] not in TRANSFER_LIMITS:
        return Bound(reduction["constraint"], "")
    push = reduction["gross_flow_kw"] or reduction["limit_kw"] or reduction["net_flow_kw"]
    return Bound(reduction["constraint"], MIN if push < 0 else MAX)


def _periods_at_a_limit(constraints: pd.DataFrame) -> list[int]:
    rows = constraints[constraints["constraint"].isin(TRANSFER_LIMITS)].dropna(subset=["min_kw", "max_kw"])
    flow = rows["flow_kw"]
    full = (flow >= rows["max_kw"] - BINDING_TOLERANCE_KW) | (flow <= rows["min_kw"] + BINDING_TOLERANCE_KW)
    return sorted(set(rows.loc[full, "period"].tolist()))


def _deficits(hours: Sequence[Hour], verdicts: Sequence[Verdict]) -> Iterator[tuple[tuple[int, Bound], dict[str, int]]]:
    """Each limit's share of its period's deficit, with the excess that decides it."""
    for hour, verdict in zip(hours, verdicts, strict=True):
        sides = {limit.constraint: limit.side for limit in hour.restrictions}
        for row in verdict.limits:
            if verdict.period["carn_cents"] and row["excess_kw"]:
                terms = {field: row[field] for field in ("limit_kw", "required_flow_kw", "excess_kw")}
                bound = Bound(row["constraint"], sides[row["constraint"]])
                yield (hour.period, bound), terms | {"deficit_cents": row["share_cents"]}


def _with_responsibility(case: DayCase, found: dict[tuple[int, Bound], dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """The rows of `restriction_limits`: the figures found, each with who answers for its direction."""
    limits = {(row["period"], row["constraint"]): row for row in case.limits.to_dict("records")} if found else {}
    exempt_periods, nothing = set(case.exempt_periods["period"]), {column.field: 0 for column in COSTS}
    for (period, bound), figures in sorted(found.items()):
        limit = limits.get((period, bound.constraint))
        who = responsibility(limit, bound.direction) if limit else Responsibility()
        who = who._replace(exempt=bool(limit) and (who.exempt or period in exempt_periods))
        yield {"period": period, **bound._asdict(), **who._asdict(), **nothing, **figures}


def _by_area(limits: pd.DataFrame) -> pd.DataFrame:
    """The table `restriction_costs`. What is exempt goes under no area, and passes to no other."""
    fields = [column.field for column in COSTS]
    rows = limits.assign(area=limits["area"].mask(limits["exempt"], ""))
    rows = rows[rows[fields].any(axis=1)].groupby(list(RESTRICTION_COSTS.key), as_index=False)[fields].sum()
    return RESTRICTION_COSTS.frame(rows.to_dict("records"))


def _check_refunds(limits: pd.DataFrame, charges: pd.DataFrame) -> None:
    charged = -int(charges.loc[charges["concept"] == "REFUND", "amount_cents"].sum())
    if (shared := int(limits["refunds_cents"].sum())) != charged:
        raise RunFailed([_UNSHARED.format(charged=usd(charged), shared=usd(shared))])
