"""A whole day: predispatch, charges, net CVT, the proof that the books balance, and the CARN."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from auctions.networks.calc.network import kilowatts
from auctions.predispatch.calc.failures import PeriodsFailed
from auctions.predispatch.calc.result import Predispatch
from auctions.predispatch.calc.run import predispatch
from portal.progress import Progress, share_of, silent
from portal.tables.case import DayCase
from portal.tables.folder import read_day_case, write_folder
from portal.tables.read_log import recording
from portal.tables.schema import Schema
from portal.text import Text
from settlement.carn.calc.day import carn_and_warnings
from settlement.carn.calc.restriction_tables import (
    RESTRICTION_COSTS,
    RESTRICTION_LIMITS,
    RESTRICTION_PERIODS,
    RESTRICTION_RESULTS,
)
from settlement.carn.calc.restrictions import restriction_costs
from settlement.carn.calc.tables import CARN, CARN_LIMITS, CARN_PERIODS
from settlement.charges.calc.amounts import awarded_kw
from settlement.charges.calc.books import rounding_allowance, rounding_rows
from settlement.charges.calc.charges import settle
from settlement.charges.calc.cvt import net_cvt, unconnected_rent
from settlement.charges.calc.paths import path_ends, sent_flows
from settlement.charges.calc.tables import CHARGES, CVT, stack
from settlement.daily.calc.record import result_files

RESULTS = (CHARGES, CVT, CARN, CARN_PERIODS, CARN_LIMITS, *RESTRICTION_RESULTS)
"""What settlement adds to the tables of the predispatch."""

INCOMPLETE = "incomplete"

_KEPT = Text(
    "The results of the other periods ({count}) are kept, marked «{folder}».",
    "Se conservan los resultados de los demás periodos ({count}), marcados como «{folder}».",
)
_UNPRICED = Text(
    "Period {period}: node {node} has no price, so the {concept} of {reference} was not settled.",
    "Periodo {period}: el nodo {node} no tiene precio, por lo que no se concilió {concept} de {reference}.",
)


@dataclass(frozen=True)
class DayResults:
    """A cleared and settled day: its case, its predispatch and the tables of its settlement."""

    case: DayCase
    predispatch: Predispatch
    charges: pd.DataFrame
    cvt: pd.DataFrame
    carn: pd.DataFrame
    carn_periods: pd.DataFrame
    carn_limits: pd.DataFrame
    warnings: tuple[Text, ...]
    checks: tuple[str, ...]
    restriction_costs: pd.DataFrame = field(default_factory=RESTRICTION_COSTS.frame)
    restriction_limits: pd.DataFrame = field(default_factory=RESTRICTION_LIMITS.frame)
    restriction_periods: pd.DataFrame = field(default_factory=RESTRICTION_PERIODS.frame)

    def tables(self) -> list[tuple[Schema, pd.DataFrame]]:
        return self.predispatch.tables() + [(schema, getattr(self, schema.name)) for schema in RESULTS]

    def files(self, inputs: dict[str, str]) -> dict[str, bytes]:
        """The files of the results folder, by name. `inputs` are the hashes of the case's files."""
        iterations, more = self.predispatch.iterations, {"retries": self.predispatch.retries}
        return result_files("day", self.case, self.tables(), inputs, self.warnings, self.checks, iterations, more)


def run_folder(case_folder: Path, out_folder: Path, progress: Progress = silent) -> DayResults:
    """Read a case and write all of its results, or nothing: raises `BadInput` or `RunFailed`.

    If only some periods fail, the results of the others go to the subfolder `incomplete`.
    """
    with keeping_incomplete(out_folder):
        results, files = clear_folder(case_folder, progress)
    write_folder(out_folder, files)
    progress(1, Text("Done", "Terminado"))
    return results


