"""The records of under-voltage load shedding and of special protection schemes, and their findings."""

from dataclasses import replace

from portal.quality.calc import tables
from portal.steps.columns import choice, column, number
from portal.tables import day
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

ACTIONS = {
    "demand": Text("Demand", "Demanda"),
    "generation": Text("Generation", "Generación"),
    "configuration": Text("Configuration", "Configuración"),
    "other": Text("Other", "Otra"),
}
REQUIREMENTS = {
    "stages": Text("It has several stages", "Tiene varias etapas"),
    "study": Text("It rests on a regional study", "Se basa en un estudio regional"),
    "with_generators": Text("Coordinated with generators' protections", "Coordinado con protecciones de generadores"),
    "with_frequency": Text("Coordinated with under-frequency shedding", "Coordinado con el esquema de baja frecuencia"),
    "with_restoration": Text("Coordinated with restoration plans", "Coordinado con los programas de restauración"),
    "with_transmission": Text("Coordinated with transmission protections", "Coordinado con protecciones de la red"),
    "compensation_pu": Text("It gives the compensation's threshold", "Indica el umbral de la compensación reactiva"),
    "relay": Text("It gives the type of relay", "Indica el tipo de relevador"),
    "delay_s": Text("It gives the relay's delay", "Indica el retardo del relevador"),
    "breaker_s": Text("It gives the breaker's time", "Indica el tiempo del interruptor"),
    "below_normal": Text("It trips below the normal band", "Dispara por debajo de la banda normal"),
    "compensation_first": Text("Compensation acts before load is shed", "La compensación actúa antes del disparo"),
    "redundant": Text("No single failure stops it", "Ninguna falla simple impide su operación"),
    "safe_if_undue": Text("An undue operation meets the criteria", "Una operación indebida cumple los criterios"),
    "coordinated": Text("Coordinated with other protections", "Coordinado con otras protecciones"),
}
BEHAVIOURS = {
    "correct": Text("Acted correctly", "Actuó correctamente"),
    "failed": Text("Did not act when needed", "No actuó cuando debía"),
    "undue": Text("Acted when not needed", "Actuó sin necesidad"),
    "harmful": Text("Acted when not needed, and broke the criteria", "Actuó sin necesidad e incumplió los criterios"),
}


def _pu(name: str, en: str, es: str, meaning: str, **options: bool) -> Column:
    return number(name, f"{en} (pu)", f"{es} (pu)", meaning, maximum=1.5, **options)


def _flag(name: str, en: str, es: str, meaning: str = "", optional: bool = True) -> Column:
    return column(Kind.YES_NO, name, en, es, meaning, optional=optional)


def _text(name: str, en: str, es: str, meaning: str = "", optional: bool = True) -> Column:
    return column(Kind.TEXT, name, en, es, meaning, optional=optional)


STAGE = replace(tables.STAGE, maximum=99)
_DUE, _SHED = (replace(tables.STAGE_FINDINGS[name], maximum=5_000) for name in ("due_mw", "shed_mw"))
_THRESHOLD = _pu("threshold_pu", "Trip threshold", "Umbral de disparo", "It sheds at this voltage or below.")
_LOWEST = _pu("lowest_pu", "Lowest voltage", "Tensión mínima", "At the node.")
_BELOW = number("below_s", "Time at or below the threshold (s)", "Tiempo en el umbral o bajo él (s)", "The longest.")

UNDER_VOLTAGE = Schema(
    "under_voltage",
    Text("Under-voltage scheme", "Esquema de baja tensión"),
    (
        STAGE,
        day.NODE,
        column(Kind.MW, "load_mw", "Load to shed (MW)", "Carga a desconectar (MW)", minimum=0.001, maximum=5_000),
        _THRESHOLD,
        _pu("compensation_pu", "Compensation threshold", "Umbral de compensación", "Reactive.", optional=True),
        _text("relay", "Type of relay", "Tipo de relevador"),
        number("delay_s", "Delay (s)", "Retardo (s)", "Of the relay.", optional=True, maximum=600),
        number("breaker_s", "Breaker time (s)", "Tiempo del interruptor (s)", optional=True, maximum=5),
        _text("study", "Study", "Estudio", "The regionally coordinated study that set these values."),
        _flag("with_generators", "Coordinated: generators", "Coordinado: generadores"),
        _flag("with_frequency", "Coordinated: under-frequency", "Coordinado: baja frecuencia"),
        _flag("with_restoration", "Coordinated: restoration", "Coordinado: restauración"),
        _flag("with_transmission", "Coordinated: transmission", "Coordinado: transmisión"),
    ),
    key=("stage", "node"),
)
VOLTAGE_EVENTS = Schema(
    "voltage_events",
    Text("Under-voltage shedding", "Desconexión por baja tensión"),
    (tables.TIME, STAGE, day.NODE, _LOWEST, _BELOW, _SHED),
    key=("time", "stage", "node"),
)

SCHEME = column(Kind.ID, "scheme", "Scheme", "Esquema")
_ANALYSIS = _text("analysis", "Analysis", "Análisis", "The report that documents it, such as a disturbance's.")
PROTECTIONS = Schema(
    "protections",
    Text("Special protections", "Protecciones especiales"),
    (
        SCHEME,
        _text("condition", "Condition detected", "Condición detectada", optional=False),
        choice("acts_on", "Acts on", "Actúa sobre", ACTIONS),
        _text("action", "Planned action", "Acción prevista", optional=False),
        replace(day.MW, meaning="The demand or generation that it changes.", optional=True, maximum=5_000),
        _flag("redundant", "Redundant", "Redundante", "No single component's failure stops it."),
        _flag("safe_if_undue", "Safe if undue", "Seguro si actúa indebidamente", "The design criteria still hold."),
        _flag("coordinated", "Coordinated", "Coordinado", "With the other protections and controls."),
    ),
    key=("scheme",),
)
PROTECTION_EVENTS = Schema(
    "protection_events",
    Text("Special protections' operations", "Actuaciones de protecciones especiales"),
    (
        tables.TIME,
        SCHEME,
        _flag("needed", "Was needed", "Era necesaria", optional=False),
        _flag("operated", "Operated", "Operó", optional=False),
        _flag("criteria_met", "Design criteria met", "Criterios de diseño cumplidos", optional=False),
        _ANALYSIS,
    ),
    key=("time", "scheme"),
)

REQUIREMENT_FINDINGS = Schema(
    "requirement_findings",
    Text("Requirements", "Requisitos"),
    (
        choice("requirement", "Requirement", "Requisito", REQUIREMENTS),
        tables.COMPLIES,
        _text("lacking", "Not met by", "No lo cumplen", "Schemes, or stages as stage/node."),
    ),
)
VOLTAGE_FINDINGS = Schema(
    "voltage_findings",
    tables.STAGE_FINDINGS.title,
    (
        *VOLTAGE_EVENTS.columns[:3],
        choice(
            "outcome",
            "Finding",
            "Resultado",
            tables.OUTCOMES
            | {
                "early": Text("Shed before its delay", "Desconectó antes de su retardo"),
                "brief": Text("Recovered in time", "Se recuperó a tiempo"),
            },
        ),
        tables.COMPLIES,
        _DUE,
        _SHED,
        _THRESHOLD,
        _LOWEST,
        _BELOW,
    ),
)
PROTECTION_FINDINGS = Schema(
    "protection_findings",
    Text("Operations", "Actuaciones"),
    (tables.TIME, SCHEME, choice("behaviour", "Finding", "Resultado", BEHAVIOURS), _ANALYSIS, tables.COMPLIES),
)
