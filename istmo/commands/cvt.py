"""Compute a week's CVT curves for the 2002 dispatch, from the national networks.

Reads a case folder with nodes, lines, demand and units; `istmo sample --cvt` writes one. Writes cvt_curves.csv, which
a 2002 dispatch's case takes as it is, cvt_workings.csv, terminals.csv and run.json.
"""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from istmo.commands._output import print_warnings
from istmo.curves import cvt_curves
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
        result = cvt_curves(options.case, language=options.lang, progress=progress)
    result.write(options.out)
    print_warnings(result)
    week = date.fromisoformat(result.record["week"])
    print(_DONE.format(week=week, steps=len(result.cvt_curves), out=options.out).in_language(options.lang))
