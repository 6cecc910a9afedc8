"""Net, positive and negative flows of one month against every capacity."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from auctions.rights.case import AuctionCase, of_month
from auctions.rights.inputs import FINANCIAL, FIRM, SALE, USES
from auctions.rights.months import month_name
from auctions.rights.results import LOSSES, VERIFICATION
from auctions.rights.verify.awards import award_findings
from auctions.rights.verify.powerflow import Floats, PowerFlow, Unsettled
from portal.market import AREAS, BORDERS, TOTALS, TRANSFER_LIMITS
from portal.text import Text

ROUNDING_MW = 0.0005
TRUNCATION_MW = 0.001

_VIOLATED = Text("{month}: {name} is exceeded by {mw:.3f} MW.", "{month}: {name} se excede en {mw:.3f} MW.")
_UNSETTLED = Text(
    "{month}: no power flow carries these rights and their losses.",
    "{month}: ningún flujo de potencia transporta estos derechos con sus pérdidas.",
)


@dataclass(frozen=True)
class Verdict:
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
    def __init__(self, case: AuctionCase, admitted: pd.DataFrame) -> None:
        self.case, self.admitted = case, admitted
        self.network = PowerFlow(case.nodes, case.lines)
        start, end = self.network.area[self.network.start], self.network.area[self.network.end]
        self.crossing = {
            (a, b): 1.0 * ((start == a) & (end == b)) - ((start == b) & (end == a)) for a in AREAS for b in AREAS
        }
        imports = {area: sum(self.crossing[other, area] for other in AREAS) for area in AREAS}
        totals = [-imports[area] if name.startswith("EXP") else imports[area] for name, area in TOTALS.items()]
        self.members = np.array([self.crossing[pair] for pair in BORDERS.values()] + totals)

    def check(self, month: date, allocations: pd.DataFrame) -> Verdict:
        allocations = of_month(allocations, month)
        findings = award_findings(self.case, month, self.admitted, allocations)
        rights = self._rights(month, allocations)
        per_mw = self.network.per_mw(rights.source, rights.sink)
        try:
            net_before, net, losses = self._net_flows(rights)
        except Unsettled:
            return Verdict(VERIFICATION.frame(), [*findings, _UNSETTLED.format(month=month_name(month))])
        capacity = of_month(self.case.capacities, month).set_index("constraint").reindex(TRANSFER_LIMITS)
        low, high = (capacity[name].to_numpy(float, na_value=np.nan) / 1000 for name in ("min_kw", "max_kw"))
        limit = self.network.lines["limit_kw"].to_numpy(float, na_value=np.nan) / 1000
        groups = _measure(rights, per_mw @ self.members.T, low, high, self.members @ net_before, self.members @ net)
        lines = _measure(rights, per_mw, -limit, limit, net_before, net)
        parts = [
            groups.assign(constraint=TRANSFER_LIMITS, family="transfer"),
            self._area_limits(month, rights, per_mw),
            lines.assign(constraint=self.network.names, family="line")[~np.isnan(limit)],
            losses,
        ]
        rows = pd.concat([part for part in parts if len(part)], ignore_index=True)
        findings += [
            _VIOLATED.format(month=month_name(month), name=row.constraint, mw=row.excess)
            for row in rows[rows["status"] == "violated"].itertuples()
        ]
        return Verdict(_published(rows, month), findings)

    def _rights(self, month: date, allocations: pd.DataFrame) -> _Rights:
        existing, bids = of_month(self.case.existing_rights, month).sort_values("right"), self.admitted
        awards = allocations.set_index("bid")[["kw", "loss_mw"]].reindex(bids["bid"], fill_value=0)
        financial = existing.loc[existing["kind"] == FINANCIAL, "right"]
        selling = (bids["kind"] == SALE).to_numpy()
        firm = (bids["kind"] == FIRM).to_numpy() | (selling & ~bids["right"].isin(financial).to_numpy())
        source, sink = (
            self.network.locate(pd.concat([existing[end], bids[end]])) for end in ("injection_node", "withdrawal_node")
        )
        joined = self.network.island[source] == self.network.island[sink]
        held, asked, won = (table["kw"].to_numpy() / 1000 for table in (existing, bids, awards))
        none = np.zeros(len(existing))
        return _Rights(
            source,
            sink,
            firm=np.concatenate([existing["kind"] == FIRM, firm]),
            before=joined * np.concatenate([held, 0 * won]),
            after=joined * np.concatenate([held, np.where(selling, -won, won)]),
            requested=np.concatenate([none, np.where(selling, 0, asked)]),
            loss_supply=np.concatenate([none, awards["loss_mw"]]),
            truncated=np.concatenate([none > 0, won < asked]) & joined,
        )

    def _net_flows(self, rights: _Rights) -> tuple[Floats, Floats, pd.DataFrame]:
        """Net flows before and after the auction, and a row that says whether losses are covered."""
        network = self.network
        before, after = (
            network.at_nodes(rights.source, mw) - network.at_nodes(rights.sink, mw)
            for mw in (rights.before, rights.after)
        )
        if not self.case.terms.loss_factor:
            return network.lossless(before), network.lossless(after), pd.DataFrame()
        # Existing rights cover at most the losses that they caused alone; the awards must inject the rest.
        suppliers = network.at_nodes(rights.source, rights.before)
        net_before, their_own, _ = network.with_losses(before, suppliers)
        supply = network.at_nodes(rights.source, rights.loss_supply)
        net, lost, uncovered = network.with_losses(after + supply, suppliers)
        excess = np.maximum(uncovered - np.maximum(their_own, 0), np.minimum(their_own, 0) - uncovered).max()
        covered = excess <= ROUNDING_MW + TRUNCATION_MW * (1 + np.count_nonzero(rights.truncated * rights.after))
        row = {"constraint": LOSSES, "family": "losses", "min": 0.0, "max": their_own.sum() + supply.sum()}
        row |= {"net": lost.sum(), "excess": excess, "status": "ok" if covered else "violated"}
        return net_before, net, pd.DataFrame([row])

    def _area_limits(self, month: date, rights: _Rights, per_mw: Floats) -> pd.DataFrame:
        names, limits, uses = [], [], []
        for row in of_month(self.case.area_limits, month).sort_values(["area", "direction"]).itertuples():
            for use, mw in zip(USES, self._area_use(rights, per_mw, row.area, row.direction), strict=True):
                if pd.notna(kw := getattr(row, f"{use}_kw")):
                    names.append(f"{use.upper()}_{row.direction}_{row.area}")
                    limits.append(kw / 1000)
                    uses.append(mw * rights.firm)
        if not names:
            return pd.DataFrame()
        per_limit, high = np.array(uses).T, np.array(limits)
        rows = _measure(rights, per_limit, np.nan * high, high, rights.before @ per_limit, rights.after @ per_limit)
        return rows.assign(constraint=names, family="area")

    def _area_use(self, rights: _Rights, per_mw: Floats, area: str, direction: str) -> tuple[Floats, Floats, Floats]:
        """What one MW of each right imports into, exports from and wheels through an area, in one direction."""
        origin, destination = self.network.area[rights.source], self.network.area[rights.sink]
        beyond = AREAS[AREAS.index(area) + 1 :] if direction == "NS" else AREAS[: AREAS.index(area)]
        behind = [other for other in AREAS if other != area and other not in beyond]
        leaving = per_mw @ np.array([self.crossing[area, other] for other in AREAS]).T
        southwards = leaving @ np.arange(len(AREAS)) > 0
        crosses = (origin != area) & (destination != area) & (southwards == (direction == "NS"))
        imported = (destination == area) & np.isin(origin, behind)
        exported = (origin == area) & np.isin(destination, beyond)
        return 1.0 * imported, 1.0 * exported, crosses * leaving.clip(min=0).sum(axis=1)


def _measure(
    rights: _Rights, per_mw: Floats, low: Floats, high: Floats, net_before: Floats, net: Floats
) -> pd.DataFrame:
    """A row for each limit. A limit that the existing rights already break passes if it is made no worse."""
    up, down = per_mw.clip(min=0), (-per_mw).clip(min=0)
    before, after, requested = (mw * rights.firm for mw in (rights.before, rights.after, rights.requested))
    rows = {"min": low, "max": high, "net": net, "positive": after @ up, "negative": -(after @ down)}
    rows |= {"existing_positive": before @ up, "existing_negative": -(before @ down)}
    rows |= {"requested_positive": requested @ up, "requested_negative": -(requested @ down)}
    # Truncating an award to the kW takes up to a kW of relief away from a limit: of a sale, or of a counterflow.
    bought, sold = (TRUNCATION_MW * (rights.truncated & (rights.after * sign > 0)) for sign in (1, -1))
    tests = [
        (rows["positive"], rows["existing_positive"], high, sold @ up),
        (-rows["negative"], -rows["existing_negative"], -low, sold @ down),
        (net, net_before, high, bought @ down + sold @ up + TRUNCATION_MW),
        (-net, -net_before, -low, bought @ up + sold @ down + TRUNCATION_MW),
    ]
    over = np.any([flow > limit + slack + ROUNDING_MW for flow, _, limit, slack in tests], axis=0)
    worse = np.any([flow > np.maximum(limit, was) + slack + ROUNDING_MW for flow, was, limit, slack in tests], axis=0)
    rows["excess"] = np.fmax.reduce([flow - np.maximum(limit, was) for flow, was, limit, _ in tests])
    return pd.DataFrame(rows).assign(status=np.where(worse, "violated", np.where(over, "inherited", "ok")))


def _published(rows: pd.DataFrame, month: date) -> pd.DataFrame:
    table = {}
    for column in VERIFICATION.columns:
        if column.name.endswith("_mw"):
            kw = (rows[column.name.removesuffix("_mw")] * 1000).round()
            table[column.field] = (kw if column.optional else kw.fillna(0)).astype(column.dtype)
        else:
            table[column.field] = month if column.name == "month" else rows[column.name].astype(column.dtype)
    return pd.DataFrame(table)
