"""Screen a day's declarations and reduce its firm contracts to what the network can carry.

Reads a case folder, whose offers are not needed. Writes commitments.csv, reductions.csv, invalidated.csv and run.json.
"""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from istmo.day_parts import reduce
from portal.text import Text

_DONE = Text(
    "{day} under {rules}: {reduced} of {declared} declarations reduced, {warnings} warnings. Results are in {out}",
    "{day:%d/%m/%Y} con {rules}: {reduced} de {declared} declaraciones reducidas, {warnings} avisos. "
    "Resultados en {out}",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a folder with case.toml and the day's tables")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the results")


def run(options: Namespace) -> None:
    result = reduce(options.case, language=options.lang)
    result.write(options.out)
    summary = _DONE.format(
        day=date.fromisoformat(result.record["date"]),
        rules=result.record["rules"],
        reduced=len(result.reductions.drop_duplicates(["period", "contract"])),
        declared=len(result.commitments),
        warnings=len(result.record["warnings"]),
        out=options.out,
    )
    print(summary.in_language(options.lang))
