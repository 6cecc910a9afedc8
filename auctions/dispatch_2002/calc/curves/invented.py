"""The invented week with its curves, which the demo computes ahead in a process without Django."""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from auctions.dispatch_2002.calc.curves.run import run_folder
from auctions.dispatch_2002.calc.curves.sample import sample_files
from portal.tables.folder import write_folder


def computed_week(day: date) -> tuple[dict[str, bytes], dict[str, bytes], int]:
    """The case's files, those of its results, and the number of steps in its curves."""
    inputs = sample_files(day)
    with TemporaryDirectory(prefix="istmo-", ignore_cleanup_errors=True) as scratch:
        case, out = Path(scratch, "case"), Path(scratch, "results")
        write_folder(case, inputs)
        steps = len(run_folder(case, out).curves)
        return inputs, {path.name: path.read_bytes() for path in sorted(out.iterdir())}, steps
