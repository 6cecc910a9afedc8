"""The complementary verification of allocations that come from a file."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from auctions.rights.calc.folder import read_auction_case
from auctions.rights.calc.results import ALLOCATIONS, VERIFICATION
from auctions.rights.calc.run import PreparedAuction
from portal.problems import refuse_if_any
from portal.tables.consistency import Checked
from portal.tables.folder import write_folder
from portal.tables.read import read_table
from portal.tables.write import to_csv
from portal.text import Text

_OTHER_MONTH = Text("{month:%Y-%m} is not a month of the call.", "{month:%Y-%m} no es un mes de la convocatoria.")
_MEND_MONTH = Text("Correct it, or `first_month` and `months`.", "Corríjalo, o corrija `first_month` y `months`.")


def check_folder(
    case_folder: Path, allocations_file: Path, out_folder: Path, warn: Callable[[Text], object] | None = None
) -> list[Text]:
    """Verify allocations against an auction case. Writes `verification.csv`, and returns what is wrong with them.

    `warn` is given the warnings about the case itself, since no allocation can fail a limit that the case left out.
    """
    findings, files = check_allocations(case_folder, allocations_file, warn)
    write_folder(out_folder, files)
    return findings


def check_allocations(
    case_folder: Path, allocations_file: Path, warn: Callable[[Text], object] | None = None
) -> tuple[list[Text], dict[str, bytes]]:
    """What is wrong with some allocations, and the `verification.csv` that shows their flows."""
    auction = PreparedAuction(read_auction_case(case_folder))
    calendar, allocations = auction.case.terms.calendar, Checked(read_table(ALLOCATIONS, allocations_file), "")
    allocations.flag(~allocations.frame["month"].isin(calendar), "month", _OTHER_MONTH, _MEND_MONTH)
    refuse_if_any(allocations.problems())
    if warn:
        for warning in auction.warnings + auction.doubts:
            warn(warning)
    verdicts = [auction.verifier.check(month, allocations.frame) for month in calendar]
    table = pd.concat([verdict.table for verdict in verdicts], ignore_index=True)
    findings = [finding for verdict in verdicts for finding in verdict.findings]
    return findings, {f"{VERIFICATION.name}.csv": to_csv(VERIFICATION, table)}
