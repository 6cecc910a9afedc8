"""Runs a day as `istmo day` does, and gives the files and the summary that the portal stores with a run."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from portal.progress import Progress, silent
from portal.sample import invented_day
from portal.sample.incidents import restricted_periods
from portal.tables.case import DayCase
from portal.tables.folder import day_case_files, write_folder
from settlement.charges.calc.overloads import overloads
from settlement.charges.calc.tables import CONCEPTS
from settlement.daily.calc.run import DayResults, run_folder


class Solved(NamedTuple):
    """What the portal stores of a cleared and settled day."""

    day: date
    rules: str
    files: dict[str, dict[str, bytes]]
    """The files of three folders, each by name: the `case`, the case as `admitted` by screening, and the `results`."""
    summary: dict[str, Any]


def solve_case(case: DayCase, progress: Progress = silent) -> Solved:
    """Clear and settle a case through its written files, so that the stored inputs are the ones that were run."""
    inputs = day_case_files(case)
    with TemporaryDirectory(prefix="istmo-", ignore_cleanup_errors=True) as scratch:
        write_folder(folder := Path(scratch, "case"), inputs)
        results = run_folder(folder, out := Path(scratch, "results"), progress)
        outputs = {path.name: path.read_bytes() for path in sorted(out.iterdir())}
    files = {"case": inputs, "admitted": day_case_files(results.predispatch.admitted), "results": outputs}
    return Solved(case.date, case.rules.name, files, _summary(results))


def demo_day(day: date, only_incidents: bool = False) -> DayCase:
    """One of the demo's invented days: whole and in season, or only the periods in which it has a restriction."""
    return invented_day(day, periods=restricted_periods(day)) if only_incidents else invented_day(day, seasonal=True)


def solve_invented(day: date, only_incidents: bool = False) -> Solved:
    return solve_case(demo_day(day, only_incidents))


def _summary(results: DayResults) -> dict[str, Any]:
    """The totals, warnings and checks that a run's page shows without opening its files."""
    cleared, totals = results.predispatch, results.charges.groupby("concept")["amount_cents"].sum()
    widened = [period for period, state in cleared.periods.items() if state.grid.warnings]
    return {
        "periods": sorted(map(int, cleared.periods)),
        "amounts_cents": {concept: int(totals.get(concept, 0)) for concept in CONCEPTS},
        "net_cvt_cents": int(results.cvt["net_cents"].sum()),
        "carn_cents": int(results.carn["amount_cents"].sum()),
        "reduced_contracts": int(cleared.reductions["contract"].nunique()),
        "invalidated": len(cleared.invalidated),
        "shortfall_kw": int(cleared.shortfalls["kw"].sum()),
        "warnings": [warning.as_json() for warning in results.warnings],
        "overloads": [problem.as_json() for problem in overloads(results.case, widened)],
        "checks": list(results.checks),
    }
