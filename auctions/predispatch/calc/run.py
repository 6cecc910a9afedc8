"""A day in the energy market: screening, the reduction of firm contracts, and the predispatch of each period."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from auctions.networks.calc.network import Network
from auctions.networks.calc.periods import PeriodNetwork, period_grids
from auctions.predispatch.calc import proof, tabulation
from auctions.predispatch.calc.book import Blocks, Contracts, blocks_of
from auctions.predispatch.calc.clearing import clear_period
from auctions.predispatch.calc.failures import PeriodAttempt, PeriodsFailed, by_any_route, why_it_failed
from auctions.predispatch.calc.reduction import Reduced, reduce_contracts, reducing_limits, with_later_cuts
from auctions.predispatch.calc.result import ClearedPeriod, Predispatch, Reduction
from auctions.predispatch.calc.screening import screen
from auctions.predispatch.calc.settings import market_settings
from auctions.predispatch.calc.tables import COMMITMENTS, typed
from auctions.predispatch.calc.warnings import period_warnings
from portal.processes import in_order
from portal.progress import Progress, silent
from portal.tables.case import DayCase
from portal.text import Text

_SHARED_FROM_NODES = 1000
"""On a smaller network a period is mostly Python's own work, and not worth sharing out."""

_REDUCING = Text("Screening and reducing contracts", "Validando y reduciendo contratos")
_CLEARING = Text("Clearing period {period}", "Despachando el periodo {period}")


class _Prepared(NamedTuple):
    admitted: DayCase
    invalidated: pd.DataFrame
    network: Network
    grids: dict[int, PeriodNetwork]
    reduced: Reduced

    @property
    def warnings(self) -> tuple[Text, ...]:
        return tuple(warning for grid in self.grids.values() for warning in grid.warnings)


def reduce_day(case: DayCase) -> Reduction:
    """Screening and reduction alone. The case needs no offers."""
    day = _prepare(case)
    contracts = day.reduced.contracts
    scheduled = contracts["required_final_kw"].where(contracts["firm"], contracts["declared_final_kw"])
    commitments = typed(COMMITMENTS, contracts.assign(injected_kw=scheduled, withdrawn_kw=scheduled))
    return Reduction(commitments, day.reduced.reductions, day.invalidated, day.warnings)


def predispatch(case: DayCase, progress: Progress = silent) -> Predispatch:
    """Clear every period of a day. Raises `PeriodsFailed`, with the results of the rest, if no route clears some."""
    progress(0, _REDUCING)
    shortfall_price = market_settings(case).shortfall_price_cents
    day = _prepare(case)
    blocks = blocks_of(day.admitted.offers, day.reduced.contracts, day.network)
    contracts, limits = Contracts.of(day.reduced.contracts), reducing_limits(day.network, case.rules)

    def inputs(grid: PeriodNetwork) -> tuple[PeriodNetwork, Blocks, Contracts]:
        return grid, blocks.during(grid.period), contracts.during(grid.period)

    def clear(grid: PeriodNetwork) -> PeriodAttempt:
        outcome = by_any_route(partial(clear_period, *inputs(grid), shortfall_price, limits))
        return outcome.with_inputs(None, None)  # The network's factors cannot pass from one process to another.

    outcomes: dict[int, PeriodAttempt] = {}
    # One thread to a matrix adds it up in the same order on every machine.
    with threadpool_limits(1, "blas"):
        waiting = in_order(clear, list(day.grids.values()), len(day.network.nodes) >= _SHARED_FROM_NODES)
        for period, grid in day.grids.items():
            progress(0.1 + 0.85 * len(outcomes) / len(day.grids), _CLEARING.format(period=period))
            outcomes[period] = next(waiting).with_inputs(grid, blocks.during(period))
    cleared = _tabulated(day, outcomes, shortfall_price)
    if failed := [period for period, outcome in outcomes.items() if outcome.dispatch is None]:
        raise PeriodsFailed([why_it_failed(outcomes[k], *inputs(day.grids[k])) for k in failed], failed, cleared)
    return cleared


def _tabulated(day: _Prepared, outcomes: Mapping[int, PeriodAttempt], shortfall_price_cents: int) -> Predispatch:
    """The results of the periods that cleared."""
    periods = [outcome.dispatch for outcome in outcomes.values() if outcome.dispatch]
    network, offers = day.network, day.admitted.offers
    contracts, reductions = with_later_cuts(
        day.reduced, {d.grid.period: (d.contracts, d.cuts) for d in periods if d.cuts}
    )
    if len(periods) < len(outcomes):
        kept = [dispatch.grid.period for dispatch in periods]
        contracts, reductions = (rows[rows["period"].isin(kept)] for rows in (contracts, reductions))
    notes = [note for outcome in outcomes.values() for note in outcome.notes()]
    return Predispatch(
        admitted=day.admitted,
        network=network,
        periods={
            d.grid.period: ClearedPeriod(d.grid, d.flows, d.iterations, d.route.name, d.loosened) for d in periods
        },
        commitments=tabulation.commitments(contracts, periods),
        reductions=reductions,
        invalidated=day.invalidated,
        awards=tabulation.awards(offers, periods),
        prices=tabulation.prices(network, periods),
        flows=tabulation.flows(network, periods),
        constraints=tabulation.constraints(network, periods),
        shortfalls=tabulation.shortfalls(contracts, periods),
        warnings=(*(w for d in periods for w in period_warnings(d, shortfall_price_cents)), *notes, *day.warnings),
        checks=tuple(check.__name__ for check in proof.CHECKS),
    )


def _prepare(case: DayCase) -> _Prepared:
    admitted, invalidated = screen(case)
    network = Network(case.nodes, case.lines)
    periods = np.union1d(admitted.offers["period"].unique(), admitted.declarations["period"].unique())
    grids = period_grids(network, admitted, periods.tolist())
    return _Prepared(admitted, invalidated, network, grids, reduce_contracts(admitted, network, grids))
