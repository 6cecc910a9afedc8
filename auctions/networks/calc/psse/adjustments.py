"""Everything in which the imported network departs from its RAW file, so that none of it happens in silence."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

TREATMENTS = {
    "outside_attached": Text(
        "Buses outside the six areas, kept in the area that they connect to, with only their net generation or demand",
        "Barras ajenas a las seis áreas, incluidas en el área a la que se conectan, con su generación o demanda neta",
    ),
    "outside_dropped": Text(
        "Buses outside the six areas with no path to them, left out",
        "Barras ajenas a las seis áreas y sin conexión con ellas, excluidas",
    ),
    "area_assumed": Text(
        "Buses put in Guatemala because the file has none in areas 1 to 6",
        "Barras asignadas a Guatemala porque el archivo no tiene ninguna en las áreas 1 a 6",
    ),
    "bus_out_of_service": Text(
        "Buses out of service, kept as nodes with no lines, generation or demand",
        "Barras fuera de servicio, conservadas como nodos sin líneas, generación ni demanda",
    ),
    "out_of_service": Text(
        "Lines, switches and windings out of service, left out",
        "Líneas, interruptores y devanados fuera de servicio, excluidos",
    ),
    "star_point": Text(
        "Three-winding transformers, each made a star point with a line to each winding",
        "Transformadores de tres devanados, convertidos en un nodo estrella con una línea por devanado",
    ),
    "coupler": Text("Reactances of zero, set to 0.0001 pu", "Reactancias nulas, fijadas en 0.0001 pu"),
    "negative_resistance": Text("Negative resistances, set to zero", "Resistencias negativas, fijadas en cero"),
    "renamed": Text(
        "Transformers with the same buses and circuit as a line, given another circuit",
        "Transformadores con las mismas barras y circuito que una línea, con otro circuito",
    ),
    "ratio_ignored": Text(
        "Off-nominal turns ratios, taken as nominal",
        "Relaciones de transformación no nominales, tomadas como nominales",
    ),
    "phase_shift_ignored": Text("Phase shifts, ignored", "Desfases, ignorados"),
    "correction_ignored": Text("Impedance correction tables, ignored", "Tablas de corrección de impedancia, ignoradas"),
    "dc_link_ignored": Text("Direct-current links, left out", "Enlaces de corriente continua, excluidos"),
}
ITEMISED = ("outside_attached", "outside_dropped")
"""The treatments whose elements a summary names one by one."""

ADJUSTMENTS = Schema(
    "adjustments",
    Text("Adjustments", "Ajustes"),
    (
        Column("treatment", Kind.CHOICE, Text("Treatment", "Tratamiento"), choices=dict.fromkeys(TREATMENTS, ())),
        Column("row", Kind.INTEGER, Text("Row", "Fila"), "The line of the RAW file."),
        Column(
            "element", Kind.TEXT, Text("Element", "Elemento"), "A node, or a line as `from-to-circuit`.", optional=True
        ),
        Column("detail", Kind.TEXT, Text("Detail", "Detalle"), optional=True),
    ),
)


class TreatedElement(NamedTuple):
    """One element of the RAW file that was left out or changed, and which of `TREATMENTS` it got."""

    treatment: str
    row: int
    element: str
    detail: Text = Text("", "")


def grouped(adjustments: Iterable[TreatedElement]) -> dict[str, list[TreatedElement]]:
    """By treatment, in the order of `TREATMENTS`, and then by row."""
    groups: dict[str, list[TreatedElement]] = {treatment: [] for treatment in TREATMENTS}
    for adjustment in sorted(adjustments, key=lambda item: item.row):
        groups[adjustment.treatment].append(adjustment)
    return {treatment: items for treatment, items in groups.items() if items}


def adjustments_table(adjustments: Iterable[TreatedElement], language: str) -> pd.DataFrame:
    groups = grouped(adjustments).values()
    return ADJUSTMENTS.frame((*item[:3], item.detail.in_language(language)) for items in groups for item in items)
