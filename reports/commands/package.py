"""Clear a day and write its predispatch as a package in EOR's layout (PUB004)."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from auctions.predispatch.calc.run import predispatch
from portal.progress import share_of, terminal_progress
from portal.tables.day import INPUTS
from portal.tables.folder import read_day_case, write_folder
from reports.eor_packages.calc.writer import write_package
from settlement.daily.calc.reports import ReportedDay


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the day's tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the package")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress:
        cleared = predispatch(read_day_case(options.case), share_of(progress, 0, 0.3))
        day = ReportedDay(
            cleared.admitted.date,
            lambda schema: getattr(cleared.admitted if schema in INPUTS else cleared, schema.name),
        )
        name, content = write_package(day, progress=share_of(progress, 0.3, 1))
    write_folder(options.out, {name: content})
    print(options.out / name)
