"""`istmo.read_network`: a PSS/E RAW file as the market's tables."""

from collections.abc import Iterator, Mapping

import pandas as pd

from auctions.networks.calc.psse.adjustments import ADJUSTMENTS, ITEMISED, TREATMENTS, grouped
from auctions.networks.calc.psse.areas import parse_area_numbers
from auctions.networks.calc.psse.convert import ImportedNetwork, import_network
from istmo.cases import FilePath, path_of
from istmo.results import Results
from portal.market import AREAS
from portal.tables import bounds
from portal.tables.day import LINES, NATIONAL, NODES
from portal.tables.decode import content_of
from portal.tables.faults import refuse
from portal.text import Text

_NAMED = 10
_NOT_AREAS = Text("It does not map numbers to the market's areas.", "No asocia números con las áreas del mercado.")
_GIVE_AREAS = Text("Give each number one of: {names}.", "Dé a cada número una de estas: {names}.")


class Network(Results):
    """A network. `warnings` counts what was left out or changed, and `adjustments` lists all of it."""

    nodes: pd.DataFrame
    lines: pd.DataFrame
    national: pd.DataFrame
    """The file's generation and demand, in each of the 24 periods."""
    adjustments: pd.DataFrame
    version: int
    """Of the RAW format."""

    def __init__(self, read: ImportedNetwork, language: str) -> None:
        schemas = {schema.name: schema for schema in (NODES, LINES, NATIONAL, ADJUSTMENTS)}
        super().__init__(read.files(language), schemas, _summary(read, language))
        self.version = read.version

    def __repr__(self) -> str:
        return self._described(f"Network of {len(self.nodes)} nodes and {len(self.lines)} lines")


def read_network(
    file: FilePath, *, areas: Mapping[int, str] | None = None, ratios: bool = False, language: str = "en"
) -> Network:
    """Read a PSS/E RAW file, of versions 29 to 35, as `istmo network` does. Raises `BadInput`.

    `areas`, such as `{101: "HON"}`, adds to EOR's area numbers 1 to 6 or replaces them. With `ratios`, each
    transformer's reactance is multiplied by its off-nominal turns ratios.
    """
    try:
        numbers = parse_area_numbers(",".join(f"{number}={area}" for number, area in dict(areas or {}).items()))
    except (TypeError, ValueError):
        refuse(_NOT_AREAS, _GIVE_AREAS.format(names=", ".join(AREAS)), "areas")
    path = path_of(file)
    content = content_of(path, path.name, bounds.NETWORK_BYTES)
    return Network(import_network(content, path.name, areas=numbers, ratios=ratios), language)


def _summary(read: ImportedNetwork, language: str) -> Iterator[str]:
    for treatment, items in grouped(read.adjustments).items():
        named = items[:_NAMED] if treatment in ITEMISED else []
        details = (f"\n  {item.element} {item.detail.in_language(language)}" for item in named)
        yield f"{TREATMENTS[treatment].in_language(language)}: {len(items)}{''.join(details)}"
