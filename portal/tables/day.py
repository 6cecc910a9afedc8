"""The input tables of a day case."""

from portal.market import AREA_NAMES, TRANSFER_LIMITS
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

AREA_CHOICES = {code: (name.en, name.es, str(number)) for number, (code, name) in enumerate(AREA_NAMES.items(), 1)}
NONE, NONE_SPELLINGS = "none", ("nobody", "nadie", "ninguna", "ninguno")
"""For a cell in which a blank means something else."""

PERIOD = Column("period", Kind.PERIOD, Text("Period", "Periodo"), "The hour, 0 to 23, in UTC−6.")
NODE = Column("node", Kind.ID, Text("Node", "Nodo"))
AREA = Column("area", Kind.CHOICE, Text("Area", "Área"), choices=AREA_CHOICES)
AGENT = Column("agent", Kind.ID, Text("Agent", "Agente"))
CONTRACT = Column("contract", Kind.ID, Text("Contract", "Contrato"))
FROM_NODE = Column("from_node", Kind.ID, Text("From node", "Nodo origen"), aliases=("Nodoi",))
TO_NODE = Column("to_node", Kind.ID, Text("To node", "Nodo destino"), aliases=("Nodoj",))
CIRCUIT = Column("circuit", Kind.ID, Text("Circuit", "Circuito"), aliases=("CKT",))
INJECTION_NODE = Column("injection_node", Kind.ID, Text("Injection node", "Nodo de inyección"))
WITHDRAWAL_NODE = Column("withdrawal_node", Kind.ID, Text("Withdrawal node", "Nodo de retiro"))
CONSTRAINT = Column(
    "constraint", Kind.CHOICE, Text("Constraint", "Restricción"), choices=dict.fromkeys(TRANSFER_LIMITS, ())
)
CAUSE = Column("cause", Kind.TEXT, Text("Cause", "Causa"), optional=True)
MW = Column("mw", Kind.MW, Text("MW", "MW"), minimum=0)

NODES = Schema(
    "nodes",
    Text("Nodes", "Nodos"),
    (
        NODE,
        Column("name", Kind.TEXT, Text("Name", "Nombre"), "Names may repeat.", optional=True),
        AREA,
        Column("kv", Kind.NUMBER, Text("Voltage (kV)", "Tensión (kV)"), optional=True, minimum=0),
    ),
    key=("node",),
)

LINES = Schema(
    "lines",
    Text("Lines", "Líneas"),
    (
        FROM_NODE,
        TO_NODE,
        CIRCUIT,
        Column("r_pu", Kind.NUMBER, Text("Resistance (pu)", "Resistencia (pu)"), "On a 100 MVA base."),
        Column("x_pu", Kind.NUMBER, Text("Reactance (pu)", "Reactancia (pu)"), "Not zero; it may be negative."),
        Column("limit_mw", Kind.MW, Text("Limit (MW)", "Límite (MW)"), "Blank: none.", optional=True, minimum=0),
    ),
    key=("from_node", "to_node", "circuit"),
)

OUTAGES = Schema(
    "outages",
    Text("Outages", "Indisponibilidades"),
    (
        FROM_NODE,
        TO_NODE,
        CIRCUIT,
        Column("first_period", Kind.PERIOD, Text("First period", "Periodo inicio"), aliases=("Período Inico",)),
        Column("last_period", Kind.PERIOD, Text("Last period", "Periodo fin"), "Inclusive."),
        Column(
            "out_of_service",
            Kind.YES_NO,
            Text("Out of service", "Fuera de servicio"),
            aliases=("Indisponibilidad Total",),
        ),
        Column(
            "limit_forward_mw",
            Kind.MW,
            Text("Forward limit (MW)", "Límite directo (MW)"),
            "From this row's `from_node` to its `to_node`, whichever way the line is registered.",
            optional=True,
            minimum=0,
            aliases=("Capacidad Operativa i a j",),
        ),
        Column(
            "limit_reverse_mw",
            Kind.MW,
            Text("Reverse limit (MW)", "Límite inverso (MW)"),
            optional=True,
            minimum=0,
            aliases=("Capacidad Operativa j a i",),
        ),
    ),
)

LIMITS = Schema(
    "limits",
    Text("Transfer limits", "Límites de transferencia (MCTP)"),
    (
        CONSTRAINT,
        PERIOD,
        Column("min_mw", Kind.MW, Text("Minimum (MW)", "Mínimo (MW)"), maximum=0, aliases=("MIN",)),
        Column("max_mw", Kind.MW, Text("Maximum (MW)", "Máximo (MW)"), minimum=0, aliases=("MAX",)),
        Column(
            "responsible_area",
            Kind.CHOICE,
            Text("Responsible area", "Área responsable"),
            optional=True,
            choices=AREA_CHOICES,
            aliases=("Área de Control Responsable de la Restricción",),
        ),
        Column("exempt", Kind.YES_NO, Text("Exempt", "Eximente"), optional=True, aliases=("Eximente si/no",)),
        CAUSE,
        Column(
            "min_responsible_area",
            Kind.CHOICE,
            Text("Area responsible for the minimum", "Área responsable del mínimo"),
            "Blank: as `responsible_area`. `none`: nobody.",
            optional=True,
            choices=AREA_CHOICES | {NONE: NONE_SPELLINGS},
        ),
        Column(
            "min_exempt",
            Kind.CHOICE,
            Text("Minimum is exempt", "Eximente del mínimo"),
            "Blank: as `exempt`.",
            optional=True,
            choices={"yes": ("sí", "y", "s", "true", "verdadero", "1", "x"), "no": ("no", "n", "false", "falso", "0")},
            in_spanish=True,
        ),
        Column(
            "min_cause",
            Kind.TEXT,
            Text("Cause of the minimum", "Causa del mínimo"),
            "Blank: as `cause`. `none`: no cause.",
            optional=True,
        ),
    ),
    key=("constraint", "period"),
)

