"""Screen a day's declarations and reduce its firm contracts to what the network can carry.

Reads a case folder, whose offers are not needed. Writes commitments.csv, reductions.csv, invalidated.csv and run.json.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from auctions.predispatch.calc.run import reduce_day
from auctions.record import with_record
from portal.tables.folder import read_day_case, write_folder
from portal.tables.read_log import recording
from portal.tables.write import to_csv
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
    with recording() as reading:
        case = read_day_case(options.case)
        result = reduce_day(case)
    files = {f"{schema.name}.csv": to_csv(schema, frame) for schema, frame in result.tables()}
    facts = {"command": "reduce", "date": case.date.isoformat(), "rules": case.rules.name}
    write_folder(options.out, with_record(files, facts, reading, result.warnings, ()))
    summary = _DONE.format(
        day=case.date,
        rules=case.rules.name,
        reduced=len(result.reductions.drop_duplicates(["period", "contract"])),
        declared=len(result.commitments),
        warnings=len(result.warnings),
        out=options.out,
    )
    print(summary.in_language(options.lang))
