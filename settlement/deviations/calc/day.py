"""Settles a day under annex G, and nets it for each operator."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from auctions.dispatch_2002.calc.chain import LINKS, NODES
from auctions.dispatch_2002.calc.clearing import bid_of
from portal.market import PERIODS
from portal.problems import Problem, refuse_if_any
from portal.text import Text
from settlement.deviations.calc import tables
from settlement.deviations.calc.borders import End, NoPrice, TieHour, settle_border
from settlement.deviations.calc.case import Case, MeasuredTie, by_period, problems_of
from settlement.deviations.calc.charge import Charge
from settlement.deviations.calc.transactions import Trade, flows_of, reassign, settle_trades

_UNPRICED = Text(
    "Tie {tie} has a deviation and no border price in periods {periods}.",
    "La interconexión {tie} tiene desviación y no tiene precio en la frontera en los periodos {periods}.",
)
_GIVE_SCHEDULE = Text(
    "Upload its scheduled exchanges and prices for those periods.",
    "Cargue sus intercambios programados y precios de esos periodos.",
)
_PLACES = {link.name: place for place, link in enumerate(LINKS)}


def settle(case: Case) -> dict[str, pd.DataFrame]:
    """A day's exchanges, charges, cut transactions and net for each operator: the tables of `RESULTS`, by name."""
    refuse_if_any(problems_of(case))
    schedule = {
        (row.period, row.tie): (row.scheduled_kw, row.price_cents)
        for table in (case.published, case.schedule)
        for row in table.itertuples()
    }
    severe, outages = _rows(by_period(case.severe_faults)), _rows(by_period(case.transmission_faults))
    awards, prices, exchanges = _rows(case.awards[case.awards["kw"] > 0]), _rows(case.prices.dropna()), []
    charges: list[tuple[int, Charge]] = []
    cut: list[Sequence[Any]] = []
    unpriced = defaultdict(list)
    for period in PERIODS:
        traded, lessened, changes = _trade(case, period, awards[period], prices[period], outages[period])
        charges += [(period, charge) for charge in traded]
        cut += lessened
        faults = {(row.area, row.neighbour): row.price_cents for row in severe[period]}
        for tie in case.ties:
            scheduled, price = schedule.get((period, tie.code), (0, None))
            hour = _hour(tie, period, scheduled + changes.get(tie.code, 0), price)
            try:
                name, pair = settle_border(hour, faults)
            except NoPrice:
                unpriced[tie.code].append(str(period))
                continue
            charges += [(period, charge) for charge in pair]
            ends = (tie.north_area, tie.south_area, *tie.north[period], *tie.south[period])
            exchanges.append((period, tie.code, *ends, hour.border_kw, hour.scheduled_kw, price, name))
    refuse_if_any(
        Problem(_UNPRICED.format(tie=tie, periods=", ".join(periods)), _GIVE_SCHEDULE)
        for tie, periods in unpriced.items()
    )
    rows = [(period, c.party, str(c.concept), c.reference, c.cents, c.owed_kw, *c.explanation) for period, c in charges]
    found: Sequence[Any] = (_netted([charge for _, charge in charges]), exchanges, rows, cut)
    return {schema.name: schema.frame(table) for schema, table in zip(tables.RESULTS, found, strict=True)}


def _rows(table: pd.DataFrame) -> dict[int, list[Any]]:
    """A table's rows, grouped by period."""
    rows = defaultdict(list)
    for row in table.itertuples(index=False):
        rows[row.period].append(row)
    return rows


def _hour(tie: MeasuredTie, period: int, scheduled_kw: int = 0, price_cents: int | None = None) -> TieHour:
    north = End(tie.north_area, tie.north_km, tie.north[period][0])
    return TieHour(tie.code, north, End(tie.south_area, tie.south_km, tie.south[period][0]), scheduled_kw, price_cents)


def _trade(
    case: Case, period: int, awards: Sequence[Any], prices: Sequence[Any], outages: Sequence[Any]
) -> tuple[list[Charge], list[Sequence[Any]], dict[str, int]]:
    """Settle one period of a 2002 dispatch, after its transmission faults.

    Gives its charges, the transactions that the faults cut, and the change that this makes in each tie's schedule.
    """
    if not awards:
        return [], [], {}
    trades = [Trade(*bid_of(row.side, row.node, row.to_node, 0, 0)[:2], row.kw) for row in awards]
    before, carried = flows_of(trades), {}
    for fault in outages:
        place, kw = _PLACES[fault.link], fault.available_kw
        if pd.isna(kw):
            kw = max(0, _hour(case.tie_of_link[fault.link], period).border_kw * (-1 if before[place] < 0 else 1))
        carried[place] = int(kw)
    assigned = reassign(trades, carried)
    priced = {row.node: int(row.price_cents) for row in prices}
    charges = settle_trades(assigned, [priced.get(node, 0) for node in NODES], case.fee_cents)
    after, pairs = flows_of(assigned), zip(awards, assigned, strict=True)
    changes = {tie.code: after[_PLACES[link]] - before[_PLACES[link]] for link, tie in case.tie_of_link.items()}
    return charges, [(*row[:6], row.kw, trade.kw) for row, trade in pairs if trade.kw != row.kw], changes


def _netted(charges: Sequence[Charge]) -> list[Sequence[Any]]:
    cents: dict[str, Counter[str]] = defaultdict(Counter)
    owed: Counter[str] = Counter()
    for charge in charges:
        cents[charge.party][charge.concept] += charge.cents
        owed[charge.party] += charge.owed_kw
    return [
        (party, cents[party].total(), *(cents[party][concept] for concept in tables.NETTED), owed[party])
        for party in tables.PARTIES
        if party in cents
    ]
