"""Verify allocations of rights that were made elsewhere, or edited, against an auction case.

Runs the complementary verification alone, and writes verification.csv whether or not they pass. Exits 1 if not.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.allocations import check_auction
from istmo.commands._output import print_warnings
from portal.problems import RunFailed
from portal.text import Text

_PASSED = Text("The allocations pass. Flows are in {out}", "La asignación cumple. Los flujos están en {out}")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml, the network and the bids")
    parser.add_argument("allocations", type=Path, metavar="ALLOCATIONS", help="a table like allocations.csv")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for verification.csv")


def run(options: Namespace) -> None:
    checked = check_auction(options.case, options.allocations, language=options.lang)
    print_warnings(checked)
    checked.write(options.out)
    if not checked:
        raise RunFailed(checked.failures)
    print(_PASSED.format(out=options.out).in_language(options.lang))
