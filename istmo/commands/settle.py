"""Settle a day from given commitments and prices: TPNC, CMORC, congestion rent and refunds.

Reads contracts, rights, commitments and prices, and offers and awards if present. It needs no network.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.commands._output import print_warnings
from istmo.day_parts import settle
from portal.text import Text

_DONE = Text("{count} charges and credits are in {out}", "{count} cargos y abonos quedaron en {out}")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for charges.csv")


def run(options: Namespace) -> None:
    result = settle(options.case, language=options.lang)
    result.write(options.out)
    print_warnings(result)
    print(_DONE.format(count=len(result.charges), out=options.out / "charges.csv").in_language(options.lang))
