"""The registries' tables that are not part of a day case."""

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
