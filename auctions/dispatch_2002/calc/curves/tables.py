"""The tables from which CVT curves are computed, and the workings that explain each step."""

from dataclasses import replace

from auctions.dispatch_2002.calc.tables import CURVES
from portal.steps.columns import column
from portal.tables import day
from portal.tables.schema import Kind, Schema
from portal.text import Text

STEP_KW, MOST_KW = 20_000, 300_000
"""By default a curve rises in steps of 20 MW to the capacity that annex F gives the ties."""

_FIRST, _LAST = CURVES["first_period"], CURVES["last_period"]
_MW = replace(day.MW, maximum=20_000)

DEMAND = Schema(
    "demand",
    Text("Demand by block", "Demanda por bloque"),
    (_FIRST, _LAST, day.NODE, replace(_MW, meaning="The node's mean demand in the block.", aliases=("Demanda (MW)",))),
    key=("first_period", "node"),
)
UNITS = Schema(
    "units",
    Text("Generating units", "Unidades generadoras"),
    (
        column(Kind.ID, "unit", "Unit", "Unidad", "A unit with several costs has a code for each."),
        day.NODE,
        replace(_MW, meaning="Its available capacity.", aliases=("Capacidad (MW)",)),
        column(
            Kind.PRICE,
            "cost",
            "Variable cost (USD/MWh)",
            "Costo variable (USD/MWh)",
            "For a hydro plant, the week's value of its water.",
            minimum=0,
            maximum=5_000,
        ),
        replace(_FIRST, meaning="Blank: 0.", optional=True, default=0),
        replace(_LAST, meaning="Blank: 23.", optional=True, default=23),
    ),
    key=("unit", "first_period"),
)
TERMINALS = Schema(
    "terminals",
    Text("Ends of each crossing", "Extremos de cada porteo"),
    (
        CURVES["area"],
        column(Kind.ID, "north_node", "Northern node", "Nodo norte", "At Ahuachapán, León or Liberia."),
        column(Kind.ID, "south_node", "Southern node", "Nodo sur", "At 15 de Septiembre, Masaya or Río Claro."),
    ),
    key=("area",),
)
INPUTS = (DEMAND, UNITS, TERMINALS, day.NODES, day.LINES)

_FLOW = {"optional": True, "minimum": 1, "maximum": 5_000}
SETTINGS = (
    column(Kind.DATE, "date", "A day of the week", "Un día de la semana", "Monday to Sunday.", aliases=("Fecha",)),
    column(Kind.MW, "step_mw", "Step (MW)", "Escalón (MW)", "Blank: 20.", default=STEP_KW, **_FLOW),
    column(Kind.MW, "up_to_mw", "Greatest flow (MW)", "Flujo máximo (MW)", "Blank: 300.", default=MOST_KW, **_FLOW),
)

WORKINGS = Schema(
    "cvt_workings",
    Text("Workings", "Memoria de cálculo"),
    (
        *CURVES.columns[1:5],
        column(Kind.MW, "wheeled_mw", "Wheeled (MW)", "Porteo (MW)", "Each curve starts with a row for 0."),
        column(Kind.MW, "demand_mw", "Demand (MW)", "Demanda (MW)"),
        column(Kind.MW, "losses_mw", "Losses (MW)", "Pérdidas (MW)"),
        column(Kind.USD, "cost_usd", "Cost of an hour (USD)", "Costo de una hora (USD)", "Of the national dispatch."),
        column(
            Kind.PRICE,
            "increment",
            "Added cost (USD/MWh)",
            "Costo incremental (USD/MWh)",
            "Since the row before. It may be negative.",
            optional=True,
        ),
        column(Kind.TEXT, "full_lines", "Lines at their limit", "Líneas en su límite", optional=True),
    ),
)
RESULTS = (CURVES, WORKINGS, TERMINALS)
