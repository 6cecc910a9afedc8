"""The input tables of an auction case."""

from portal.tables.day import AGENT, AREA, CONSTRAINT, INJECTION_NODE, LINES, NODE, NODES, PERIOD, WITHDRAWAL_NODE
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

MAX_MW = 100_000
MAX_USD = 10**11
MAX_MONTHS = 36
MAX_BIDS = 5_000

FIRM, FINANCIAL, SALE = "DF", "DFPP", "sale"
SCENARIOS = {
    "maximum": ("max", "máxima", "demanda máxima"),
    "medium": ("med", "media", "demanda media"),
    "minimum": ("min", "mínima", "demanda mínima"),
}
DIRECTIONS = {
    "NS": ("N-S", "norte-sur", "norte a sur", "north-south", "north to south"),
    "SN": ("S-N", "sur-norte", "sur a norte", "south-north", "south to north"),
}
USES = ("import", "export", "wheeling")
_RIGHT_KINDS = {FIRM: ("firm", "firme"), FINANCIAL: ("financial", "financiero")}

MONTH = Column("month", Kind.MONTH, Text("Month", "Mes"))
BID = Column("bid", Kind.ID, Text("Bid", "Solicitud"), aliases=("SDT", "Oferta"))
PRICE = Column("price", Kind.PRICE, Text("Price (USD/MWh)", "Precio (USD/MWh)"), aliases=("Precio Exante",))
DIRECTION = Column("direction", Kind.CHOICE, Text("Direction", "Dirección"), choices=DIRECTIONS, aliases=("Sentido",))
MW = Column("mw", Kind.MW, Text("MW", "MW"), minimum=0, maximum=MAX_MW, aliases=("Potencia", "Potencia (MW)"))


def _capacity(name: str, label: Text, meaning: str = "", *, optional: bool = False) -> Column:
    return Column(name, Kind.MW, label, meaning, optional=optional, minimum=0, maximum=MAX_MW)


_IMPORT = Text("Import (MW)", "Importación (MW)")
_EXPORT = Text("Export (MW)", "Exportación (MW)")
_WHEELING = Text("Wheeling (MW)", "Porteo (MW)")

BIDS = Schema(
    "bids",
    Text("Bids", "Solicitudes de DT"),
    (
        BID,
        AGENT,
        INJECTION_NODE,
        WITHDRAWAL_NODE,
        MW,
        Column(
            "amount_usd",
            Kind.USD,
            Text("Amount (USD)", "Monto (USD)"),
            "For all the MW and all the months: the most that a buyer pays, or the least that a seller takes.",
            minimum=0,
            maximum=MAX_USD,
        ),
        Column(
            "kind",
            Kind.CHOICE,
            Text("Kind", "Tipo"),
            "Buy a firm right (the default), buy a financial right, or sell an existing right.",
            optional=True,
            default=FIRM,
            choices=_RIGHT_KINDS | {SALE: ("sell", "venta")},
        ),
        Column("right", Kind.ID, Text("Right", "Derecho"), "The existing right that a sale offers.", optional=True),
        Column(
            "loss_cost_usd",
            Kind.USD,
            Text("Loss cost (USD/MW)", "Costo de pérdidas (USD/MW)"),
            "For each MW injected for losses, over all the months. Blank: the bid's own amount per MW.",
            optional=True,
            minimum=0,
            maximum=MAX_USD,
        ),
    ),
    key=("bid",),
)

EXISTING_RIGHTS = Schema(
    "existing_rights",
    Text("Existing rights", "Derechos existentes"),
    (
        MONTH,
        Column("right", Kind.ID, Text("Right", "Derecho")),
        INJECTION_NODE,
        WITHDRAWAL_NODE,
        MW,
        Column("kind", Kind.CHOICE, Text("Kind", "Tipo"), optional=True, default=FIRM, choices=_RIGHT_KINDS),
        Column("holder", Kind.ID, Text("Holder", "Titular"), "If given, nobody else may sell it.", optional=True),
    ),
    key=("month", "right"),
)

CAPACITIES = Schema(
    "capacities",
    Text("Capacities (COTDT)", "Capacidades (COTDT)"),
    (
        MONTH,
        CONSTRAINT,
        Column("min_mw", Kind.MW, Text("Minimum (MW)", "Mínimo (MW)"), minimum=-MAX_MW, maximum=0, aliases=("MIN",)),
        Column("max_mw", Kind.MW, Text("Maximum (MW)", "Máximo (MW)"), minimum=0, maximum=MAX_MW, aliases=("MAX",)),
    ),
    key=("month", "constraint"),
)

AREA_LIMITS = Schema(
    "area_limits",
    Text("Each area's own limits", "MCTP individuales"),
    (
        MONTH,
        AREA,
        DIRECTION,
        _capacity("import_mw", _IMPORT, "Blank: no limit.", optional=True),
        _capacity("export_mw", _EXPORT, "Blank: no limit.", optional=True),
        _capacity("wheeling_mw", _WHEELING, "Blank: no limit.", optional=True),
    ),
    key=("month", "area", "direction"),
)

