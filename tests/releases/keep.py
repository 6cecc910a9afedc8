"""Run `python -m tests.releases.keep` on releasing a version, and commit the folder. Never rewrite an earlier one."""

from pathlib import Path

from portal import __version__
from portal.tables.folder import day_case_files, write_folder
from tests.bundles.situations import bundle_of, contested_auction, restricted_day

if __name__ == "__main__":
    cases = {"day.zip": day_case_files(restricted_day()), "auction.zip": contested_auction()}
    write_folder(
        Path(__file__).with_name(__version__), {name: bundle_of(case).zipped() for name, case in cases.items()}
    )
