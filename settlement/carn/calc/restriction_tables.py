"""The result tables that say who caused what on a day with no CARN in force. All of their figures are indicative."""

from dataclasses import replace

from portal.tables.day import AREA, CAUSE, PERIOD
from portal.tables.directions import DIRECTION
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.carn.calc.tables import CARN_LIMITS, CARN_PERIODS

CUTTER = Column("constraint", Kind.ID, Text("Limit", "Restricción"), "A transfer limit, a line, or `UNCONNECTED`.")
CUT = Column(
    "cut_mw",
    Kind.MW,
    Text("Energy cut (MWh)", "Energía reducida (MWh)"),
    "The required energy lost by the contracts to which it gave their smallest factor. Ties share equally.",
)
REFUNDS = Column(
    "refunds_usd", Kind.USD, Text("Refunds (USD)", "Reintegros (USD)"), "Those contracts' refunds. A cost is positive."
)
DEFICIT = Column(
    "deficit_usd",
    Kind.USD,
    Text("Deficit (USD)", "Déficit (USD)"),
    "Its share, by excess, of the lines' net CVT debits, under the CARN's conditions. A cost is positive.",
)
COSTS = (CUT, REFUNDS, DEFICIT)

RESTRICTION_COSTS = Schema(
    "restriction_costs",
    Text("Restriction costs (indicative)", "Costos de las restricciones (indicativos)"),
    (
        PERIOD,
        CUTTER,
        replace(AREA, optional=True, meaning="Blank for isolation, a line, or a limit that is exempt or has no area."),
        *COSTS,
    ),
    key=("period", "constraint", "area"),
)

RESTRICTION_LIMITS = Schema(
    "restriction_limits",
    Text("Restriction costs by direction (indicative)", "Costos de las restricciones por sentido (indicativos)"),
    (
        PERIOD,
        CUTTER,
        replace(DIRECTION, meaning="The bound that was exceeded. Blank for isolation or a line."),
        replace(AREA, optional=True, meaning="The area that answers for that direction, even if it is exempt."),
        Column("exempt", Kind.YES_NO, Text("Exempt", "Eximida"), "That direction is exempt, or the whole period is."),
        CAUSE,
        replace(CARN_LIMITS["limit_mw"], optional=True, meaning="Blank where it has no part in a deficit."),
        replace(CARN_LIMITS["required_flow_mw"], optional=True, meaning="As declared, for a border too."),
        replace(CARN_LIMITS["excess_mw"], optional=True),
        *COSTS,
    ),
    key=("period", "constraint", "direction"),
)

RESTRICTION_PERIODS = Schema(
    "restriction_periods",
    Text("Deficit by period (indicative)", "Déficit por periodo (indicativo)"),
    tuple(
        replace(DEFICIT, meaning="What is shared out, before any exemption.") if column.name == "carn_usd" else column
        for column in CARN_PERIODS.columns
    ),
    key=("period",),
)

RESTRICTION_RESULTS = (RESTRICTION_COSTS, RESTRICTION_LIMITS, RESTRICTION_PERIODS)
