"""Checks one month's net, positive and negative flows against every capacity.

The net flow is that of all rights together. The other two add up the firm rights that push each way, with no netting.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from auctions.rights.calc.case import AuctionCase, rows_of
from auctions.rights.calc.inputs import FINANCIAL, FIRM, SALE, USES
from auctions.rights.calc.results import LOSSES, VERIFICATION
from auctions.rights.calc.rounding import to_places
from auctions.rights.calc.verify.awards import award_findings
from auctions.rights.calc.verify.powerflow import Floats, PowerFlow, Unsettled
from portal.market import AREAS, BORDERS, TOTALS, TRANSFER_LIMITS
from portal.months import month_name
from portal.text import Text

ROUNDING_MW = 0.0005
TRUNCATION_MW = 0.001
Columns = dict[str, NDArray[Any]]

_VIOLATED = Text("{month}: {name} is exceeded by {mw:.3f} MW.", "{month}: {name} se excede en {mw:.3f} MW.")
_UNSETTLED = Text(
    "{month}: no power flow carries these rights and their losses.",
    "{month}: ningún flujo de potencia transporta estos derechos con sus pérdidas.",
)


@dataclass(frozen=True)
class MonthCheck:
    """The verification of one month: the flows on every limit, and what failed."""

    table: pd.DataFrame
    findings: list[Text]
    """Empty when the month passes."""


@dataclass(frozen=True)
class _Rights:
    """The existing rights and the admitted bids, side by side. What is sold counts as negative."""

    source: NDArray[np.intp]
    sink: NDArray[np.intp]
    firm: NDArray[np.bool_]
    before: Floats
    after: Floats
    requested: Floats
    loss_supply: Floats
    truncated: NDArray[np.bool_]


class Verifier:
    """Checks any month's allocations for one call."""

    def __init__(self, case: AuctionCase, admitted: pd.DataFrame) -> None:
        self.case, self.bids = case, {bid.bid: bid for bid in rows_of(admitted)}
        self.network = PowerFlow(case.nodes, case.lines)
        start, end = self.network.area[self.network.start], self.network.area[self.network.end]
        self.crossing = {
            (a, b): 1.0 * ((start == a) & (end == b)) - ((start == b) & (end == a)) for a in AREAS for b in AREAS
        }
        imports = {area: sum(self.crossing[other, area] for other in AREAS) for area in AREAS}
        totals = [-imports[area] if name.startswith("EXP") else imports[area] for name, area in TOTALS.items()]
        self.members = np.array([self.crossing[pair] for pair in BORDERS.values()] + totals)

    def check(self, month: date, allocations: pd.DataFrame) -> MonthCheck:
        """One month's flows on every limit, and whatever is wrong with its awards."""
        awards = rows_of(allocations, month)
        findings = award_findings(self.case, month, self.bids, awards)
        rights = self._rights(month, {award.bid: award for award in awards})
        per_mw = self.network.per_mw(rights.source, rights.sink)
        try:
            net_before, net, losses = self._net_flows(rights)
        except Unsettled:
            return MonthCheck(VERIFICATION.frame(), [*findings, _UNSETTLED.format(month=month_name(month))])
        low, high = (np.where(np.isinf(bound), np.nan, bound) for bound in self.case.capacity_mw(month))
        gross = self._as_printed(per_mw) if self.case.terms.group_limits_as_printed else None
        groups = _measure(
            rights, per_mw @ self.members.T, low, high, self.members @ net_before, self.members @ net, gross
        )
        limit = self.network.limit
        lines = _measure(rights, per_mw, -limit, limit, net_before, net) | {"constraint": np.array(self.network.names)}
        families = {
            "transfer": groups | {"constraint": np.array(TRANSFER_LIMITS)},
            "area": self._area_limits(month, rights, per_mw),
            "line": {name: column[~np.isnan(limit)] for name, column in lines.items()},
            "losses": losses,
        }
        rows = _stacked(families)
        findings += [
            _VIOLATED.format(month=month_name(month), name=rows["constraint"][k], mw=rows["excess"][k])
            for k in np.flatnonzero(rows["status"] == "violated")
        ]
        return MonthCheck(_published(rows, month), findings)

    def _as_printed(self, per_mw: Floats) -> tuple[Floats, Floats]:
        """The positive and the negative flow of one MW of each right on the twelve, added up tie by tie."""
        forward, backward = per_mw.clip(min=0), (-per_mw).clip(min=0)
        along, against = self.members.clip(min=0).T, (-self.members).clip(min=0).T
        up, down = forward @ along + backward @ against, backward @ along + forward @ against
        bought = [bid for bid in self.bids.values() if bid.kind == FIRM]
        sources = self.network.area[self.network.locate(bid.injection_node for bid in bought)].tolist()
        sinks = self.network.area[self.network.locate(bid.withdrawal_node for bid in bought)].tolist()
        for name, area in TOTALS.items() if self.case.terms.rules.drops_idle_totals else ():
            imported, exported = (down, up) if name.startswith("EXP") else (up, down)
            imported[:, TRANSFER_LIMITS.index(name)] *= area in sinks
            exported[:, TRANSFER_LIMITS.index(name)] *= area in sources
        return up, down

    def _rights(self, month: date, awards: Mapping[str, Any]) -> _Rights:
        existing = sorted(rows_of(self.case.existing_rights, month), key=lambda right: right.right)
        bids, financial = list(self.bids.values()), {right.right for right in existing if right.kind == FINANCIAL}
        source = self.network.locate(row.injection_node for row in existing + bids)
        sink = self.network.locate(row.withdrawal_node for row in existing + bids)
        joined = self.network.island[source] == self.network.island[sink]
        selling = np.array([bid.kind == SALE for bid in bids], dtype=bool)
        held, asked = (np.array([row.kw / 1000 for row in rows]) for rows in (existing, bids))
        won = np.array([awards[code].kw / 1000 if code in awards else 0 for code in self.bids])
        none = np.zeros(len(existing))
        return _Rights(
            source,
            sink,
            firm=np.array(
                [row.kind != FINANCIAL and row.right not in financial for row in existing + bids], dtype=bool
            ),
            before=joined * np.concatenate([held, 0 * won]),
            after=joined * np.concatenate([held, np.where(selling, -won, won)]),
            requested=np.concatenate([none, np.where(selling, 0, asked)]),
            loss_supply=np.concatenate([none, [awards[code].loss_mw if code in awards else 0 for code in self.bids]]),
            truncated=np.concatenate([none > 0, won < asked]) & joined,
        )

    def _net_flows(self, rights: _Rights) -> tuple[Floats, Floats, Columns]:
        """Net flows before and after the auction, and a row that says whether losses are covered."""
        network = self.network
        before, after = (
            network.at_nodes(rights.source, mw) - network.at_nodes(rights.sink, mw)
            for mw in (rights.before, rights.after)
        )
        if not self.case.terms.loss_factor:
            return network.lossless(before), network.lossless(after), {}
        # Existing rights cover at most the losses that they caused alone; the awards must inject the rest.
        suppliers = network.at_nodes(rights.source, rights.before)
        net_before, their_own, _ = network.with_losses(before, suppliers)
        supply = network.at_nodes(rights.source, rights.loss_supply)
        net, lost, uncovered = network.with_losses(after + supply, suppliers)
        excess = np.maximum(uncovered - np.maximum(their_own, 0), np.minimum(their_own, 0) - uncovered).max()
        covered = excess <= ROUNDING_MW + TRUNCATION_MW * (1 + np.count_nonzero(rights.truncated * rights.after))
        row = {"constraint": LOSSES, "min": 0.0, "max": their_own.sum() + supply.sum()}
        row |= {"net": lost.sum(), "excess": excess, "status": "ok" if covered else "violated"}
        return net_before, net, {name: np.array([value]) for name, value in row.items()}

    def _area_limits(self, month: date, rights: _Rights, per_mw: Floats) -> Columns:
        names, limits, uses = [], [], []
        leaving = {area: per_mw @ np.array([self.crossing[area, other] for other in AREAS]).T for area in AREAS}
        for row in sorted(
            rows_of(self.case.area_limits, month), key=lambda row: (AREAS.index(row.area), row.direction)
        ):
            for use, mw in zip(USES, self._area_use(rights, leaving[row.area], row.area, row.direction), strict=True):
                if pd.notna(kw := getattr(row, f"{use}_kw")):
                    names.append(f"{use.upper()}_{row.direction}_{row.area}")
                    limits.append(kw / 1000)
                    uses.append(mw * rights.firm)
        if not names:
            return {}
        per_limit, high = np.array(uses).T, np.array(limits)
        rows = _measure(rights, per_limit, np.nan * high, high, rights.before @ per_limit, rights.after @ per_limit)
        return rows | {"constraint": np.array(names)}

    def _area_use(self, rights: _Rights, leaving: Floats, area: str, direction: str) -> tuple[Floats, Floats, Floats]:
        """What one MW of each right imports into, exports from and wheels through an area, in one direction."""
        origin, destination = self.network.area[rights.source], self.network.area[rights.sink]
        beyond = AREAS[AREAS.index(area) + 1 :] if direction == "NS" else AREAS[: AREAS.index(area)]
        behind = [other for other in AREAS if other != area and other not in beyond]
        southwards = leaving @ np.arange(len(AREAS)) > 0
        crosses = (origin != area) & (destination != area) & (southwards == (direction == "NS"))
        imported = (destination == area) & np.isin(origin, behind)
        exported = (origin == area) & np.isin(destination, beyond)
        return 1.0 * imported, 1.0 * exported, crosses * leaving.clip(min=0).sum(axis=1)