EXEMPT_PERIODS = Schema("exempt_periods", Text("Exempt periods", "Periodos eximidos"), (PERIOD, CAUSE), key=("period",))

NATIONAL = Schema(
    "national",
    Text("National schedules", "Predespachos nacionales"),
    (
        PERIOD,
        NODE,
        Column("generation_mw", Kind.MW, Text("Generation (MW)", "Generación (MW)"), minimum=0),
        Column("demand_mw", Kind.MW, Text("Demand (MW)", "Demanda (MW)"), minimum=0),
    ),
    key=("period", "node"),
)

RIGHTS = Schema(
    "rights",
    Text("Rights", "Derechos firmes"),
    (
        Column("right", Kind.ID, Text("Right", "Derecho")),
        Column("holder", Kind.ID, Text("Holder", "Titular")),
        INJECTION_NODE,
        WITHDRAWAL_NODE,
        MW,
        Column("called_on", Kind.DATE, Text("Called on", "Fecha de convocatoria")),
        Column("payment_usd", Kind.USD, Text("Payment (USD)", "Pago (USD)"), "For this month.", minimum=0),
    ),
    key=("right",),
)

CONTRACTS = Schema(
    "contracts",
    Text("Contracts", "Contratos"),
    (
        CONTRACT,
        Column(
            "type",
            Kind.CHOICE,
            Text("Type", "Tipo"),
            choices={"CF": ("firme", "firm"), "CNFFF": ("non-firm", "no firme")},
        ),
        Column("seller", Kind.ID, Text("Seller", "Vendedor")),
        INJECTION_NODE,
        Column("buyer", Kind.ID, Text("Buyer", "Comprador")),
        WITHDRAWAL_NODE,
        Column("right", Kind.ID, Text("Right", "Derecho"), "The right on which a firm contract rests.", optional=True),
        Column(
            "charge_payer",
            Kind.CHOICE,
            Text("Pays transmission", "Responsable de transmisión"),
            "The party that pays the CMORC.",
            choices={"seller": ("vendedor", "i"), "buyer": ("comprador", "r")},
            in_spanish=True,
        ),
    ),
    key=("contract",),
)

DECLARATIONS = Schema(
    "declarations",
    Text("Declarations", "Declaraciones"),
    (
        PERIOD,
        CONTRACT,
        Column("declared_mw", Kind.MW, Text("Declared energy (MW)", "Energía declarada (MW)"), minimum=0),
        Column("required_mw", Kind.MW, Text("Required energy (MW)", "Energía requerida (MW)"), minimum=0),
    ),
    key=("period", "contract"),
)

UNMATCHED = Schema(
    "unmatched",
    Text("Unmatched firm energy", "Energía firme sin coincidencia"),
    (
        PERIOD,
        Column(
            "contract",
            Kind.ID,
            CONTRACT.label,
            "A firm contract that one party left out or contradicted. It is not scheduled, but the CARN counts it.",
        ),
        INJECTION_NODE,
        WITHDRAWAL_NODE,
        DECLARATIONS["required_mw"],
        Column(
            "declared_by",
            Kind.CHOICE,
            Text("Declared by", "Declarada por"),
            "Whose figure it is: the buyer's, or the seller's where the buyer filed none.",
            choices=CONTRACTS["charge_payer"].choices,
            in_spanish=True,
        ),
    ),
    key=("period", "contract"),
)

OFFERS = Schema(
    "offers",
    Text("Offers", "Ofertas"),
    (
        PERIOD,
        Column("offer", Kind.ID, Text("Offer", "Oferta")),
        Column("block", Kind.INTEGER, Text("Block", "Bloque"), minimum=0),
        AGENT,
        NODE,
        Column(
            "side",
            Kind.CHOICE,
            Text("Side", "Tipo de oferta"),
            choices={"injection": ("inyección", "i"), "withdrawal": ("retiro", "r"), "transmission": ("transmisión",)},
            in_spanish=True,
        ),
        MW,
        Column("price", Kind.PRICE, Text("Price (USD/MWh)", "Precio (USD/MWh)")),
        Column(
            "contract",
            Kind.ID,
            Text("Contract", "Contrato"),
            "Marks a flexibility offer, or a non-firm contract's bid.",
            optional=True,
        ),
    ),
    key=("period", "offer", "block"),
)

GUARANTEES = Schema(
    "guarantees",
    Text("Guarantees", "Garantías"),
    (AGENT, Column("available_usd", Kind.USD, Text("Available (USD)", "Disponible (USD)"), minimum=0)),
    key=("agent",),
)

INPUTS = (
    NODES,
    LINES,
    OUTAGES,
    LIMITS,
    EXEMPT_PERIODS,
    NATIONAL,
    RIGHTS,
    CONTRACTS,
    DECLARATIONS,
    OFFERS,
    GUARANTEES,
    UNMATCHED,
)

SETTINGS = (
    Column("date", Kind.DATE, Text("Date", "Fecha"), "The operating day."),
    Column("rules", Kind.ID, Text("Rules", "Reglas"), "A rule set's name. Blank: the one in force.", optional=True),
)
