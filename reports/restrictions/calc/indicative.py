"""The indicative CARN: the CARN that a day's case gives when it is run under the rules that had one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Network
from auctions.networks.calc.periods import period_grids
from auctions.predispatch.calc.run import predispatch
from portal.market import TOTALS
from portal.progress import Progress, silent
from portal.rulesets import RULE_SETS
from portal.tables.case import DayCase
from portal.tables.day import PERIOD
from portal.tables.directions import MAX, MIN, responsibility
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.carn.calc.day import debit_lines, declared_paths
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS
from settlement.charges.calc.paths import path_ends
from settlement.charges.calc.tables import CVT
from settlement.daily.calc.run import settle_day

RULES = RULE_SETS["crie-112-2018"]

PERIODS = replace(CARN_PERIODS, name="indicative_periods")
LIMITS = replace(CARN_LIMITS, name="indicative_limits")
DEBITS = Schema(
    "indicative_debits",
    Text("Lines with a debit", "Líneas con débito"),
    (PERIOD, CVT["line"], Column("debit_usd", Kind.USD, Text("Net CVT debit (USD)", "CVT neto deudor (USD)"))),
    key=("period", "line"),
)
"""It holds no prices: those of a run that never took place would tell of offers that were not accepted."""

Tables = list[tuple[Schema, pd.DataFrame]]

_BEYOND_KW = 0.25
"""An excess is rounded to whole kW, so a flow no further than this beyond its limit has none."""


def periods_at_risk(case: DayCase) -> list[int]:
    """The periods that could have a CARN: those in which required energy can pass a limit with a responsible area.

    A total counts the net flow as declared. A border counts it as scheduled, which is at most the gross flow of what
    was declared. The case needs no offers.
    """
    paths = declared_paths(case)
    paths = paths[paths["required_kw"] > 0]
    bounds = [
        (row["period"], row["constraint"], sign, sign * row[f"{direction}_kw"])
        for row in case.limits[case.limits["period"].isin(paths["period"])].to_dict("records")
        for direction, sign in ((MAX, 1), (MIN, -1))
        if responsibility(row, direction).area
    ]
    if not bounds:
        return []
    network = Network(case.nodes, case.lines)
    (sources, sinks), kw, declared_in = path_ends(network, paths), paths["required_kw"].to_numpy(), paths["period"]
    flows = {}
    for period, grid in period_grids(network, case, sorted({bound[0] for bound in bounds})).items():
        own = (declared_in == period).to_numpy() & grid.topology.connected(sources, sinks)
        shares = grid.topology.shares(sources[own], sinks[own]) if own.any() else np.zeros((len(network.limits), 0))
        flows[period] = shares * kw[own]
    at_risk = set()
    for period, name, sign, bound in bounds:
        pushes = sign * flows[period][network.limits.get_loc(name)]
        if (pushes if name in TOTALS else pushes.clip(min=0)).sum() > bound + _BEYOND_KW:
            at_risk.add(period)
    return sorted(at_risk)


def indicative_carn(
    admitted: DayCase, declared: pd.DataFrame, periods: list[int], progress: Progress = silent
) -> Tables:
    """Clear and settle some periods of a day under `RULES`, and give their `PERIODS`, `LIMITS` and `DEBITS`.

    Each period is cleared alone, so these are the figures of the whole day's run. `declared` holds the declarations
    before screening.
    """
    offers, declarations = (rows[rows["period"].isin(periods)] for rows in (admitted.offers, admitted.declarations))
    if offers.empty and declarations.empty:
        return no_carn()
    case = replace(admitted, rules=RULES, offers=offers, declarations=declarations)
    results = settle_day(replace(case, declarations=declared), predispatch(case, progress))
    hours = results.carn_periods
    debits = debit_lines(results.cvt[results.cvt["period"].isin(hours.loc[hours["carn_cents"] > 0, "period"])])
    debits = debits.assign(debit_cents=-debits["net_cents"])[DEBITS.fields]
    return [(PERIODS, hours), (LIMITS, results.carn_limits), (DEBITS, debits)]


def no_carn() -> Tables:
    return [(schema, schema.frame()) for schema in (PERIODS, LIMITS, DEBITS)]
