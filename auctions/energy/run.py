"""A day in the energy market: screening, the reduction of firm contracts, and the predispatch of each period."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from auctions.energy import proof, tabulation
from auctions.energy.book import Contracts, blocks_of
from auctions.energy.clearing import Dispatch, clear_period
from auctions.energy.reduction import Reduced, reduce_contracts
from auctions.energy.result import ClearedPeriod, Predispatch, Reduction
from auctions.energy.screening import screen
from auctions.energy.settings import market_settings
from auctions.energy.tables import COMMITMENTS, typed
from auctions.grid.network import Network
from auctions.grid.periods import PeriodGrid, period_grids
from portal.problems import RunFailed
from portal.progress import Progress, silent
from portal.tables.case import DayCase
from portal.text import Text
from portal.threads import side_by_side

_SHARED_FROM_NODES = 1000
"""On a smaller network a period is mostly Python's own work, which threads cannot share."""

_REDUCING = Text("Screening and reducing contracts", "Validando y reduciendo contratos")
_CLEARING = Text("Clearing period {period}", "Despachando el periodo {period}")
_SHORT = Text(
    "Period {period}: {mw:.3f} MW of required energy could not be served.",
    "Periodo {period}: no se pudo atender {mw:.3f} MW de energía requerida.",
)
_HELD = Text(
    "Period {period}: no offer can supply the losses of more flow on {lines}, where the flow was held.",
    "Periodo {period}: ninguna oferta puede cubrir las pérdidas de más flujo en {lines}, donde el flujo se fijó.",
)


class _Prepared(NamedTuple):
    admitted: DayCase
    invalidated: pd.DataFrame
    network: Network
    grids: dict[int, PeriodGrid]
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
    """Raises `RunFailed`, with every reason, unless each period passes the checks of `proof`."""
    progress(0, _REDUCING)
    shortfall_price = market_settings(case).shortfall_price_cents
    day = _prepare(case)
    network, offers, reduced = day.network, day.admitted.offers, day.reduced.contracts
    blocks, contracts = blocks_of(offers, reduced, network), Contracts.of(reduced)

    def clear(grid: PeriodGrid) -> Dispatch:
        return clear_period(grid, blocks.during(grid.period), contracts.during(grid.period), shortfall_price)

    periods: list[Dispatch] = []
    # One thread to a matrix adds it up in the same order on every machine.
    with threadpool_limits(1, "blas"), side_by_side(len(network.nodes) >= _SHARED_FROM_NODES) as each:
        cleared = each(clear, day.grids.values())
        for period in day.grids:
            progress(0.1 + 0.85 * len(periods) / len(day.grids), _CLEARING.format(period=period))
            periods.append(next(cleared))
    if faults := [fault for dispatch in periods for fault in proof.faults(dispatch)]:
        raise RunFailed(faults)
    return Predispatch(
        admitted=day.admitted,
        network=network,
        periods={d.grid.period: ClearedPeriod(d.grid, d.flows, d.iterations) for d in periods},
        commitments=tabulation.commitments(reduced, periods),
        reductions=day.reduced.reductions,
        invalidated=day.invalidated,
        awards=tabulation.awards(offers, periods),
        prices=tabulation.prices(network, periods),
        flows=tabulation.flows(network, periods),
        constraints=tabulation.constraints(network, periods),
        shortfalls=tabulation.shortfalls(reduced, periods),
        warnings=(*day.warnings, *(warning for dispatch in periods for warning in _warnings(dispatch))),
        checks=tuple(check.__name__ for check in proof.CHECKS),
    )


def _prepare(case: DayCase) -> _Prepared:
    admitted, invalidated = screen(case)
    network = Network(case.nodes, case.lines)
    periods = np.union1d(admitted.offers["period"].unique(), admitted.declarations["period"].unique())
    grids = period_grids(network, admitted, periods.tolist())
    return _Prepared(admitted, invalidated, network, grids, reduce_contracts(admitted, network, grids))


def _warnings(dispatch: Dispatch) -> list[Text]:
    period, warnings = dispatch.grid.period, []
    if short := dispatch.shortfall_kw.sum():
        warnings.append(_SHORT.format(period=period, mw=short / 1000))
    if len(dispatch.held):
        lines = ", ".join(dispatch.grid.network.lines[np.sort(dispatch.held)])
        warnings.append(_HELD.format(period=period, lines=lines))
    return warnings
