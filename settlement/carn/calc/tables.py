"""The CARN result tables of a day, and the words for why an hour or a limit did or did not count."""

from portal.tables.day import AREA, CAUSE, CONSTRAINT, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

PERIOD_OUTCOMES = {
    "assigned": Text("Assigned", "Asignado"),
    "no_binding_limit": Text(
        "No limit with a responsible area binds", "Ninguna restricción con responsable está activa"
    ),
    "no_rights": Text("No firm rights in force", "No hay derechos firmes vigentes"),
    "no_declarations": Text("No required energy was declared", "No se declaró energía requerida"),
    "conditions_not_met": Text("Neither condition holds", "No se cumple ninguna de las dos condiciones"),
    "no_deficit": Text("No line's net CVT is a debit", "Ninguna línea tiene CVT neto deudor"),
    "no_excess": Text("Firm energy passes no limit", "La energía firme no excede ninguna restricción"),
    "exempt": Text("Exempt", "Eximido"),
}
LIMIT_OUTCOMES = {
    "assigned": PERIOD_OUTCOMES["assigned"],
    "not_binding": Text("The limit does not bind", "La restricción no está activa"),
    "no_excess": Text("Firm energy is within the limit", "La energía firme cabe en el límite"),
    "no_carn": Text("The period has no CARN", "El periodo no tiene CARN"),
    "exempt": Text("The limit is exempt", "Restricción eximida"),
    "exempt_period": Text("The whole period is exempt", "Periodo eximido"),
}

EXCESS = Column("excess_mw", Kind.MW, Text("Excess (MW)", "Exceso (MW)"), "Required energy's net flow less the limit.")
OWED = Column("amount_usd", Kind.USD, Text("Amount (USD)", "Monto (USD)"), "Positive: the area owes it.")
RENT = Column("rent_usd", Kind.USD, Text("Rent paid out (USD)", "Renta de congestión pagada (USD)"))
CMORC = Column("cmorc_usd", Kind.USD, Text("CMORC of firm contracts (USD)", "CMORC de contratos firmes (USD)"))


def _outcome(names: dict[str, Text]) -> Column:
    return Column("outcome", Kind.CHOICE, Text("Outcome", "Resultado"), choices=dict.fromkeys(names, ()))


CARN = Schema("carn", Text("CARN by area", "CARN por área"), (PERIOD, AREA, EXCESS, OWED), key=("period", "area"))

CARN_PERIODS = Schema(
    "carn_periods",
    Text("CARN by period", "CARN por periodo"),
    (
        PERIOD,
        Column("debits_usd", Kind.USD, Text("Net CVT debits (USD)", "CVT neto deudor (USD)"), "Summed over lines."),
        RENT,
        CMORC,
        Column("rent_exceeds_cmorc", Kind.YES_NO, Text("Rent above CMORC", "Renta mayor que CMORC"), "Condition a."),
        Column("dearer_supply", Kind.YES_NO, Text("Dearer supply", "Abastecimiento más caro"), "Condition b."),
        Column("carn_usd", Kind.USD, Text("CARN (USD)", "CARN (USD)"), "What is shared out, before any exemption."),
        _outcome(PERIOD_OUTCOMES),
        CAUSE,
    ),
    key=("period",),
)

CARN_LIMITS = Schema(
    "carn_limits",
    Text("CARN by limit", "CARN por restricción"),
    (
        PERIOD,
        CONSTRAINT,
        AREA,
        Column("flow_mw", Kind.MW, Text("Flow (MW)", "Flujo (MW)")),
        Column("limit_mw", Kind.MW, Text("Limit (MW)", "Límite (MW)"), "The bound that binds, else the nearer one."),
        Column(
            "required_flow_mw",
            Kind.MW,
            Text("Flow of required energy (MW)", "Flujo de energía requerida (MW)"),
            "As declared for a total, as scheduled for a border.",
        ),
        EXCESS,
        Column("share_usd", Kind.USD, Text("Share (USD)", "Parte (USD)"), "Before any exemption."),
        OWED,
        _outcome(LIMIT_OUTCOMES),
        CAUSE,
    ),
    key=("period", "constraint"),
)
