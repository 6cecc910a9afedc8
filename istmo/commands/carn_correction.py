"""Work out the CARN owed back to an area whose rights exceeded its import capacity (CRIE-38-2020).

HOURS is a CSV file or workbook with: date, period, share_usd, rent_usd, cmorc_usd, allocated_mw, capacity_mw.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from istmo.carn import carn_correction
from portal.exact import usd
from portal.text import Text

_DONE = Text(
    "The correction is {total} USD over {hours} hours. The worksheet is in {out}",
    "La corrección es de {total} USD en {hours} horas. La memoria de cálculo quedó en {out}",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("hours", type=Path, metavar="HOURS", help="the area's hours with a CARN")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for correction.csv")


def run(options: Namespace) -> None:
    sheet = carn_correction(options.hours, language=options.lang)
    sheet.write(options.out)
    total, hours = usd(int(sheet.total_usd * 100)), len(sheet.correction)
    print(_DONE.format(total=total, hours=hours, out=options.out / "correction.csv").in_language(options.lang))
