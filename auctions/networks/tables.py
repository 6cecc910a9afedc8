"""A preview's changes as a table."""

from collections.abc import Iterable

import pandas as pd

from auctions.networks.calc.psse.difference import Change
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

WORDS = {
    "node": Text("Node", "Nodo"),
    "line": Text("Line", "Línea"),
    "added": Text("Added", "Alta"),
    "changed": Text("Changed", "Cambio"),
    "retired": Text("Retired", "Baja"),
    "kept": Text("Kept: in use", "Se conserva: en uso"),
}

CHANGES = Schema(
    "changes",
    Text("Changes", "Cambios"),
    (
        Column("kind", Kind.TEXT, Text("Kind", "Tipo")),
        Column("change", Kind.TEXT, Text("Change", "Movimiento")),
        Column("element", Kind.ID, Text("Element", "Elemento")),
        Column("area", Kind.TEXT, Text("Area", "Área")),
        Column("before", Kind.TEXT, Text("In the registry", "En el registro"), optional=True),
        Column("after", Kind.TEXT, Text("In the file", "En el archivo"), optional=True),
    ),
)


def changes_table(changes: Iterable[Change], language: str) -> pd.DataFrame:
    return CHANGES.frame(
        (*(WORDS[word].in_language(language) for word in change[:2]), *change[2:]) for change in changes
    )
