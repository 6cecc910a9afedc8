"""The package's names and its three sheets."""

from datetime import date

from portal.market import AREAS
from portal.tables.day import AGENT, NODE, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

HEADER_ROW = 8
BLOCKS = range(1, 6)


def stem(day: date, area: str = "") -> str:
    """The name of a day's package, or of one area's part of it."""
    return f"PUB004-PRE-{day:%Y%m%d}" + (f"-OSO{AREAS.index(area) + 1:03d}" if area else "")


def _column(name: str, kind: Kind, en: str, es: str, *aliases: str, optional: bool = True) -> Column:
    return Column(name, kind, Text(en, es), optional=optional, aliases=aliases)


_PRICE = _column("price", Kind.PRICE, "Ex ante price", "Precio Exante", "Precio Exante (US$)")
_PLACE = (PERIOD, NODE, AGENT, _column("point", Kind.ID, "Metering point", "Punto Medida", "Punto de Medición"))
_TRANSACTION = Column(
    "transaction",
    Kind.CHOICE,
    Text("Transaction", "Tipo Transacción"),
    choices={"i": ("inyección", "injection"), "r": ("retiro", "withdrawal")},
)
REQUIRED = _column("required_mw", Kind.MW, "Required MW", "MW Energía Requerida")
OFFERED = tuple(
    column
    for n in BLOCKS
    for column in (
        _column(f"block_{n}_price", Kind.PRICE, f"Price of block {n}", f"Precio Ofertado Bloque {n}"),
        _column(f"block_{n}_mw", Kind.MW, f"MW of block {n}", f"MW Ofertados Bloque {n}"),
    )
)
_SCHEDULED = Column(
    "scheduled_mw",
    Kind.MW,
    Text("Scheduled MW", "MW Predespachados"),
    minimum=0,
    aliases=("MW Predespachado", "MW Predespacho"),
)


def _declared(optional: bool) -> Column:
    return Column("declared_mw", Kind.MW, Text("Declared MW", "MW Energía Declarada"), optional=optional, minimum=0)


PEXANTE = Schema("PEXANTE", Text("Ex ante prices", "Precios Exante"), (PERIOD, NODE, _PRICE))

TOP = Schema(
    "TOP",
    Text("Scheduled opportunity transactions", "Transacciones de Oportunidad Programadas"),
    (*_PLACE, _TRANSACTION, REQUIRED, _declared(optional=True), *OFFERED, _PRICE, _SCHEDULED),
)

TCP = Schema(
    "TCP",
    Text("Transactions of regional contracts", "Transacciones de Contratos Regionales"),
    (
        *_PLACE,
        _column("contract", Kind.ID, "Firm contract", "Código Contrato Firme"),
        _column("reduced", Kind.TEXT, "Reduced", "Reducción (S/N/NA)", "Reducción (S/N/A)"),
        _column("counterparty", Kind.ID, "Counterparty", "Agente Contraparte", optional=False),
        _column(
            "counterparty_point",
            Kind.ID,
            "Counterparty's metering point",
            "Punto Medida Contraparte",
            "Punto de Medición Contraparte",
            optional=False,
        ),
        _TRANSACTION,
        _column("contract_type", Kind.TEXT, "Contract type", "Tipo Contrato"),
        _column("offer_type", Kind.TEXT, "Offer type", "Tipo Oferta"),
        _column("charge_payer", Kind.TEXT, "Pays transmission", "Responsable Transmisión"),
        REQUIRED,
        _declared(optional=False),
        *OFFERED,
        _PRICE,
        _SCHEDULED,
    ),
)

SHEETS = (PEXANTE, TOP, TCP)
