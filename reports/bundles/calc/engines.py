"""Runs the case of a folder or of a bundle, with the engine that its settings call for."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from auctions.dispatch_2002.calc import run as rtmer
from auctions.dispatch_2002.calc import tables as rtmer_tables
from auctions.dispatch_2002.calc.case import read_case
from auctions.predispatch.calc import tables as energy
from auctions.rights.calc import run as auction
from auctions.rights.calc.folder import auction_case_files, read_auction_case
from portal.progress import Progress, silent
from portal.rulesets import RTMER_2002
from portal.tables.case import DayCase
from portal.tables.folder import day_case_files, read_day_case, read_settings, table_files, write_folder
from portal.tables.schema import Schema
from portal.tables.settings import SETTINGS_FILE, to_toml
from reports.bundles.calc.days import day_parts, repeat_day
from reports.bundles.calc.format import CASE, RESULTS, SCREENING, Bundle, Files
from settlement.daily.calc import run as day


def repeat(bundle: Bundle, progress: Progress = silent) -> dict[str, bytes]:
    """The results that the bundle's inputs give. Raises `BadInput` or `RunFailed` if they give none."""
    return _results(bundle.folder(CASE), bundle.folder(SCREENING), progress)


def bundle_of_folder(folder: Path, progress: Progress = silent) -> Bundle:
    """Run a case, and pack it as the portal would."""
    if _is_auction(folder):
        case = auction_case_files(read_auction_case(folder))
    elif rtmer.names_this_rule_set(folder):
        read_case(folder)
        found = {schema.name: path for schema in rtmer_tables.INPUTS for path in table_files(folder, schema)}
        case = {name + path.suffix.lower(): path.read_bytes() for name, path in found.items()}
        case[SETTINGS_FILE] = to_toml(read_settings(folder))
    else:
        done = day.run_day(read_day_case(folder), progress)
        whole, admitted = day_case_files(done.case), day_case_files(done.predispatch.admitted)
        return Bundle.of(day_parts(whole, admitted, done.files({})))
    return Bundle.of({CASE: case, RESULTS: _results(case, {}, progress)})


def admitted_day(case: Files) -> DayCase:
    """The day in a bundle's `case/`, which holds only what was admitted."""
    with _written(case) as folder:
        return read_day_case(folder)


def engine_of(record: Mapping[str, Any]) -> str:
    """Which calculation wrote a `run.json`: `day`, `auction` or `rtmer-2002`."""
    return RTMER_2002 if record.get("rules") == RTMER_2002 else str(record.get("command"))


def result_schemas(command: str, rules: str) -> dict[str, Schema]:
    """The tables that a run writes, by file name."""
    if command == "auction":
        return {f"{name}.csv": schema for name, schema in auction.RESULTS.items()}
    if rules == RTMER_2002:
        return _by_file(*rtmer_tables.RESULTS, rtmer_tables.TOLLS)
    return _by_file(*energy.RESULTS, *day.RESULTS)


def _by_file(*schemas: Schema) -> dict[str, Schema]:
    return {f"{schema.name}.csv": schema for schema in schemas}


def _is_auction(folder: Path) -> bool:
    return "first_month" in read_settings(folder)


def _results(case: Files, screening: Files, progress: Progress) -> dict[str, bytes]:
    with _written(case) as folder:
        if _is_auction(folder):
            run_folder = auction.run_folder
        elif rtmer.names_this_rule_set(folder):
            run_folder = rtmer.run_folder  # type: ignore[assignment]
        else:
            return repeat_day(folder, screening, progress)
        run_folder(folder, out := folder.with_name(RESULTS), progress)
        return {path.name: path.read_bytes() for path in sorted(out.iterdir())}


@contextmanager
def _written(case: Files) -> Iterator[Path]:
    with TemporaryDirectory(prefix="istmo-", ignore_cleanup_errors=True) as scratch:
        write_folder(folder := Path(scratch, CASE), case)
        yield folder
