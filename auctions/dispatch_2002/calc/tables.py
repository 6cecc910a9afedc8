"""The tables of a 2002 dispatch: what goes in and what comes out."""

from dataclasses import replace

from auctions.dispatch_2002.calc.chain import LINKS, NATIONAL, SECTIONS, STATIONS, SUBSTATIONS
from portal.tables import day
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

DIRECTIONS = {"southward": ("norte-sur", "NS", "north-south"), "northward": ("sur-norte", "SN", "south-north")}

_SUBSTATIONS = {node: (STATIONS[node].name.es,) for node in SUBSTATIONS}
_PRICE = Column("price", Kind.PRICE, Text("Price (USD/MWh)", "Precio (USD/MWh)"), minimum=-100_000, maximum=100_000)
_MW = replace(day.MW, maximum=100_000)
_LINK = Column("link", Kind.CHOICE, Text("Link", "Enlace"), choices={link.name: () for link in LINKS})
_SECTION = replace(_LINK, choices=dict.fromkeys(SECTIONS, ()), aliases=("Línea",))


def _number(name: str, en: str, es: str, meaning: str = "", minimum: float = 0) -> Column:
    return Column(name, Kind.NUMBER, Text(en, es), meaning, minimum=minimum, maximum=1e7)


def _limit(name: str, en: str, es: str) -> Column:
    meaning = "Blank: a section's capacity in the toll table, or the end of a country's curve."
    return Column(name, Kind.MW, Text(en, es), meaning, optional=True, minimum=0, maximum=5_000)


BIDS = Schema(
    "bids",
    Text("Bids", "Ofertas"),
    (
        day.PERIOD,
        Column("bid", Kind.ID, Text("Bid", "Oferta"), "A bid in several blocks has a code for each."),
        day.AGENT,
        day.OFFERS["side"],
        Column("node", Kind.CHOICE, Text("Node", "Nodo"), "For wheeling, where it injects.", choices=_SUBSTATIONS),
        Column(
            "to_node",
            Kind.CHOICE,
            Text("To node", "Nodo destino"),
            "For wheeling (`transmission`), where it withdraws.",
            optional=True,
            choices=_SUBSTATIONS,
        ),
        _MW,
        replace(_PRICE, meaning="The least an injection accepts, with either sign; the most that any other bid pays."),
    ),
    key=("period", "bid"),
)

CURVES = Schema(
    "cvt_curves",
    Text("CVT curves", "Curvas de CVT"),
    (
        Column("week", Kind.DATE, Text("Week", "Semana"), "Its Monday. Blank: the week of the case.", optional=True),
        replace(day.AREA, choices={area: day.AREA_CHOICES[area] for area in NATIONAL}),
        day.OUTAGES["first_period"],
        day.OUTAGES["last_period"],
        Column("direction", Kind.CHOICE, Text("Direction", "Sentido"), choices=DIRECTIONS, in_spanish=True),
        Column(
            "up_to_mw",
            Kind.MW,
            Text("Up to (MW)", "Hasta (MW)"),
            "The flow where the step ends.",
            False,
            None,
            0,
            5_000,
        ),
        replace(_PRICE, meaning="The CVT of each MWh within the step. A negative one counts as zero."),
    ),
)

LINK_DATA = Schema(
    "links",
    Text("Links", "Enlaces"),
    (
        _LINK,
        _limit("southward_limit_mw", "Limit north to south (MW)", "Límite norte-sur (MW)"),
        _limit("northward_limit_mw", "Limit south to north (MW)", "Límite sur-norte (MW)"),
        replace(day.LINES["r_pu"], meaning="Of a tie's section, on 100 MVA.", optional=True, minimum=0, maximum=1),
    ),
    key=("link",),
)

TOLL_INPUTS = Schema(
    "tolls",
    Text("Toll inputs", "Datos de peajes"),
    (
        _SECTION,
        _number("cost_per_km", "Cost per km (thousand USD)", "Costo por km (miles de USD)"),
        _number("km", "Length (km)", "Longitud (km)"),
        _number("bays", "Line bays", "Secciones de línea"),
        _number("bay_cost", "Cost of a bay (thousand USD)", "Costo por sección (miles de USD)"),
        _number("annuity", "Annuity (thousand USD)", "Anualidad (miles de USD)"),
        Column("capacity_mw", Kind.MW, Text("Capacity (MW)", "Capacidad (MW)"), minimum=1, maximum=5_000),
    ),
    key=("link",),
)

INPUTS = (BIDS, CURVES, LINK_DATA, TOLL_INPUTS)

LOSS_PRICE = Column(
    "loss_price",
    Kind.PRICE,
    Text("Price of losses (USD/MWh)", "Precio de las pérdidas (USD/MWh)"),
    "What a MWh lost on a tie is worth. Needed when `links.csv` gives a resistance.",
    optional=True,
    minimum=0,
    maximum=100_000,
)
SETTINGS = (*day.SETTINGS, LOSS_PRICE)

_TOLL = Column("toll", Kind.PRICE, Text("Toll (USD/MWh)", "Peaje (USD/MWh)"))

_REPLACEMENT = _number("replacement_value", "Replacement value (thousand USD)", "VNR (miles de USD)")
TOLLS = Schema(
    "toll_table",
    Text("Operating tolls", "Peajes operativos"),
    (
        _SECTION,
        day.AREA,
        *TOLL_INPUTS.columns[1:5],
        replace(_REPLACEMENT, decimals=0, maximum=None),
        *TOLL_INPUTS.columns[5:],
        _TOLL,
    ),
)
COUNTRY_TOLLS = Schema("country_tolls", Text("Tolls by country", "Peajes por país"), (day.AREA, _TOLL))

AWARDS = Schema(
    "awards",
    Text("Awards", "Asignaciones"),
    (
        *BIDS.columns[:6],
        Column("offered_mw", Kind.MW, Text("Offered (MW)", "Ofertado (MW)")),
        Column("bid_price", Kind.PRICE, Text("Bid price (USD/MWh)", "Precio ofertado (USD/MWh)")),
        Column("mw", Kind.MW, Text("Accepted (MW)", "Asignado (MW)")),
        Column("price", Kind.PRICE, _PRICE.label, "The nodal price; for wheeling, the difference of two."),
        Column("amount_usd", Kind.USD, Text("Amount (USD)", "Monto (USD)"), "Positive: a charge."),
    ),
)

PRICES = Schema(
    "prices",
    Text("Nodal prices", "Precios nodales"),
    (day.PERIOD, day.NODE, Column("price", Kind.PRICE, _PRICE.label, "Blank where no bid can reach.", optional=True)),
    key=("period", "node"),
)

FLOWS = Schema(
    "flows",
    Text("Flows", "Flujos"),
    (
        day.PERIOD,
        _LINK,
        day.AREA,
        Column("flow_mw", Kind.MW, Text("Flow (MW)", "Flujo (MW)"), "Positive north to south."),
        Column("at_limit", Kind.YES_NO, Text("At its limit", "En su límite")),
        Column("cost_usd", Kind.USD, Text("Cost (USD)", "Costo (USD)"), "Toll and losses, or the CVT curve."),
        Column("income_usd", Kind.USD, Text("Income (USD)", "Ingreso (USD)"), "Flow × price difference."),
    ),
)

RESULTS = (PRICES, AWARDS, FLOWS)