def _measure(
    rights: _Rights,
    per_mw: Floats,
    low: Floats,
    high: Floats,
    net_before: Floats,
    net: Floats,
    gross: tuple[Floats, Floats] | None = None,
) -> Columns:
    """The net, positive and negative flow on each of some limits, and its status.

    A limit that the existing rights already break passes if it is made no worse. `gross` gives each right's positive
    and negative flow, where they are not the two parts of `per_mw`.
    """
    ahead, back = per_mw.clip(min=0), (-per_mw).clip(min=0)
    up, down = gross or (ahead, back)
    before, after, requested = (mw * rights.firm for mw in (rights.before, rights.after, rights.requested))
    rows = {"min": low, "max": high, "net": net, "positive": after @ up, "negative": -(after @ down)}
    rows |= {"existing_positive": before @ up, "existing_negative": -(before @ down)}
    rows |= {"requested_positive": requested @ up, "requested_negative": -(requested @ down)}
    # Truncating an award to the kW takes up to a kW of relief away from a limit: of a sale, or of a counterflow.
    bought, sold = (TRUNCATION_MW * (rights.truncated & (rights.after * sign > 0)) for sign in (1, -1))
    tests = [
        (rows["positive"], rows["existing_positive"], high, sold @ up),
        (-rows["negative"], -rows["existing_negative"], -low, sold @ down),
        (net, net_before, high, bought @ back + sold @ ahead + TRUNCATION_MW),
        (-net, -net_before, -low, bought @ ahead + sold @ back + TRUNCATION_MW),
    ]
    over = np.any([flow > limit + slack + ROUNDING_MW for flow, _, limit, slack in tests], axis=0)
    worse = np.any([flow > np.maximum(limit, was) + slack + ROUNDING_MW for flow, was, limit, slack in tests], axis=0)
    rows["excess"] = np.fmax.reduce([flow - np.maximum(limit, was) for flow, was, limit, _ in tests])
    return rows | {"status": np.where(worse, "violated", np.where(over, "inherited", "ok"))}


def _stacked(families: Mapping[str, Columns]) -> Columns:
    parts = [rows | {"family": np.full(len(rows["status"]), name)} for name, rows in families.items() if rows]
    return {name: np.concatenate([part.get(name, np.zeros(1)) for part in parts]) for name in parts[0]}


def _published(rows: Columns, month: date) -> pd.DataFrame:
    table: dict[str, Any] = {"month": month}
    for column in VERIFICATION.columns[1:]:
        if column.name.endswith("_mw"):
            kw = to_places(rows[column.name.removesuffix("_mw")] * 1000)
            whole = np.nan_to_num(kw).astype(np.int64)
            table[column.field] = pd.arrays.IntegerArray(whole, np.isnan(kw)) if column.optional else whole
        else:
            table[column.field] = rows[column.name].tolist()
    return pd.DataFrame(table)
