"""How a day's offers and contracts use up a guarantee, hour by hour. The counting is the screening's own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from auctions.predispatch.calc.screening import guarantee_use
from portal.submissions.calc.matching import Declaration
from portal.tables import day
from portal.tables.case import DayCase

_COUNTERPARTY, _AMPLE = "", 2**62


class HourUse(NamedTuple):
    period: int
    used_cents: int
    accumulated_cents: int
    left_cents: int


@dataclass(frozen=True)
class Use:
    """One agent's day against its guarantee."""

    available_cents: int
    hours: Sequence[HourUse]
    """Up to the period in which the guarantee runs out: nothing after that is admitted."""
    runs_out_in: int | None

    @property
    def used_cents(self) -> int:
        return self.hours[-1].accumulated_cents if self.hours else 0


def uses(case: DayCase) -> dict[str, Use]:
    """The use of each agent that the case names, as its screening counts it. Sums are rounded up to the cent."""
    found, guarantees = {}, day.GUARANTEES.frame() if case.guarantees is None else case.guarantees
    available = dict(zip(guarantees["agent"].tolist(), guarantees["available_cents"].tolist(), strict=True))
    counted = guarantee_use(replace(case, guarantees=guarantees))
    for agent, thousandths in counted.accumulated.items():
        start, out = available.get(agent, 0), counted.out_from.get(agent)
        sums = [-(-total // 1000) for total in (thousandths if out is None else thousandths[: out + 1])]
        steps = enumerate(zip([0, *sums], sums, strict=False))
        found[agent] = Use(start, [HourUse(k, now - before, now, start - now) for k, (before, now) in steps], out)
    return found


def if_all_match(
    base: DayCase, declarations: Sequence[Declaration], offers: pd.DataFrame, available: Mapping[str, int]
) -> DayCase:
    """A case of some agents' own files, in which every counterparty agrees and has guarantee to spare.

    So the figures tell nothing of another's files or guarantee. Each agent gets its own copy of a contract and a right.
    """
    contracts: dict[str, dict[str, Any]] = {}
    energies: dict[Any, Any] = {}
    blocks, rights = [], set()
    for each in declarations:
        code, terms = f"{each.agent}|{each.contract}", each.terms
        parties = {party: each.agent if terms[party] == each.agent else _COUNTERPARTY for party in ("seller", "buyer")}
        contracts[code] = terms | parties | {"contract": code, "right": f"{each.agent}|{terms.get('right', '')}"}
        rights.add((each.agent, terms.get("right", "")))
        energies |= {(period, code): kw for period, kw in each.by_period.items()}
        node = terms["injection_node" if each.party == "seller" else "withdrawal_node"]
        blocks += [
            (period, f"{code}|{each.party}|{side}", block, each.agent, node, side, kw, cents, code)
            for period, side, block, kw, cents in each.blocks
        ]
    held = {row["right"]: row for row in base.rights.to_dict("records")}
    own_codes = (offers["agent"] + "|" + offers["contract"]).where(offers["contract"] != "", "")
    return replace(
        base,
        contracts=day.CONTRACTS.frame(contracts.values()),
        rights=day.RIGHTS.frame(held[code] | {"right": f"{agent}|{code}"} for agent, code in rights if code in held),
        declarations=day.DECLARATIONS.frame((*place, *kw) for place, kw in energies.items()),
        offers=pd.concat([day.OFFERS.frame(blocks), offers.assign(contract=own_codes)], ignore_index=True),
        guarantees=day.GUARANTEES.frame([*available.items(), (_COUNTERPARTY, _AMPLE)]),
    )
