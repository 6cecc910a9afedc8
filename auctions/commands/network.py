"""Turn a PSS/E RAW file into a case's network.

Reads versions 29 to 35 and writes nodes.csv, lines.csv, national.csv (the file's generation and demand, in each of
the 24 periods) and adjustments.csv, which lists everything that was left out or changed, and why.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from auctions.networks.calc.psse.adjustments import ITEMISED, TREATMENTS, grouped
from auctions.networks.calc.psse.areas import parse_area_numbers
from auctions.networks.calc.psse.convert import import_network
from portal.market import AREAS
from portal.tables import bounds
from portal.tables.decode import content_of
from portal.tables.folder import write_folder
from portal.text import Text

_NAMED = 10
_DONE = Text(
    "Read version {version}. Nodes: {nodes}; lines in service: {lines}. The tables are in {out}",
    "Se leyó la versión {version}. Nodos: {nodes}; líneas en servicio: {lines}. Las tablas están en {out}",
)


def _areas(text: str) -> dict[int, str]:
    try:
        return parse_area_numbers(text)
    except ValueError:
        raise ArgumentTypeError(f"write a number and one of {', '.join(AREAS)}, such as 101=HON") from None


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
    name, areas = options.file.name, {number: area for given in options.area for number, area in given.items()}
    content = content_of(options.file, name, bounds.NETWORK_BYTES)
    network = import_network(content, name, areas=areas, ratios=options.ratios)
    write_folder(options.out, network.files(options.lang))
    for treatment, items in grouped(network.adjustments).items():
        print(f"{TREATMENTS[treatment].in_language(options.lang)}: {len(items)}")
        for item in items[:_NAMED] if treatment in ITEMISED else ():
            print(f"  {item.element} {item.detail.in_language(options.lang)}")
    done = _DONE.format(version=network.version, nodes=len(network.nodes), lines=len(network.lines), out=options.out)
    print(done.in_language(options.lang))
