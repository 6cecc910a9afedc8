"""Clear a day and write its predispatch as a package in EOR's layout (PUB004)."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.packages import package
from portal.progress import terminal_progress


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the day's tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the package")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress:
        made = package(options.case, language=options.lang, progress=progress)
    made.write(options.out)
    for name in made.files:
        print(options.out / name)
