"""The records that are uploaded, and the findings that come of them."""

from portal.steps.columns import choice, column, number
from portal.tables import day
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

NORMAL, TOLERATED, OUTSIDE, BEYOND = "normal", "tolerated", "outside", "beyond"
BANDS = {
    NORMAL: Text("Within the band", "Dentro de la banda"),
    TOLERATED: Text("Allowed in an emergency", "Admitido en emergencia"),
    OUTSIDE: Text("Outside the normal band", "Fuera de la banda normal"),
    BEYOND: Text("Outside the emergency band", "Fuera de la banda de emergencia"),
}
SETTINGS = {
    "droop": Text("Droop (%)", "Estatismo (%)"),
    "dead_band": Text("Dead band (Hz)", "Banda muerta (Hz)"),
    "under_frequency": Text("Under-frequency trip (Hz)", "Disparo por baja frecuencia (Hz)"),
    "over_frequency": Text("Over-frequency trip (Hz)", "Disparo por sobrefrecuencia (Hz)"),
    "under_voltage": Text("Under-voltage trip (pu)", "Disparo por baja tensión (pu)"),
}
OUTCOMES = {
    "as_due": Text("Shed what was due", "Desconectó lo debido"),
    "short": Text("Shed too little", "Desconectó de menos"),
    "undue": Text("Shed above its threshold", "Desconectó sin llegar a su umbral"),
    "not_called": Text("Threshold not reached", "Umbral no alcanzado"),
}

TIME = column(Kind.TIMESTAMP, "time", "Time", "Fecha y hora", aliases=("Fecha hora", "timestamp"))
HERTZ = number("hz", "Frequency (Hz)", "Frecuencia (Hz)", minimum=40, maximum=80, aliases=("Frecuencia",))
EMERGENCY = column(
    Kind.YES_NO, "emergency", "Emergency", "Emergencia", "The area was in emergency condition.", optional=True
)
STAGE = column(Kind.INTEGER, "stage", "Stage", "Etapa", minimum=1, maximum=5)
COMPLIES = column(Kind.YES_NO, "complies", "Complies", "Cumple")


def _mw(name: str, en: str, es: str, meaning: str = "", minimum: float | None = 0, optional: bool = False) -> Column:
    return column(Kind.MW, f"{name}_mw", f"{en} (MW)", f"{es} (MW)", meaning, minimum=minimum, optional=optional)


VOLTAGE = Schema(
    "voltage",
    Text("Voltage", "Tensión"),
    (
        TIME,
        day.NODE,
        number("kv", "Voltage (kV)", "Tensión (kV)", maximum=1500, aliases=("Voltaje (kV)",)),
        number(
            "nominal_kv",
            "Nominal (kV)",
            "Nominal (kV)",
            "Blank: the registry's.",
            optional=True,
            minimum=0.1,
            maximum=1200,
        ),
        EMERGENCY,
    ),
    key=("time", "node"),
)

FREQUENCY = Schema("frequency", Text("Frequency", "Frecuencia"), (TIME, HERTZ, EMERGENCY), key=("time",))

RESERVES = Schema(
    "reserves",
    Text("Reserves", "Reservas"),
    (
        TIME,
        _mw("demand", "Demand", "Demanda", "At that moment.", minimum=0.001),
        _mw("primary", "Primary reserve", "Reserva primaria"),
        _mw("secondary", "Secondary reserve", "Reserva secundaria", "Under AGC."),
        _mw("spinning", "Spinning reserve", "Reserva rodante", "All of it. Blank: the other two.", optional=True),
        column(Kind.YES_NO, "peak", "Peak hour", "Hora punta", "Counts in Costa Rica only.", optional=True),
        EMERGENCY,
    ),
    key=("time",),
)

INTERCHANGE = Schema(
    "interchange",
    Text("Area control error", "Error de control de área"),
    (
        TIME,
        _mw("actual", "Actual interchange", "Intercambio real", "Net, positive for export.", minimum=None),
        _mw("scheduled", "Scheduled interchange", "Intercambio programado", minimum=None),
        HERTZ,
        number(
            "bias", "Bias (MW/0.1 Hz)", "Factor de desvío (MW/0.1 Hz)", "With either sign.", minimum=-1e4, maximum=1e4
        ),
        _mw("tolerance", "Tolerance", "Tolerancia", "As agreed. Blank: the error is not judged.", optional=True),
    ),
    key=("time",),
)

UNIT = column(Kind.ID, "unit", "Unit", "Unidad")
SETTING = choice("setting", "Setting", "Ajuste", SETTINGS)
VALUE = number("value", "Value", "Valor", "In the setting's unit. For a trip, its threshold.", maximum=100)
DELAY = number("delay_s", "Delay (s)", "Retardo (s)", "Of a trip.", optional=True)
GENERATORS = Schema("generators", Text("Generating units", "Unidades generadoras"), (UNIT, SETTING, VALUE, DELAY))

SERIES = column(Kind.TEXT, "series", "Series", "Serie", "A node, or the name of a criterion.")
BAND = choice("band", "Finding", "Resultado", BANDS)
SAMPLES = Schema(
    "samples",
    Text("Judged samples", "Muestras evaluadas"),
    (
        SERIES,
        TIME,
        number("value", "Value", "Valor", minimum=None, maximum=None),
        number("low", "Lower limit", "Límite inferior", optional=True, minimum=None, maximum=None),
        number("high", "Upper limit", "Límite superior", optional=True, minimum=None, maximum=None),
        BAND,
    ),
)

EXCURSIONS = Schema(
    "excursions",
    Text("Excursions", "Excursiones"),
    (
        SERIES,
        column(Kind.TIMESTAMP, "first", "First sample", "Primera muestra"),
        column(Kind.TIMESTAMP, "last", "Last sample", "Última muestra"),
        column(Kind.INTEGER, "samples", "Samples", "Muestras"),
        number("worst", "Worst value", "Peor valor", minimum=None, maximum=None),
        number("limit", "Normal limit", "Límite normal", minimum=None, maximum=None),
        BAND,
        COMPLIES,
    ),
)

UNIT_FINDINGS = Schema(
    "unit_findings",
    Text("Settings", "Ajustes"),
    (
        UNIT,
        SETTING,
        VALUE,
        DELAY,
        column(Kind.TEXT, "required", "Required", "Exigido", "The range, or for a trip the least delay."),
        COMPLIES,
    ),
)

STAGE_FINDINGS = Schema(
    "stage_findings",
    Text("Stages", "Etapas"),
    (
        STAGE,
        number("threshold_hz", "Threshold (Hz)", "Umbral (Hz)"),
        column(Kind.INTEGER, "percent", "Of demand (%)", "De la demanda (%)"),
        _mw("due", "Due", "Debido"),
        _mw("shed", "Shed", "Desconectado"),
        _mw("difference", "Difference", "Diferencia", minimum=None),
        choice("outcome", "Finding", "Resultado", OUTCOMES),
        COMPLIES,
    ),
)
