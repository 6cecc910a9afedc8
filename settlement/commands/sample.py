"""Write an invented day on the sample network, as a case folder for `istmo day`.

Agents, contracts, offers, schedules and incidents are invented. Days from 2018-12-26 to 2020-10-31 have a CARN.
"""

from argparse import ArgumentParser, Namespace
from datetime import date
from pathlib import Path

from auctions.dispatch_2002.calc.curves import sample as curves
from auctions.dispatch_2002.calc.sample import sample_files
from portal.rulesets import RTMER_2002
from portal.sample import SIZES, invented_day
from portal.tables.folder import day_case_files, write_folder
from portal.text import Text

_NOTICE = """\
An invented day: its agents, contracts, offers, schedules and incidents are not real. The nodes of 115 kV and above and
their connections come from EOR's 2026 list of the regional network; impedances and limits are estimates, and six
couplers and links were added to close gaps in the list.
"""
_DONE = Text(
    "An invented day with {nodes} nodes and {blocks} offer blocks is in {out}",
    "Un día inventado con {nodes} nodos y {blocks} bloques de oferta quedó en {out}",
)
_DONE_CVT = Text("An invented week is in {out}", "Una semana inventada quedó en {out}")
_DONE_2002 = Text("An invented 2002 dispatch is in {out}", "Un despacho de 2002 inventado quedó en {out}")


def seed(text: str) -> int:
    if int(text) < 0:
        raise ValueError(text)
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the case")
    parser.add_argument("--date", type=date.fromisoformat, default=date(2021, 1, 15), help="YYYY-MM-DD (2021-01-15)")
    parser.add_argument("--size", choices=SIZES, default="small", help="full is the real market's size (small)")
    parser.add_argument("--seed", type=seed, default=0, help="another seed gives other offers (0)")
    other = parser.add_mutually_exclusive_group()
    other.add_argument("--cvt", action="store_true", help="a week's case for `istmo cvt` instead")
    other.add_argument("--rules", choices=[RTMER_2002], help="a case for the 2002 dispatch on 14 nodes instead")


def run(options: Namespace) -> None:
    if getattr(options, "cvt", False):
        write_folder(options.out, curves.sample_files(options.date))
        print(_DONE_CVT.format(out=options.out).in_language(options.lang))
        return
    if options.rules:
        write_folder(options.out, sample_files(options.date, options.seed))
        print(_DONE_2002.format(out=options.out).in_language(options.lang))
        return
    case = invented_day(options.date, seed=options.seed, size=options.size)
    write_folder(options.out, day_case_files(case) | {"README.txt": _NOTICE.encode()})
    print(_DONE.format(nodes=len(case.nodes), blocks=len(case.offers), out=options.out).in_language(options.lang))
