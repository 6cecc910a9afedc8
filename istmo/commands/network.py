"""Turn a PSS/E RAW file into a case's network.

Reads versions 29 to 35 and writes nodes.csv, lines.csv, national.csv (the file's generation and demand, in each of
the 24 periods) and adjustments.csv, which lists everything that was left out or changed, and why.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from auctions.networks.calc.psse.areas import parse_area_numbers
from istmo.networks import read_network
from portal.market import AREAS
from portal.text import Text
from portal.usage import BadOption

_DONE = Text(
    "Read version {version}. Nodes: {nodes}; lines in service: {lines}. The tables are in {out}",
    "Se leyó la versión {version}. Nodos: {nodes}; líneas en servicio: {lines}. Las tablas están en {out}",
)
_NOT_AN_AREA = Text(
    "write a number and one of {areas}, such as 101=HON", "escriba un número y una de {areas}, como 101=HON"
)


def _areas(text: str) -> dict[int, str]:
    try:
        return parse_area_numbers(text)
    except ValueError:
        raise BadOption(_NOT_AN_AREA.format(areas=", ".join(AREAS))) from None


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.raw", help="a PSS/E case")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for the tables")
    parser.add_argument(
        "--area",
        type=_areas,
        action="append",
        default=[],
        metavar="NUMBER=AREA",
        help="the area that one of the file's area numbers stands for, if not EOR's 1 to 6; may be repeated",
    )
    parser.add_argument(
        "--ratios", action="store_true", help="multiply each transformer's reactance by its off-nominal turns ratios"
    )


def run(options: Namespace) -> None:
    areas = {number: area for given in options.area for number, area in given.items()}
    network = read_network(options.file, areas=areas, ratios=options.ratios, language=options.lang)
    network.write(options.out)
    for warning in network.warnings:
        print(warning)
    done = _DONE.format(version=network.version, nodes=len(network.nodes), lines=len(network.lines), out=options.out)
    print(done.in_language(options.lang))
