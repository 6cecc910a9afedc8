"""The restriction costs of a day that was published before Istmo wrote them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Network
from auctions.networks.calc.periods import period_grids
from auctions.predispatch.calc.result import ClearedPeriod, Predispatch
from auctions.predispatch.calc.tables import RESULTS
from portal.tables.case import DayCase
from portal.tables.schema import Schema
from reports.restrictions.calc.indicative import Tables
from settlement.carn.calc.restriction_tables import RESTRICTION_RESULTS
from settlement.carn.calc.restrictions import restriction_costs
from settlement.charges.calc.tables import CHARGES, CVT


def costs_from_results(
    case: DayCase, admitted: DayCase, periods: list[int], result: Callable[[Schema], pd.DataFrame]
) -> Tables:
    """The three tables of restriction costs, from a day's published results, which `result` reads.

    The day is not cleared again, so the refunds are those that were charged even where today's engine would differ.
    """
    network = Network(admitted.nodes, admitted.lines)
    states = {k: ClearedPeriod(grid, np.zeros(0), 0) for k, grid in period_grids(network, admitted, periods).items()}
    tables = {schema.name: result(schema) for schema in RESULTS}
    cleared = Predispatch(admitted, network, states, **tables)
    found, _ = restriction_costs(case, cleared, result(CHARGES), result(CVT))
    return list(zip(RESTRICTION_RESULTS, found, strict=True))
