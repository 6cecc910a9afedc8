"""The plan of the menu: its sections, which are tasks, and the links in each.

A link is a *place*. An app's `menu.py` puts pages in places, and the pages of one place are its tabs. A user sees a
place if it may open one of them. There are at most seven sections, and at most twenty places for an agent.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from portal.text import Text

SECTIONS = {
    "desk": Text("My desk", "Mi escritorio"),
    "day": Text("Prepare the day", "Preparar el día"),
    "rights": Text("Manage rights", "Gestionar derechos"),
    "money": Text("Collect and pay", "Cobrar y pagar"),
    "operations": Text("Follow operations", "Seguir la operación"),
    "public": Text("Study the market", "Analizar el mercado"),
    "admin": Text("Administer", "Administrar"),
}


@dataclass(frozen=True)
class MenuPlace:
    """One link of the menu. It leads to the first of its pages that the user may open."""

    section: str
    label: Text
    role_labels: Mapping[str, Text] = field(default_factory=dict)
    """Its name for the roles that do something else there."""


PLACES = {
    "desk": MenuPlace("desk", SECTIONS["desk"]),
    "board": MenuPlace("day", Text("Day board", "Tablero del día")),
    "market": MenuPlace(
        "day",
        Text("Submissions", "Envíos"),
        {
            "agent": Text("Declare and offer", "Declarar y ofertar"),
            "osom": Text("Schedule and limits", "Programa y límites"),
        },
    ),
    "guarantees": MenuPlace("day", Text("Available guarantee", "Garantía disponible")),
    "results": MenuPlace("day", Text("Results of the day", "Resultados del día")),
    "rights": MenuPlace("rights", Text("Auctions", "Subastas")),
    "contracts": MenuPlace("rights", Text("Rights and contracts", "Derechos y contratos")),
    "money": MenuPlace("money", Text("Statements (DTER)", "Liquidación (DTER)")),
    "cash": MenuPlace("money", Text("Payments", "Cobros y pagos")),
    "carn": MenuPlace("money", Text("CARN", "CARN")),
    "maintenance": MenuPlace("operations", Text("Maintenance (SOLMANT)", "Mantenimientos (SOLMANT)")),
    "disturbances": MenuPlace("operations", Text("Disturbances", "Perturbaciones")),
    "operations": MenuPlace("operations", Text("Reports and emergencies", "Informes y emergencias")),
    "metering": MenuPlace("operations", Text("Metering (SIMEC)", "Medición (SIMEC)")),
    "deviations": MenuPlace("operations", Text("Deviations and tolls", "Desviaciones y peajes")),
    "quality": MenuPlace("operations", Text("Quality and security", "Calidad y seguridad")),
    "dispatch": MenuPlace("operations", Text("2002 dispatch", "Despacho de 2002")),
    "home": MenuPlace("public", Text("Home", "Inicio")),
    "dashboards": MenuPlace("public", Text("Dashboards", "Tableros")),
    "explain": MenuPlace("public", Text("Explain", "Explicar")),
    "what-if": MenuPlace("public", Text("What if", "Qué pasaría si")),
    "verify": MenuPlace("public", Text("Verify", "Verificar")),
    "public": MenuPlace("public", Text("Open data", "Datos abiertos")),
    "registry": MenuPlace("admin", Text("Registries", "Registros")),
    "admin": MenuPlace("admin", Text("Account and users", "Cuenta y usuarios")),
    "settings": MenuPlace("admin", Text("Market settings", "Parámetros del mercado")),
}
