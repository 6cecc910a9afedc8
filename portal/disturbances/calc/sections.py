"""The sections of the first notice and of the final report, as annex B orders them."""

from typing import NamedTuple

from portal.text import Text

NOTICE, PROVISIONAL, FINAL = "notice", "provisional", "final"
KINDS = {
    NOTICE: Text("First notice", "Parte de novedades"),
    PROVISIONAL: Text("Provisional final report", "Informe final provisorio"),
    FINAL: Text("Final report", "Informe final"),
}


class ReportSection(NamedTuple):
    """One section of annex B: its number, title, guidance for the writer, and the sheets that belong in it."""

    key: str
    number: str
    title: Text
    guide: Text
    in_notice: bool = False
    sheets: tuple[str, ...] = ()

    @property
    def diagram(self) -> str:
        """The key of the single-line diagram that it calls for, if any."""
        return f"{self.key}_diagram" if self.key in ("pre_fault", "post_fault") else ""


ANNEXES = "annexes"
SECTIONS = (
    ReportSection(
        "summary_event",
        "B2 a",
        Text("Summary: the event", "Síntesis: presentación del evento"),
        Text("What happened, in a few lines.", "Lo ocurrido, en pocas líneas."),
    ),
    ReportSection(
        "summary_conclusions",
        "B2 b",
        Text("Summary: conclusions", "Síntesis: conclusiones"),
        Text("The causes, in a few lines.", "Las causas, en pocas líneas."),
    ),
    ReportSection(
        "summary_actions",
        "B2 c",
        Text("Summary: actions taken or to take", "Síntesis: acciones tomadas o a tomar"),
        Text("The main ones only.", "Solo las principales."),
    ),
    ReportSection(
        "pre_fault",
        "B3",
        Text("Configuration before the fault", "Configuración pre-falla"),
        Text(
            "The operating condition and topology; in the final report, the real load flows too.",
            "La condición de operación y la topología; en el informe final, también los flujos de carga reales.",
        ),
        in_notice=True,
    ),
    ReportSection(
        "chronology",
        "B4",
        Text("Events in chronological order", "Descripción de los sucesos en orden cronológico"),
        Text(
            "Each event with its time and consequences, the protections' signals, and the cause of each disconnection.",
            "Cada evento con su hora y consecuencias, las señalizaciones y la causa de cada desconexión.",
        ),
        in_notice=True,
        sheets=("events",),
    ),
    ReportSection(
        "post_fault",
        "B5",
        Text("Configuration after the fault", "Configuración post-falla"),
        Text("The topology just after the disturbance.", "La topología inmediatamente posterior a la perturbación."),
        in_notice=True,
    ),
    ReportSection(
        "manoeuvres",
        "B6",
        Text("Switching to restore service", "Maniobras realizadas para normalizar el servicio"),
        Text(
            "The main operations with their times, and whatever delayed them.",
            "Las principales maniobras con su hora, y las dificultades que las retardaron.",
        ),
        in_notice=True,
        sheets=("restoration",),
    ),
    ReportSection(
        "protections",
        "B7",
        Text("How the protections acted", "Análisis de las actuaciones de protecciones"),
        Text(
            "Which acted as intended and which did not, with the ENS that the latter caused.",
            "Cuáles actuaron según lo previsto y cuáles no, con la ENS causada por su mala actuación.",
        ),
    ),
    ReportSection(
        "energy",
        "B8",
        Text("Energy not supplied", "Energía no suministrada"),
        Text(
            "The load and generation lost. The ENS of each substation is computed from the sheets.",
            "La carga y la generación perdidas. La ENS de cada subestación se calcula a partir de las planillas.",
        ),
        in_notice=True,
        sheets=("cuts", "relays"),
    ),
    ReportSection(
        "measures",
        "B9",
        Text("Measures adopted", "Medidas adoptadas"),
        Text("Corrective measures taken at once.", "Las medidas correctivas tomadas de inmediato."),
        in_notice=True,
    ),
    ReportSection(
        "conclusions",
        "B10",
        Text("Conclusions and actions taken or to take", "Conclusiones y acciones tomadas o a tomar"),
        Text(
            "What will keep it from recurring, and how missing information will be obtained.",
            "Lo que evitará su repetición, y cómo se obtendrá la información faltante.",
        ),
    ),
    ReportSection(
        ANNEXES,
        "B11",
        Text("Annexes", "Anexos"),
        Text(
            "Records, oscillograms and documents. Attaching them is enough.",
            "Registros, oscilogramas y documentos. Basta con adjuntarlos.",
        ),
    ),
)
DIAGRAMS = {
    "pre_fault_diagram": Text("Single-line diagram before the fault", "Esquema unifilar pre-falla"),
    "post_fault_diagram": Text("Single-line diagram after the fault", "Esquema unifilar post-falla"),
}


def sections_of(kind: str) -> list[ReportSection]:
    return [section for section in SECTIONS if section.in_notice or kind != NOTICE]
