"""Work out the CARN owed back to an area whose rights exceeded its import capacity (CRIE-38-2020).

HOURS is a CSV file or workbook with: date, period, share_usd, rent_usd, cmorc_usd, allocated_mw, capacity_mw.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.exact import usd
from portal.tables.folder import write_folder
from portal.tables.read import read_table
from portal.tables.write import to_csv
from portal.text import Text
from settlement.carn.calc.correction import HOURS, WORKSHEET, worksheet

_DONE = Text(
    "The correction is {total} USD over {hours} hours. The worksheet is in {out}",
    "La corrección es de {total} USD en {hours} horas. La memoria de cálculo quedó en {out}",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("hours", type=Path, metavar="HOURS", help="the area's hours with a CARN")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for correction.csv")


def run(options: Namespace) -> None:
    sheet = worksheet(read_table(HOURS, options.hours))
    write_folder(options.out, {"correction.csv": to_csv(WORKSHEET, sheet)})
    total = usd(sum(sheet["correction_cents"].tolist()))
    print(_DONE.format(total=total, hours=len(sheet), out=options.out / "correction.csv").in_language(options.lang))
