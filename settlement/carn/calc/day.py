"""The CARN of a settled day. This gathers each period's figures, and `shares` decides who owes what."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from auctions.networks.calc.network import kilowatts
from auctions.predispatch.calc.result import Predispatch
from portal.market import TRANSFER_LIMITS
from portal.tables.case import DayCase
from portal.tables.directions import responsibility
from portal.text import Text
from settlement.carn.calc.settings import NO_CARN_TO_SHARE, exempt_share_as_printed
from settlement.carn.calc.shares import Hour, Restriction, judge
from settlement.carn.calc.tables import CARN, CARN_LIMITS, CARN_PERIODS
from settlement.carn.calc.unassigned import unassigned
from settlement.charges.calc.amounts import among, awarded_kw
from settlement.charges.calc.paths import path_ends, sent_flows
from settlement.charges.calc.tables import ROUNDING, UNCONNECTED, stack

_Flows = dict[str, int]
"""The kW on each transfer limit."""


class DayCarn(NamedTuple):
    """The result tables `carn`, `carn_periods` and `carn_limits`."""

    areas: pd.DataFrame
    periods: pd.DataFrame
    limits: pd.DataFrame


def day_carn(case: DayCase, cleared: Predispatch, charges: pd.DataFrame, cvt: pd.DataFrame) -> DayCarn:
    """The day's CARN by area, by period and by limit. The tables are empty under a rule set that has no CARN."""
    return carn_and_warnings(case, cleared, charges, cvt)[0]


def carn_and_warnings(
    case: DayCase, cleared: Predispatch, charges: pd.DataFrame, cvt: pd.DataFrame
) -> tuple[DayCarn, list[Text]]:
    """The day's CARN, and a warning for each deficit that is neither exempt nor charged to the area that caused it."""
    as_printed = exempt_share_as_printed(case)
    hours = hours_of(case, cleared, charges, cvt, sorted(cleared.periods)) if case.rules.carn else []
    verdicts = [judge(hour, as_printed) for hour in hours]
    warnings = unassigned(hours, verdicts, cleared.constraints, cvt) if hours else [NO_CARN_TO_SHARE] * as_printed
    limits = CARN_LIMITS.frame(row for verdict in verdicts for row in verdict.limits)
    assigned = limits[limits["outcome"] == "assigned"]
    areas = assigned.groupby(["period", "area"], as_index=False)[["excess_kw", "amount_cents"]].sum()
    return DayCarn(stack(CARN, [areas]), CARN_PERIODS.frame(verdict.period for verdict in verdicts), limits), warnings


def declared_paths(case: DayCase) -> pd.DataFrame:
    """Each firm contract's required energy as declared, before screening, whether or not its two parties matched."""
    fields = ["period", "contract", "injection_node", "withdrawal_node", "required_kw"]
    agreed = case.declarations.merge(case.contracts[case.contracts["type"] == "CF"])
    return pd.concat([agreed[fields], case.unmatched[fields]], ignore_index=True)


def line_debits(cvt: pd.DataFrame) -> pd.Series:
    """Each period's candidate CARN: the sum of the lines whose net CVT is a debit, as a positive amount."""
    return -debit_lines(cvt[["period", "line", "net_cents"]]).groupby("period")["net_cents"].sum()


def debit_lines(cvt: pd.DataFrame) -> pd.DataFrame:
    """The lines whose net CVT is a debit. `UNCONNECTED` and `ROUNDING` are not lines, and are left out."""
    return cvt[(cvt["net_cents"] < 0) & ~cvt["line"].isin([UNCONNECTED, ROUNDING])]


