"""Settle a day from given commitments and prices: TPNC, CMORC, congestion rent and refunds.

Reads contracts, rights, commitments and prices, and offers and awards if present. It needs no network.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.text import Text
from settlement.daily.calc.given import settle_folder

_DONE = Text("{count} charges and credits are in {out}", "{count} cargos y abonos quedaron en {out}")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for charges.csv")


def run(options: Namespace) -> None:
    charges, warnings = settle_folder(options.case, options.out)
    for warning in warnings:
        print(warning.in_language(options.lang), file=sys.stderr)
    print(_DONE.format(count=len(charges), out=options.out / "charges.csv").in_language(options.lang))
