"""What an OS/OM can have judged, each with its criterion in words."""

from portal.accounts.models import User
from portal.disturbances.models import Disturbance
from portal.quality.assessments import assess_record, assess_scheme, assess_shedding
from portal.quality.calc import schemes
from portal.quality.calc.records import RECORDS
from portal.quality.models import KINDS, SHEDDING
from portal.steps.columns import column, number
from portal.steps.step import Step
from portal.tables.schema import Kind
from portal.text import Text
from portal.web.access import OSOM

CRITERIA = {
    "voltage": Text(
        "Within 5% of nominal in normal operation, and within 10% in an emergency.",
        "Dentro del 5% del valor nominal en operación normal y del 10% en emergencia.",
    ),
    "frequency": Text(
        "From 59.7 to 60.2 Hz in normal operation, and from 59.4 to 60.6 Hz in an emergency.",
        "De 59.7 a 60.2 Hz en operación normal y de 59.4 a 60.6 Hz en emergencia.",
    ),
    "reserves": Text(
        "At least 7% of demand spinning, 4% under AGC and 3% primary, and the country's own parameters. "
        "An emergency requires none.",
        "Al menos 7% de la demanda en reserva rodante, 4% bajo AGC y 3% primaria, y los parámetros propios del país. "
        "En emergencia no se exige ninguna.",
    ),
    "interchange": Text(
        "ACE = actual − scheduled export + 10 × bias × (frequency − 60). Positive: the area generates too much.",
        "ACE = exportación real − programada + 10 × factor de desvío × (frecuencia − 60). "
        "Positivo: el área genera de más.",
    ),
    "generators": Text(
        "Droop from 2% to 6%, a dead band under 0.06 Hz, and trips slow enough to ride through the annex's "
        "frequencies and voltages. ∞ marks a trip that no delay can mend.",
        "Estatismo de 2% a 6%, banda muerta menor que 0.06 Hz y disparos con retardo suficiente para soportar las "
        "frecuencias y tensiones del anexo. ∞ señala un disparo que ningún retardo corrige.",
    ),
    SHEDDING: Text(
        "The area's under-frequency relays in a disturbance's latest report, against the five regional stages.",
        "Los relevadores de baja frecuencia del área en el último informe de una perturbación, frente a las cinco "
        "etapas regionales.",
    ),
    "under_voltage": Text(
        "The area's whole scheme, which replaces the last: several stages, each with its settings, from a regional "
        "study and coordinated with the other protections. What is left blank counts as a breach.",
        "El esquema completo del área, que sustituye al anterior: varias etapas con sus ajustes, según un estudio "
        "regional y coordinadas con las demás protecciones. Lo que quede en blanco es un incumplimiento.",
    ),
    "voltage_events": Text(
        "What each stage shed, against the area's scheme. It is due once the voltage stays at its threshold or below "
        "for its delay.",
        "Lo que desconectó cada etapa, frente al esquema del área. Debe actuar si la tensión permanece en su umbral o "
        "bajo él durante su retardo.",
    ),
    "protections": Text(
        "All of the area's special protections; the list replaces the last. Each must survive a single failure, be "
        "safe if it operates unduly, and be coordinated with the others.",
        "Todas las protecciones especiales del área; la lista sustituye a la anterior. Cada una debe soportar una "
        "falla simple, ser segura si opera indebidamente y estar coordinada con las demás.",
    ),
    "protection_events": Text(
        "Every operation must be analysed and documented. Failing to act is a breach, and so is an undue operation "
        "that breaks the design criteria.",
        "Toda actuación debe analizarse y documentarse. Incumple la que falta cuando era necesaria, y la indebida que "
        "viola los criterios de diseño.",
    ),
}
TABLES = RECORDS | {kind: criterion.record for kind, criterion in schemes.CRITERIA.items()}
_JUDGE = Text("Assess: {kind}", "Evaluar: {kind}")
_SHEDDING_FIELDS = (
    column(Kind.ID, "disturbance", "Disturbance", "Perturbación", "Its number."),
    column(Kind.MW, "demand_mw", "The area's demand before it (MW)", "Demanda previa del área (MW)", minimum=0.001),
    number("lowest_hz", "Lowest frequency (Hz)", "Frecuencia mínima (Hz)", minimum=40, maximum=62),
)


def _reported(user: User) -> dict[str, dict[str, str]]:
    sent = Disturbance.objects.visible_to(user).filter(reports__isnull=False).distinct().order_by("-began_at")
    return {"disturbance": {code: f"{code} · {title}" for code, title in sent.values_list("code", "title")}}


STEPS = [
    Step(
        kind,
        f"quality/{kind}/",
        OSOM,
        _JUDGE.format(kind=Text(title.en.lower(), title.es.lower())),
        CRITERIA[kind],
        assess_shedding if kind == SHEDDING else assess_record if kind in RECORDS else assess_scheme,
        fields=_SHEDDING_FIELDS if kind == SHEDDING else (),
        tables=() if kind == SHEDDING else (TABLES[kind],),
        options=_reported if kind == SHEDDING else None,
    )
    for kind, title in KINDS.items()
]