STUDIES = Schema(
    "studies",
    Text("Transfer capacity studies", "Estudios de MCTP"),
    (
        Column("month", Kind.MONTH, Text("Month", "Mes"), "The month that was studied."),
        AREA,
        DIRECTION,
        Column("scenario", Kind.CHOICE, Text("Demand scenario", "Escenario de demanda"), choices=SCENARIOS),
        _capacity("import_mw", _IMPORT),
        _capacity("export_mw", _EXPORT),
        _capacity("wheeling_mw", _WHEELING),
        _capacity(
            "total_import_mw",
            Text("Total import (MW)", "Importación total (MW)"),
            "Blank in both directions: the greater of the two imports.",
            optional=True,
        ),
        _capacity(
            "total_export_mw",
            Text("Total export (MW)", "Exportación total (MW)"),
            "Blank in both directions: the greater of the two exports.",
            optional=True,
        ),
        Column(
            "update",
            Kind.INTEGER,
            Text("Update", "Actualización"),
            "Blank or 0 for the study itself; 1, 2… for the updates that an operator asked for.",
            optional=True,
            default=0,
            minimum=0,
            maximum=1000,
        ),
        Column("validated", Kind.YES_NO, Text("Validated", "Validada"), "An update counts only if so.", optional=True),
    ),
    key=("month", "area", "direction", "scenario", "update"),
)

PRICE_HISTORY = Schema(
    "price_history",
    Text("Hourly price history", "Precios ex ante horarios"),
    (
        Column("date", Kind.DATE, Text("Date", "Fecha")),
        PERIOD,
        NODE,
        PRICE,
        Column("isolated", Kind.YES_NO, Text("Area isolated", "Área aislada"), "Some area was cut off in the period."),
        Column("congested", Kind.YES_NO, Text("Congestion", "Congestión"), "Some limit was binding in the period."),
    ),
    key=("date", "period", "node"),
)

MONTHLY_PRICES = Schema(
    "monthly_prices",
    Text("Monthly mean prices", "Precios promedio mensuales"),
    (MONTH, NODE, PRICE),
    key=("month", "node"),
)

DISCARDED_PERIODS = Schema(
    "discarded_periods",
    Text("Periods discarded from past prices", "Periodos descartados de los precios históricos"),
    tuple(PRICE_HISTORY[name] for name in ("date", "period", "isolated", "congested")),
    key=("date", "period"),
)
"""As an input, the periods that were left out of `monthly_prices`. They are only published."""

PROJECTED_PRICES = Schema(
    "projected_prices", Text("Projected prices", "Precios proyectados"), (MONTH, NODE, PRICE), key=("month", "node")
)

INPUTS = (
    NODES,
    LINES,
    BIDS,
    EXISTING_RIGHTS,
    CAPACITIES,
    AREA_LIMITS,
    PROJECTED_PRICES,
    STUDIES,
    PRICE_HISTORY,
    MONTHLY_PRICES,
    DISCARDED_PERIODS,
)


def _switch(name: str, label: Text, meaning: str) -> Column:
    return Column(name, Kind.YES_NO, label, meaning, optional=True)


SETTINGS = (
    Column("called_on", Kind.DATE, Text("Called on", "Fecha de convocatoria"), "It chooses the rule set."),
    Column("first_month", Kind.MONTH, Text("First month", "Primer mes")),
    Column("months", Kind.INTEGER, Text("Months", "Meses"), minimum=1, maximum=MAX_MONTHS),
    Column("rules", Kind.ID, Text("Rules", "Reglas"), "A rule set's name. Blank: the one in force.", optional=True),
    Column(
        "loss_factor",
        Kind.NUMBER,
        Text("Loss factor", "Factor de pérdidas"),
        "The most that a bid injects for losses, as a fraction of its award. 0: a lossless auction.",
        minimum=0,
        maximum=1,
    ),
    _switch("price_group_limits", Text("Price group limits", "Valorar límites grupales"), "(4.1) sets payments too."),
    _switch("allow_sales", Text("Allow sales", "Admitir ventas"), "Holders may offer existing rights."),
    _switch("allow_financial_rights", Text("Allow financial rights", "Admitir DFPP"), "Bids may be for DFPP."),
    Column(
        "max_bids_per_agent",
        Kind.INTEGER,
        Text("Bids per agent", "Solicitudes por agente"),
        "Blank: no cap.",
        optional=True,
        minimum=1,
        maximum=MAX_BIDS,
    ),
    _switch(
        "group_limits_as_printed",
        Text("Group limits as printed", "Límites grupales según el texto"),
        "(4.1) takes the positive part tie by tie, so that wheeling counts as import and export.",
    ),
)
