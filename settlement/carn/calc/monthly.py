"""The monthly tables of the CARN and of the complementary charge."""

from dataclasses import replace

from portal.tables.day import AREA
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

MONTH = Column("month", Kind.MONTH, Text("Month", "Mes"))
COUNTRY = replace(AREA, label=Text("Country", "País"), aliases=tuple(AREA.label))

DEMAND = Schema(
    "demand",
    Text("National demand", "Demanda nacional"),
    (
        MONTH,
        COUNTRY,
        Column("demand_mwh", Kind.MW, Text("Demand (MWh)", "Demanda (MWh)"), minimum=1, maximum=10**8),
    ),
    key=("month", "area"),
)

BASE_CHARGES = Schema(
    "base_charges",
    Text("Base complementary charges", "Cargos complementarios base"),
    (
        MONTH,
        COUNTRY,
        Column("interconnector_usd", Kind.USD, Text("Interconnector (USD)", "Interconector (USD)"), minimum=0),
        Column(
            "non_interconnector_usd",
            Kind.USD,
            Text("Non-interconnector (USD)", "No interconector (USD)"),
            "Before any CARN.",
            minimum=0,
        ),
    ),
    key=("month", "area"),
)


def usd_column(name: str, en: str, es: str, meaning: str = "") -> Column:
    return Column(f"{name}_usd", Kind.USD, Text(f"{en} (USD)", f"{es} (USD)"), meaning)


TOTALS = Schema(
    "carn_totals",
    Text("CARN by month and country", "CARN por mes y país"),
    (
        MONTH,
        COUNTRY,
        Column("hours", Kind.INTEGER, Text("Hours", "Horas"), "Those in which the area has a share."),
        usd_column("share", "Before exemptions", "Antes de eximentes"),
        usd_column("exempt", "Exempt", "Eximido"),
        usd_column("amount", "Assigned", "Asignado", "What the area owes for the month's days, as it now stands."),
    ),
    key=("month", "area"),
)

INSTALMENTS = Schema(
    "carn_instalments",
    Text("CARN instalments", "Cuotas de CARN"),
    (MONTH, COUNTRY, usd_column("amount", "Instalment", "Cuota")),
    key=("month", "area"),
)

COMPLEMENTARY = Schema(
    "complementary_charge",
    Text("Complementary charge", "Cargo complementario"),
    (
        COUNTRY,
        replace(DEMAND["demand_mwh"], optional=True),
        *BASE_CHARGES.columns[2:],
        usd_column("instalment", "CARN instalments", "Cuotas de CARN"),
        usd_column("credit", "CARN credits", "Abonos por CARN"),
        usd_column("adjustment", "Adjustments and corrections", "Ajustes y correcciones"),
        usd_column("total", "Total", "Total"),
        Column("rate", Kind.PRICE, Text("Rate (USD/MWh)", "Tarifa (USD/MWh)"), "Total ÷ demand.", optional=True),
    ),
    key=("area",),
)