def periods_with_dearer_supply(cleared: Predispatch) -> set[int]:
    """The periods that meet the CARN's condition b (CRIE-39-2019, IV).

    A firm seller did not supply its required energy, while a block outside the firm contracts, dearer than some firm
    seller's offer, was accepted in part.
    """
    contracts = cleared.admitted.contracts
    firm = contracts.loc[contracts["type"] == "CF", "contract"]
    commitments = cleared.commitments[cleared.commitments["contract"].isin(firm)]
    unsupplied = commitments.loc[commitments["injected_kw"] < commitments["required_final_kw"], "period"]

    offers = cleared.admitted.offers
    blocks, awarded = offers[["period", "price_cents"]], awarded_kw(offers, cleared.awards)
    selling, of_firm_sellers = (offers["side"] == "injection") & (offers["kw"] > 0), among(offers["contract"], firm)
    cheapest = blocks[selling & of_firm_sellers].groupby("period")["price_cents"].min()
    partial = blocks[selling & ~of_firm_sellers & (awarded > 0) & (awarded < offers["kw"])]
    return set(partial.loc[partial["price_cents"] > partial["period"].map(cheapest), "period"]) & set(unsupplied)


def hours_of(
    case: DayCase,
    cleared: Predispatch,
    charges: pd.DataFrame,
    cvt: pd.DataFrame,
    periods: Sequence[int],
    borders_as_declared: bool = False,
) -> list[Hour]:
    """All that decides the CARN of each of these periods.

    With `borders_as_declared`, a border's excess is measured as a total's is, on the required energies as declared.
    """
    firm = case.contracts[case.contracts["type"] == "CF"]
    declared, scheduled = declared_paths(case), None if borders_as_declared else cleared.commitments.merge(firm)
    rent = -charges[charges["concept"] == "RC"].groupby("period")["amount_cents"].sum()
    firm_cmorc = charges[(charges["concept"] == "CMORC") & (charges["contract_type"] == "CF")]
    cmorc = firm_cmorc.groupby("period")["amount_cents"].sum()
    debits, dearer = line_debits(cvt), periods_with_dearer_supply(cleared)
    exempt = dict(zip(case.exempt_periods["period"], case.exempt_periods["cause"], strict=True))
    with_declarations = set(declared.loc[declared["required_kw"] > 0, "period"])
    limits = case.limits.drop(columns=["min_kw", "max_kw"]).merge(cleared.constraints, on=["period", "constraint"])
    as_declared = _required_flows(cleared, declared, "required_kw", periods)
    as_scheduled = (
        as_declared if scheduled is None else _required_flows(cleared, scheduled, "required_final_kw", periods)
    )
    rows = limits.to_dict("records")
    restrictions = {
        period: _restrictions(
            [row for row in rows if row["period"] == period], as_declared[period], as_scheduled[period]
        )
        for period in periods
    }
    has_rights = bool((case.rights["kw"] > 0).any())
    return [
        Hour(
            period,
            int(debits.get(period, 0)),
            int(rent.get(period, 0)),
            int(cmorc.get(period, 0)),
            period in dearer,
            [limit for limit in restrictions[period] if limit.area],
            has_rights=has_rights,
            has_declarations=period in with_declarations,
            exempt_cause=exempt.get(period),
            unowned=[limit for limit in restrictions[period] if not limit.area],
        )
        for period in periods
    ]


def _required_flows(cleared: Predispatch, paths: pd.DataFrame, kw: str, periods: Sequence[int]) -> dict[int, _Flows]:
    """In each period, the flow that the paths' required energies put on each transfer limit."""
    network, found = cleared.network, {}
    (sources, sinks), hours, sent = path_ends(network, paths), paths["period"].to_numpy(), paths[kw].to_numpy(float)
    for period in periods:
        own = hours == period
        flows, _ = sent_flows(cleared.periods[period].grid.topology, sources[own], sinks[own], sent[own])
        found[period] = dict(zip(TRANSFER_LIMITS, kilowatts(network.transfer_flows(flows)).tolist(), strict=True))
    return found


def _restrictions(limits: list[dict[Any, Any]], as_declared: _Flows, as_scheduled: _Flows) -> list[Restriction]:
    """A period's transfer limits, each with the flow that required energy puts on it and who answers for it."""
    found = []
    for row in limits:
        name, (least, most, flow) = row["constraint"], (int(row[f]) for f in ("min_kw", "max_kw", "flow_kw"))
        limit = Restriction(name, "", least, most, flow, as_declared[name], as_scheduled[name])
        found.append(replace(limit, **responsibility(row, limit.side)._asdict()))
    return found