def clear_folder(case_folder: Path, progress: Progress = silent) -> tuple[DayResults, dict[str, bytes]]:
    """A case folder's results, and their files. If only some periods fail, `PeriodsFailed.files` has the others'."""
    progress(0, Text("Reading the case", "Leyendo el caso"))
    try:
        with recording() as reading:
            case = read_day_case(case_folder)
            results = run_day(case, share_of(progress, 0.1, 0.9))
    except PeriodsFailed as failure:
        if failure.cleared and failure.cleared.periods:
            rest = settle_day(case, failure.cleared)
            failure.files = replace(rest, warnings=(*failure.reasons, *rest.warnings)).files(reading)
        raise
    progress(0.9, Text("Writing the results", "Escribiendo los resultados"))
    return results, results.files(reading)


@contextmanager
def keeping_incomplete(out_folder: Path) -> Iterator[None]:
    """If some periods fail meanwhile, write the results of the others to the subfolder `incomplete`, and say so."""
    try:
        yield
    except PeriodsFailed as failure:
        if failure.cleared and failure.files:
            write_folder(out_folder / INCOMPLETE, failure.files)
            failure.reasons.append(_KEPT.format(count=len(failure.cleared.periods), folder=INCOMPLETE))
        raise


def run_day(case: DayCase, progress: Progress = silent) -> DayResults:
    """Clear a day's case and settle it, in memory."""
    cleared = predispatch(case, share_of(progress, 0, 0.85))
    progress(0.85, Text("Settling", "Conciliando"))
    return settle_day(case, cleared)


def settle_day(case: DayCase, cleared: Predispatch) -> DayResults:
    """The charges, net CVT, and CARN or restriction costs of a day that is already cleared.

    `case` is the day as it was declared, before screening, which the CARN needs.
    """
    charges, unpriced = settle(cleared.admitted, cleared.commitments, cleared.awards, cleared.prices)
    cvt = _balanced_cvt(cleared, charges)
    warnings = (*cleared.warnings, *(_UNPRICED.format(**gap) for gap in unpriced.to_dict("records")))
    carn, unassigned = carn_and_warnings(case, cleared, charges, cvt)
    restrictions, unowned = restriction_costs(case, cleared, charges, cvt)
    checks = (*cleared.checks, "books_balance")
    return DayResults(case, cleared, charges, cvt, *carn, (*warnings, *unassigned, *unowned), checks, *restrictions)


def _balanced_cvt(cleared: Predispatch, charges: pd.DataFrame) -> pd.DataFrame:
    """The table `cvt`, with the `UNCONNECTED` and `ROUNDING` rows that make each period equal its charges."""
    rent = charges[charges["concept"] == "RC"]
    flows, connected = _flows_with_rights(cleared, rent)
    lines = net_cvt(flows, cleared.prices)
    parts = [lines, unconnected_rent(rent[~connected])]
    offers = cleared.admitted.offers
    blocks = offers.assign(awarded_kw=awarded_kw(offers, cleared.awards))
    allowance = rounding_allowance(charges, lines, blocks, cleared.prices)
    passed_on = pd.concat(part[["period", "net_cents"]] for part in parts)
    rounding = rounding_rows(charges, passed_on, allowance.reindex(sorted(cleared.periods), fill_value=0))
    return stack(CVT, [*parts, rounding])


def _flows_with_rights(cleared: Predispatch, rent: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """What `net_cvt` needs: the published flows, with each line's ends, resistance and flow of rights.

    Also tells which rows of `rent` join connected nodes.
    """
    network, flows = cleared.network, cleared.flows
    codes, names = pd.factorize(flows["line"])
    line = network.lines.get_indexer(names)[codes]
    rights_flow, connected = np.zeros(len(flows), "int64"), np.zeros(len(rent), bool)
    (sources, sinks), kw = path_ends(network, rent), rent["kw"].to_numpy(float)
    paid_in, flowing_in = rent["period"].to_numpy(), flows["period"].to_numpy()
    for period, state in cleared.periods.items():
        paid, rows = paid_in == period, flowing_in == period
        by_line, connected[paid] = sent_flows(state.grid.topology, sources[paid], sinks[paid], kw[paid])
        rights_flow[rows] = kilowatts(by_line)[line[rows]]
    ends = {"from_node": network.nodes[network.from_node[line]], "to_node": network.nodes[network.to_node[line]]}
    return flows.assign(**ends, r_pu=network.r[line], rights_flow_kw=rights_flow), connected
