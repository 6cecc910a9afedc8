"""The four sheets of annex B."""

from typing import Any

from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

Row = dict[str, Any]
"""A sheet's row, by field, with power in kW. Times are text, as `times.normalised` leaves them."""

LOW_FREQUENCY = "low_frequency"
CAUSES = {
    "no_voltage": Text("No voltage", "Sin voltaje"),
    "low_voltage": Text("Low voltage", "Bajo voltaje"),
    LOW_FREQUENCY: Text("Low frequency", "Baja frecuencia"),
}
_FORMULAS = {"no_voltage": "V = 0", "low_voltage": "V < V nominal", LOW_FREQUENCY: "f < f nominal"}


def _text(name: str, en: str, es: str, *aliases: str, meaning: str = "", optional: bool = True) -> Column:
    return Column(name, Kind.TEXT, Text(en, es), meaning, optional=optional, aliases=aliases)


_EQUIPMENT = _text("equipment", "Equipment", "Equipo", "Nombre", optional=False)
_EQUIPMENT_ID = _text("equipment_id", "ID", "ID")
_SUBSTATION = _text("substation", "Substation", "Subestación", optional=False)
_REMARKS = _text("remarks", "Remarks", "Observaciones")
_CUT = Column(
    "cut_mw",
    Kind.MW,
    Text("Load cut (MW)", "P cortada (MW)"),
    minimum=0,
    aliases=("Carga cortada (MW)", "Carga cortada"),
)

EVENTS = Schema(
    "events",
    Text("Events", "Descripción de los eventos"),
    (
        _text("time", "Time", "Hora", meaning="To the millisecond.", optional=False),
        _EQUIPMENT,
        _EQUIPMENT_ID,
        _text("protection", "Protection", "Protección", "Tipo", meaning="Its type, such as 21 or 87L."),
        _text("signal", "Signal", "Señaliza", meaning="What the protection signalled."),
        Column("trips", Kind.YES_NO, Text("Trips", "Dispara"), "Whether it tripped its breaker.", optional=True),
        _REMARKS,
    ),
)

CUTS = Schema(
    "cuts",
    Text("Load cuts", "Cortes producidos"),
    (
        _SUBSTATION,
        _CUT,
        Column(
            "minutes",
            Kind.NUMBER,
            Text("Duration (min)", "Tiempo (min.)"),
            "Load that came back in steps takes a row for each step.",
            minimum=0,
            maximum=525_600,
        ),
        Column(
            "ens_mwh",
            Kind.NUMBER,
            Text("ENS (MWh)", "ENS (MWh)"),
            "Computed. A figure given here is only checked.",
            optional=True,
            minimum=0,
        ),
        Column(
            "cause",
            Kind.CHOICE,
            Text("Cause", "Causa"),
            choices={
                cause: (name.es, _FORMULAS[cause], f"{name.es} ({_FORMULAS[cause]})") for cause, name in CAUSES.items()
            },
            in_spanish=True,
        ),
        _REMARKS,
    ),
)

RELAYS = Schema(
    "relays",
    Text("Under-frequency relays", "Relevadores de baja frecuencia"),
    (
        _SUBSTATION,
        Column(
            "demand_mw", Kind.MW, Text("Demand (MW)", "Demanda (MW)"), "The substation's, before the fault.", minimum=0
        ),
        _text("feeder", "Feeder", "Salida"),
        Column("stage", Kind.INTEGER, Text("Stage", "Escalón"), minimum=1, maximum=5, aliases=("Etapa",)),
        Column(
            "frequency_hz",
            Kind.NUMBER,
            Text("Threshold (Hz)", "Umbral (Hz)"),
            optional=True,
            minimum=50,
            maximum=60,
            aliases=("Frecuencia (Hz)",),
        ),
        _CUT,
        _text("shed", "Shed at", "Hora de corte", meaning="Blank: when the disturbance began."),
        _text("restored", "Restored at", "Hora de reposición", "Hora de repos", optional=False),
    ),
)

RESTORATION = Schema(
    "restoration",
    Text("Restoration", "Normalización del servicio"),
    (
        _EQUIPMENT,
        _EQUIPMENT_ID,
        _text("energised", "Energised at", "Energización", optional=False),
        _text("loaded", "Loaded at", "Carga"),
        _REMARKS,
    ),
)

SHEETS = {schema.name: schema for schema in (EVENTS, CUTS, RELAYS, RESTORATION)}
TIMES = ("time", "shed", "restored", "energised", "loaded")
"""The columns that hold a time of day, with or without its date."""
