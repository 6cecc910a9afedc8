"""Which lines and transformers carry more than 10% of a regional exchange, and where offers are allowed. No Django."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Network, line_names
from auctions.networks.calc.topology import Topology
from portal.market import AREA_NAMES, AREAS
from portal.problems import Refused
from portal.steps.columns import column, number
from portal.tables import day
from portal.tables.decode import folded
from portal.tables.schema import Kind, Schema
from portal.text import Text

THRESHOLD_PERCENT = 10
EXCHANGES = {"gua_pan": ("GUA", "PAN"), "hon_pan": ("HON", "PAN")}
"""The exchanges that annex D simulates. It also runs each the other way, which in a DC flow changes only the sign."""

OFFER_SUBSTATIONS = {
    "Guatemala Este": ("GUA", "GES-231"),
    "Ahuachapán": ("ELS", "AHUA-230"),
    "15 de Septiembre": ("ELS", "15SE-230"),
    "Pavana": ("HON", "PVN-230"),
    "León": ("NIC", "LNI-230"),
    "Masaya": ("NIC", "MSY-230"),
    "Liberia": ("CRI", "LIB-230"),
    "Río Claro": ("CRI", "RCL-230"),
    "Progreso": ("PAN", "PRO230"),
}
"""The substations whose 230 kV buses take offers, each with its area and its bus's name in the annex's list."""

_REGIONAL = column(Kind.YES_NO, "regional", "In the RTR", "En la RTR")
ELEMENTS = Schema(
    "elements",
    Text("Lines and transformers", "Líneas y transformadores"),
    (
        day.FROM_NODE,
        day.TO_NODE,
        day.CIRCUIT,
        column(Kind.TEXT, "name", "Name", "Nombre", optional=True),
        column(Kind.TEXT, "areas", "Area", "Área", "A tie has both of its areas."),
        number("gua_pan", "Guatemala–Panama (%)", "Guatemala–Panamá (%)", "Its greatest share.", decimals=2),
        number("hon_pan", "Honduras–Panama (%)", "Honduras–Panamá (%)", decimals=2),
        _REGIONAL,
    ),
)
NODES = Schema(
    "nodes",
    day.NODES.title,
    (*day.NODES.columns, _REGIONAL, column(Kind.YES_NO, "offers", "Offers allowed", "Habilitado para ofertas")),
)

_NO_GENERATION = Text(
    "The schedules have no generation in {area} in period {period}, so no exchange with it can be simulated.",
    "Los predespachos no tienen generación en {area} en el periodo {period}: no se puede simular un intercambio.",
)
_APART = Text(
    "The generators of {first} and {second} are not all connected to each other. Check the network's lines.",
    "Los generadores de {first} y {second} no están todos conectados entre sí. Revise las líneas de la red.",
)


def extreme_hours(national: pd.DataFrame) -> list[pd.DataFrame]:
    """A day's schedules in its periods of greatest and of least regional demand."""
    demand = national.groupby("period")["demand_kw"].sum()
    return [national[national["period"] == period] for period in (demand.idxmax(), demand.idxmin())]


def _scaled(network: Network, schedule: pd.DataFrame, area: str) -> Floats:
    """1 MW, shared among an area's generators by their output."""
    known = schedule[schedule["node"].isin(network.nodes)]
    output = np.bincount(network.positions(known["node"]), known["generation_kw"], len(network.nodes))
    output = output * (network.area == AREAS.index(area))
    if not output.any():
        raise Refused(_NO_GENERATION.format(area=AREA_NAMES[area], period=schedule["period"].iloc[0]))
    return output / output.sum()


def _shares(topology: Topology, schedule: pd.DataFrame, exporter: str, importer: str) -> Floats:
    injections = _scaled(topology.network, schedule, exporter) - _scaled(topology.network, schedule, importer)
    if np.abs(np.bincount(topology.island, injections)).max() > 1e-9:
        raise Refused(_APART.format(first=AREA_NAMES[exporter], second=AREA_NAMES[importer]))
    return np.abs(topology.flows(injections))


def elements(nodes: pd.DataFrame, lines: pd.DataFrame, conditions: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Every line, with its greatest share of each exchange, and whether that puts it in the regional network.

    Each of the `conditions` is one period's national schedules.
    """
    network, by_code = Network(nodes, lines), nodes.set_index("node")
    topology, order = Topology(network), network.lines.get_indexer(line_names(lines))
    found = lines.reset_index(drop=True)
    for name, areas in EXCHANGES.items():
        greatest = np.max([_shares(topology, schedule, *areas) for schedule in conditions], axis=0)
        found[name] = (100 * greatest[order]).round(6)
    first, second = (by_code.loc[found[end]].reset_index(drop=True) for end in ("from_node", "to_node"))
    found["name"] = (first["name"] + " – " + second["name"]).where(first["name"] != second["name"], first["name"])
    found["areas"] = (first["area"] + "–" + second["area"]).where(first["area"] != second["area"], first["area"])
    found["regional"] = found[list(EXCHANGES)].max(axis=1) > THRESHOLD_PERCENT
    return found.sort_values(["regional", "from_node", "to_node", "circuit"], ascending=[False, True, True, True])[
        ELEMENTS.fields
    ]


def offer_nodes(nodes: pd.DataFrame) -> dict[str, list[str]]:
    """The 230 kV nodes of each of the annex's substations, found by name."""
    buses = [(row.node, row.area, folded(row.name)) for row in nodes[nodes["kv"] == 230].itertuples()]
    return {
        name: [node for node, own, spelt in buses if own == area and spelt.startswith((folded(name), folded(code)))]
        for name, (area, code) in OFFER_SUBSTATIONS.items()
    }


def marked_nodes(nodes: pd.DataFrame, found: pd.DataFrame, offering: Collection[str]) -> pd.DataFrame:
    """The ends of the regional elements, and the nodes that take offers."""
    ends = found.loc[found["regional"], ["from_node", "to_node"]].to_numpy().ravel()
    marked = nodes.assign(regional=nodes["node"].isin(ends), offers=nodes["node"].isin(offering))
    return marked[marked["regional"] | marked["offers"]].sort_values(["offers", "node"], ascending=[False, True])
