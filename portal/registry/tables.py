"""The registries' tables that are not part of a day case, and the validity columns of every registry."""

from dataclasses import replace

from portal.tables.day import AGENT, AREA, NODE
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

AGENTS = Schema(
    "agents",
    Text("Agents", "Agentes"),
    (AGENT, Column("name", Kind.TEXT, Text("Name", "Nombre")), AREA),
    key=("agent",),
)

METERING_POINTS = Schema(
    "metering_points",
    Text("Metering points", "Puntos de medida"),
    (
        Column("point", Kind.ID, Text("Metering point", "Punto de medida"), "Such as `1_1710_892`."),
        AGENT,
        NODE,
        Column("name", Kind.TEXT, Text("Name", "Nombre"), optional=True),
    ),
    key=("point",),
)

VALID_FROM = Column("valid_from", Kind.DATE, Text("Valid from", "Vigente desde"), "The first day.", optional=True)
VALID_TO = Column(
    "valid_to", Kind.DATE, Text("Valid to", "Vigente hasta"), "The last day. Blank: no end.", optional=True
)


def dated(schema: Schema) -> Schema:
    """A registry's table as it is imported and exported. A code may repeat there, on different dates."""
    return replace(schema, columns=(*schema.columns, VALID_FROM, VALID_TO), key=())
