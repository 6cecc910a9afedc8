"""The two hourly schedules, as they are downloaded."""

from portal.tables.day import AREA_CHOICES, CONTRACT, NODE, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

CONTRACT_KIND, OFFER_KIND = "contract", "offer"
SCHEDULED, INVALID, UNMATCHED = "admitted", "invalidated", "unmatched"
LINE, BORDER, NET = "line", "border", "net"


def _mw(name: str, en: str, es: str, meaning: str = "", optional: bool = False) -> Column:
    return Column(f"{name}_mw", Kind.MW, Text(f"{en} (MW)", f"{es} (MW)"), meaning, optional=optional)


def _choice(name: str, en: str, es: str, choices: dict[str, str], meaning: str = "") -> Column:
    spellings = {code: (spanish,) for code, spanish in choices.items()}
    return Column(name, Kind.CHOICE, Text(en, es), meaning, choices=spellings, in_spanish=True)


_CHANGED = Column("changed", Kind.YES_NO, Text("Changed", "Cambió"), "Since the previous version.", optional=True)

AGENT_SCHEDULE = Schema(
    "schedule",
    Text("Hourly schedule", "Programa horario"),
    (
        PERIOD,
        _choice("kind", "Kind", "Tipo", {CONTRACT_KIND: "contrato", OFFER_KIND: "oferta"}),
        Column("reference", Kind.ID, Text("Reference", "Referencia"), "The contract or the offer."),
        _choice(
            "role",
            "Role",
            "Rol",
            {"seller": "vendedor", "buyer": "comprador", "injection": "inyección", "withdrawal": "retiro"},
        ),
        NODE,
        Column("contract", Kind.ID, CONTRACT.label, "For a flexibility offer, its contract.", optional=True),
        _choice("state", "State", "Estado", {SCHEDULED: "admitido", INVALID: "invalidado", UNMATCHED: "discrepante"}),
        _mw("declared", "Declared or offered", "Declarado u ofertado", "Blank where the parties differed.", True),
        _mw("reduced", "Reduced", "Reducido", "Declared less scheduled.", True),
        _mw("scheduled", "Scheduled", "Programado"),
        _mw(
            "net_injection",
            "Net injection",
            "Inyección neta",
            "Negative: a withdrawal. A flexibility offer's is in its contract's row, so the column adds up.",
        ),
        Column("price", Kind.PRICE, Text("Price (USD/MWh)", "Precio (USD/MWh)"), "At `node`.", optional=True),
        _CHANGED,
        _mw("previous_scheduled", "Scheduled before", "Programado antes", "In the previous version.", True),
    ),
    key=("kind", "reference", "role", "node", "period"),
)

INTERCONNECTIONS = Schema(
    "interconnections",
    Text("Interconnections", "Interconexiones"),
    (
        PERIOD,
        _choice(
            "level",
            "Level",
            "Nivel",
            {LINE: "línea", BORDER: "frontera", NET: "neto"},
            "A border's row adds up its lines, and the net position's its borders.",
        ),
        Column("neighbour", Kind.CHOICE, Text("Neighbour", "Vecino"), optional=True, choices=AREA_CHOICES),
        Column("line", Kind.ID, Text("Line", "Línea"), "`from-to-circuit`.", optional=True),
        _mw("export", "Export", "Exportación", "At mid-line, national flow included. Negative: an import."),
        _mw("national", "National part", "Parte nacional", "What the national schedules alone would send."),
        _CHANGED,
        _mw("previous_export", "Export before", "Exportación anterior", "In the previous version.", True),
    ),
    key=("level", "neighbour", "line", "period"),
)
