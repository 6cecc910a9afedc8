"""Compute TPNC, CMORC and rent from EOR's predispatch package (PUB004), and compare them with EOR's reports.

Prints the totals and the lines that differ. Exits 1 if any does.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.commands._output import print_warnings
from istmo.packages import check_package
from portal.progress import terminal_progress


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "package", type=Path, metavar="PACKAGE", help="PUB004-PRE-YYYYMMDD.zip, or one area's archive or workbook"
    )
    parser.add_argument("--agent", default="", metavar="CODE", help="default: every agent")
    parser.add_argument(
        "--report",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="TPNC, CMORC or rent reports in EOR's layout, as CSV or Excel",
    )
    parser.add_argument("--rights", type=Path, metavar="FILE", help="a table of rights, to compute their rent")
    parser.add_argument("--out", type=Path, metavar="DIR", help="a folder for charges.csv and comparison.csv")


def run(options: Namespace) -> int:
    with terminal_progress(options.lang) as progress:
        compared = check_package(
            options.package,
            options.agent,
            reports=options.report,
            rights=options.rights,
            language=options.lang,
            progress=progress,
        )
    if options.out:
        compared.write(options.out)
    print_warnings(compared)
    print(*compared.summary, sep="\n")
    return 1 if compared.differences else 0
