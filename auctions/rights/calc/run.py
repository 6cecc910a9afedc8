"""An auction from its case to its results. Months are independent, so they may be cleared on different machines."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import ThreadpoolController

from auctions.networks.calc.network import Network
from auctions.networks.calc.topology import Topology
from auctions.record import RECORD_FILE, with_record
from auctions.rights.calc.announcement import announced
from auctions.rights.calc.borders import border_summary
from auctions.rights.calc.case import AuctionCase
from auctions.rights.calc.clearing.month import Auctioneer, MonthTables
from auctions.rights.calc.doubts import doubts_on_bids, doubts_on_tables
from auctions.rights.calc.folder import read_auction_case
from auctions.rights.calc.inputs import AREA_LIMITS, CAPACITIES, DISCARDED_PERIODS, PROJECTED_PRICES
from auctions.rights.calc.results import BORDER_SUMMARY, MINIMUMS, MONTHLY, REJECTED, VERIFICATION, WAIVER_FLOWS
from auctions.rights.calc.screening import screen
from auctions.rights.calc.summary import facts, month_summary, warnings_of
from auctions.rights.calc.verify.month import MonthCheck, Verifier
from portal.months import month_name
from portal.problems import RunFailed
from portal.progress import Progress, share_of, silent
from portal.tables.folder import write_folder
from portal.tables.read_log import recording
from portal.tables.write import to_csv
from portal.text import Text

SUMMARY_FILE = "month.json"
Files = Mapping[str, bytes]
RESULTS = {schema.name: schema for schema in (*MONTHLY, REJECTED, MINIMUMS, WAIVER_FLOWS)} | {
    f"announced_{schema.name}": schema for schema in (CAPACITIES, AREA_LIMITS, PROJECTED_PRICES, DISCARDED_PERIODS)
}
"""The tables of a results folder, by the name of their file."""

_CLEARING = Text("Clearing and verifying {month}", "Asignando y verificando {month}")
_libraries = cache(ThreadpoolController)


@dataclass(frozen=True)
class AuctionMonth:
    """One month of an auction, cleared and verified."""

    case: AuctionCase
    month: date
    cleared: MonthTables
    verdict: MonthCheck
    summary: dict[str, Any]

    def files(self) -> dict[str, bytes]:
        """This month's rows of each monthly table, and its summary."""
        tables: dict[str, pd.DataFrame] = vars(self.cleared) | {VERIFICATION.name: self.verdict.table}
        tables[BORDER_SUMMARY.name] = border_summary(self.case, self.month, self.cleared, self.verdict.table)
        files = {f"{schema.name}.csv": to_csv(schema, tables[schema.name]) for schema in MONTHLY}
        return files | {SUMMARY_FILE: json.dumps(self.summary).encode()}


class PreparedAuction:
    """A case made ready: its capacities and minimum prices derived, and its bids screened."""

    def __init__(self, case: AuctionCase) -> None:
        self.case, self.warnings = announced(case)
        self.doubts = doubts_on_tables(case, self.case) + doubts_on_bids(case.bids, case.terms.hours)
        self.topology = Topology(Network(case.nodes, case.lines))
        self.screening = screen(self.case, self.topology)

    @cached_property
    def clearing(self) -> Auctioneer:
        return Auctioneer(self.case, self.topology, self.screening.admitted)

    @cached_property
    def verifier(self) -> Verifier:
        return Verifier(self.case, self.screening.admitted)

    def month(self, month: date) -> AuctionMonth:
        """Clear one month, and verify its awards."""
        # One thread adds up in the same order whatever the count of cores, so a bundle repeats on another machine.
        with _libraries().limit(limits=1, user_api="blas"):
            cleared = self.clearing.clear(month)
            verdict = self.verifier.check(month, cleared.allocations)
        return AuctionMonth(self.case, month, cleared, verdict, month_summary(month, cleared, verdict))

    def results(self, months: Sequence[Files], inputs: Mapping[str, str]) -> dict[str, bytes]:
        """The results folder, from each `AuctionMonth.files` in order of date. `inputs` are the case's hashes."""
        files = {name: _joined([month[name] for month in months]) for name in months[0] if name != SUMMARY_FILE}
        for schema in (REJECTED, MINIMUMS, WAIVER_FLOWS):
            files[f"{schema.name}.csv"] = to_csv(schema, getattr(self.screening, schema.name))
        for schema in (CAPACITIES, AREA_LIMITS, PROJECTED_PRICES, DISCARDED_PERIODS):
            files[f"announced_{schema.name}.csv"] = to_csv(
                schema, getattr(self.case, schema.name).sort_values([*schema.key])
            )
        summaries = [json.loads(month[SUMMARY_FILE]) for month in months]
        found = facts(self.case.terms, self.screening, summaries)
        warnings = self.warnings + self.doubts + warnings_of(self.case.terms, self.screening, summaries)
        return with_record(files, found, inputs, warnings, ["verification"] if found["verified"] else [])


def _joined(tables: Sequence[bytes]) -> bytes:
    return tables[0] + b"".join(table.partition(b"\n")[2] for table in tables[1:])


def run_auction(case: AuctionCase, inputs: Mapping[str, str], progress: Progress = silent) -> dict[str, bytes]:
    """Clear and verify every month, and return the result files, whether or not they pass the verification."""
    progress(0, Text("Screening the bids", "Revisando las solicitudes"))
    auction, calendar, months = PreparedAuction(case), case.terms.calendar, []
    for done, month in enumerate(calendar, 1):
        progress(done / (len(calendar) + 1), _CLEARING.format(month=month_name(month)))
        months.append(auction.month(month).files())
    return auction.results(months, inputs)


def findings(record: Mapping[str, Any]) -> list[Text]:
    return [Text.from_json(finding) for month in record["months"] for finding in month["findings"]]


def run_folder(case_folder: Path, out_folder: Path, progress: Progress = silent) -> dict[str, Any]:
    """Read a case and write all of its results, or nothing: raises `BadInput` or `RunFailed`. Returns `run.json`."""
    _, files = clear_folder(case_folder, progress)
    write_folder(out_folder, files)
    progress(1, Text("Done", "Terminado"))
    return json.loads(files[RECORD_FILE])


def clear_folder(case_folder: Path, progress: Progress = silent) -> tuple[AuctionCase, dict[str, bytes]]:
    """The case in a folder, and the files of its results. Raises `RunFailed` unless they pass the verification."""
    progress(0, Text("Reading the case", "Leyendo el caso"))
    with recording() as reading:
        case = read_auction_case(case_folder)
    files = run_auction(case, reading, share_of(progress, 0.05, 0.98))
    record = json.loads(files[RECORD_FILE])
    if not record["verified"]:
        raise RunFailed(findings(record))
    return case, files
