"""The tables of a day's deviations: what EOR gives, and what comes out."""

from dataclasses import replace
from typing import Any

from auctions.dispatch_2002.calc import tables as rtmer
from portal.market import AREA_NAMES
from portal.steps.columns import choice, column
from portal.tables import day
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.ledger.calc.entries import CONCEPT_NAMES, Concept
from settlement.metering.calc.tables import SOURCES

EOR = "EOR"
PARTIES = AREA_NAMES | {EOR: Text("EOR", "EOR")}
CASES = {
    "control": Text("Control", "Control"),
    "i": Text("Severe fault i", "Falla severa i"),
    "ii": Text("Severe fault ii", "Falla severa ii"),
    "iii": Text("Severe fault iii", "Falla severa iii"),
    "iv": Text("Severe fault iv", "Falla severa iv"),
}
NETTED = {
    Concept.DEVIATION: ("deviations", "Deviations", "Desviaciones"),
    Concept.SEVERE_FAULT: ("faults", "Severe faults", "Fallas severas"),
    Concept.OPPORTUNITY: ("energy", "Energy", "Energía"),
    Concept.WHEELING: ("wheeling", "Wheeling", "Porteo"),
    Concept.TOLL: ("tolls", "Tolls", "Peajes"),
    Concept.NATIONAL_CVT: ("cvt", "National CVT", "CVT nacional"),
    Concept.OPERATOR_FEE: ("fee", "Operator's fee", "Cargo por operación"),
}


def _mwh(name: str, en: str, es: str, meaning: str = "", **options: Any) -> Column:
    return column(Kind.MW, name, f"{en} (MWh)", f"{es} (MWh)", meaning, **options)


def price(name: str, en: str, es: str, meaning: str = "", **options: Any) -> Column:
    limits = {"minimum": 0, "maximum": 100_000} | options
    return column(Kind.PRICE, name, f"{en} (USD/MWh)", f"{es} (USD/MWh)", meaning, **limits)


TIE = column(Kind.ID, "tie", "Tie", "Interconexión")
_SPAN = day.OUTAGES["first_period"], day.OUTAGES["last_period"]
_SCHEDULED = _mwh("scheduled_mw", "Scheduled", "Programado", "Positive north to south.", minimum=-5_000, maximum=5_000)
_BORDER_PRICE = price("price", "Border price", "Precio en la frontera", minimum=-100_000)
_PARTY = choice("party", "Operator", "Operador", PARTIES)
_IN_KIND = _mwh("owed_mw", "Energy owed", "Energía adeudada", "Compensation in kind. Positive: a charge.")

SCHEDULE = Schema(
    "schedule",
    Text("Scheduled exchanges", "Intercambios programados"),
    (day.PERIOD, TIE, _SCHEDULED, _BORDER_PRICE),
    key=("period", "tie"),
)

SEVERE_FAULTS = Schema(
    "severe_faults",
    Text("Severe faults", "Fallas severas"),
    (
        *_SPAN,
        replace(day.AREA, meaning="Where the fault was."),
        replace(day.AREA, name="neighbour", label=Text("Neighbour", "Vecino"), aliases=()),
        price("price", "Substitution price", "Precio de sustitución", "The neighbour's."),
    ),
)

TRANSMISSION_FAULTS = Schema(
    "transmission_faults",
    Text("Transmission faults", "Fallas de transmisión"),
    (
        *_SPAN,
        rtmer.LINK_DATA["link"],
        _mwh(
            "available_mw",
            "Carried",
            "Transportado",
            "In each period. Blank, for a tie's section: what was measured at its border.",
            optional=True,
            minimum=0,
            maximum=5_000,
        ),
    ),
)

INPUTS = (SEVERE_FAULTS, TRANSMISSION_FAULTS, SCHEDULE)

EXCHANGES = Schema(
    "exchanges",
    Text("Exchanges", "Intercambios"),
    (
        day.PERIOD,
        TIE,
        choice("north_area", "North", "Norte", AREA_NAMES),
        choice("south_area", "South", "Sur", AREA_NAMES),
        _mwh("north_mw", "Northern end", "Extremo norte", "Official, and positive north to south like the rest."),
        choice("north_source", "Northern source", "Fuente norte", SOURCES),
        _mwh("south_mw", "Southern end", "Extremo sur"),
        choice("south_source", "Southern source", "Fuente sur", SOURCES),
        _mwh("border_mw", "At the border", "En la frontera"),
        replace(_SCHEDULED, minimum=None, maximum=None),
        replace(_BORDER_PRICE, optional=True, minimum=None, maximum=None),
        choice("case", "Case", "Caso", CASES),
    ),
)

ASSIGNED = Schema(
    "reassignments",
    Text("Transactions cut by transmission faults", "Transacciones recortadas por fallas de transmisión"),
    (*rtmer.AWARDS.columns[:6], _mwh("scheduled_mw", "Scheduled", "Programado"), _mwh("mw", "Assigned", "Asignado")),
)

CHARGES = Schema(
    "charges",
    Text("Charges and credits", "Cargos y abonos"),
    (
        day.PERIOD,
        _PARTY,
        choice("concept", "Concept", "Concepto", {concept.value: CONCEPT_NAMES[concept] for concept in NETTED}),
        column(Kind.TEXT, "reference", "Reference", "Referencia", optional=True),
        column(Kind.USD, "amount_usd", "Amount (USD)", "Monto (USD)", "Positive: a charge."),
        _IN_KIND,
        column(Kind.TEXT, "explanation_en", "Explanation in English", "Explicación en inglés"),
        column(Kind.TEXT, "explanation_es", "Explanation in Spanish", "Explicación en español"),
    ),
)

NET = Schema(
    "net",
    Text("Net for each operator", "Neto por operador"),
    (
        _PARTY,
        column(Kind.USD, "total_usd", "Net (USD)", "Neto (USD)", "Positive: the operator owes it."),
        *(column(Kind.USD, f"{name}_usd", en, es) for name, en, es in NETTED.values()),
        _IN_KIND,
    ),
)

RESULTS = (NET, EXCHANGES, CHARGES, ASSIGNED)
