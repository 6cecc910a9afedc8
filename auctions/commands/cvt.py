"""Compute a week's CVT curves for the 2002 dispatch, from the national networks.

Reads a case folder with nodes, lines, demand and units; `istmo sample --cvt` writes one. Writes cvt_curves.csv, which
a 2002 dispatch's case takes as it is, cvt_workings.csv, terminals.csv and run.json.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from auctions.dispatch_2002.calc.curves.run import run_folder
from portal.progress import terminal_progress
from portal.text import Text

_DONE = Text(
    "The CVT curves of the week of {week}, with {steps} steps, are in {out}",
    "Las curvas de CVT de la semana del {week:%d/%m/%Y}, con {steps} escalones, están en {out}",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the week's tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")


def run(options: Namespace) -> None:
    with terminal_progress(options.lang) as progress:
        result = run_folder(options.case, options.out, progress)
    for warning in result.warnings:
        print(warning.in_language(options.lang), file=sys.stderr)
    print(_DONE.format(week=result.case.monday, steps=len(result.curves), out=options.out).in_language(options.lang))
