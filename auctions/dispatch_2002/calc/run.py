"""Runs a whole day of the 2002 dispatch, from a case folder to a results folder."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from auctions.dispatch_2002.calc import tables
from auctions.dispatch_2002.calc.case import DispatchCase, read_case
from auctions.dispatch_2002.calc.case import names_this_rule_set as names_this_rule_set
from auctions.dispatch_2002.calc.chain import LINKS, NODES
from auctions.dispatch_2002.calc.clearing import DispatchBid, DispatchedPeriod, bid_of, clear
from auctions.dispatch_2002.calc.costs import FlowBlock, steps_by_period
from auctions.dispatch_2002.calc.proof import CHECKS, prove
from auctions.dispatch_2002.calc.tolls import toll_table
from auctions.record import with_record
from portal.exact import divide, usd
from portal.progress import Progress, silent
from portal.rulesets import RTMER_2002
from portal.tables.folder import write_folder
from portal.tables.read_log import recording
from portal.tables.write import to_csv
from portal.text import Text

_DISPATCHING = Text("Dispatching period {period}", "Despachando el periodo {period}")
_LOSSLESS = Text(
    "No tie has a resistance, so each costs its toll alone.",
    "Ninguna interconexión tiene resistencia, así que cada una cuesta solo su peaje.",
)
_RELATIVE = Text(
    "In period {period} no injection or withdrawal sets a price at {node}: prices there are differences from it.",
    "En el periodo {period} ninguna inyección ni retiro fija el precio de {node}: los precios son diferencias con él.",
)
DONE = Text(
    "{day} under {rules}: {periods} periods dispatched and proved optimal. Results are in {out}",
    "{day:%d/%m/%Y} con {rules}: {periods} periodos despachados, con óptimo comprobado. Resultados en {out}",
)


@dataclass(frozen=True)
class Dispatched:
    """A day's results under the 2002 rules.

    `welfare_cents` is the worth of the bids accepted, less the links' costs.
    """

    case: DispatchCase
    prices: pd.DataFrame
    awards: pd.DataFrame
    flows: pd.DataFrame
    welfare_cents: int
    warnings: list[Text]

    def summary(self, out: Path) -> Text:
        return DONE.format(day=self.case.date, rules=RTMER_2002, periods=len(self.case.periods), out=out)


def dispatch(case: DispatchCase, progress: Progress = silent) -> Dispatched:
    """Clear each period that has bids, prove it optimal, and price its awards and flows."""
    prices: list[tuple[Any, ...]] = []
    awards: list[tuple[Any, ...]] = []
    flows: list[tuple[Any, ...]] = []
    worth, warnings = 0, [] if (case.links["r_pu"] > 0).any() else [_LOSSLESS]
    ordered = list(case.bids.sort_values("bid")[tables.BIDS.fields].itertuples(index=False))
    for done, (period, steps) in enumerate(steps_by_period(case).items()):
        progress(done / len(case.periods), _DISPATCHING.format(period=period))
        rows = [row for row in ordered if row.period == period]
        bids = [bid_of(row.side, row.node, row.to_node, row.price_cents, row.kw) for row in rows]
        cleared = clear(bids, steps)
        worth += prove(period, bids, steps, cleared)
        prices += [(period, node, price) for node, price in zip(NODES, cleared.prices, strict=True)]
        awards += _awards(rows, bids, cleared)
        flows += _flows(period, steps, cleared)
        warnings += [_RELATIVE.format(period=period, node=node) for node in cleared.relative_to]
    frames = tables.PRICES.frame(prices), tables.AWARDS.frame(awards), tables.FLOWS.frame(flows)
    return Dispatched(case, *frames, divide(worth, 1000), warnings)


def run_folder(folder: Path, out: Path, progress: Progress = silent) -> Dispatched:
    result, files = dispatch_folder(folder, progress)
    write_folder(out, files)
    return result


def dispatch_folder(folder: Path, progress: Progress = silent) -> tuple[Dispatched, dict[str, bytes]]:
    """A case folder's dispatch, and the files of its results."""
    with recording() as reading:
        result = dispatch(read_case(folder), progress)
    files = {f"{schema.name}.csv": to_csv(schema, getattr(result, schema.name)) for schema in tables.RESULTS}
    files[f"{tables.TOLLS.name}.csv"] = to_csv(tables.TOLLS, toll_table(result.case.tolls).sections)
    facts = {
        "command": "day",
        "date": result.case.date.isoformat(),
        "rules": RTMER_2002,
        "welfare_usd": str(usd(result.welfare_cents)),
    }
    return result, with_record(files, facts, reading, result.warnings, list(CHECKS))


def _awards(rows: Sequence[Any], bids: Sequence[DispatchBid], cleared: DispatchedPeriod) -> Iterator[tuple[Any, ...]]:
    prices = [price or 0 for price in (*cleared.prices, 0)]
    for row, bid, kw in zip(rows, bids, cleared.accepted, strict=True):
        charge = prices[bid.withdraws_at] - prices[bid.injects_at]
        price = -charge if row.side == "injection" else charge
        yield *row[:6], bid.kw, abs(bid.value_cents), kw, price, divide(kw * charge, 1000)


def _flows(period: int, steps: Sequence[FlowBlock], cleared: DispatchedPeriod) -> Iterator[tuple[Any, ...]]:
    for place, (link, flow) in enumerate(zip(LINKS, cleared.flows, strict=True)):
        own = [step for step in steps if step.link == place and step.sign * flow > 0]
        cost = sum(step.price_cents * step.used(flow) for step in own)
        income = flow * ((cleared.prices[place + 1] or 0) - (cleared.prices[place] or 0))
        full = bool(own) and abs(flow) == own[-1].end_kw
        yield period, link.name, link.area, flow, full, divide(cost, 1000), divide(income, 1000)
