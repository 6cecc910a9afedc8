"""The part of an area's CARN that came from rights allocated beyond its import capacity (CRIE-38-2020, VIII and IX)."""

from dataclasses import replace
from fractions import Fraction

import pandas as pd

from portal.exact import rounded
from portal.tables.day import PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.carn.calc.tables import CMORC, RENT

DATE = Column("date", Kind.DATE, Text("Date", "Fecha"))
ALLOCATED = Column("allocated_mw", Kind.MW, Text("Rights allocated (MW)", "Potencia asignada (MW)"), minimum=0)

HOURS = Schema(
    "correction_hours",
    Text("Hours to correct", "Horas por corregir"),
    (
        DATE,
        PERIOD,
        Column("share_usd", Kind.USD, Text("The area's CARN (USD)", "CARN_RES (USD)"), minimum=0),
        replace(RENT, aliases=("RC_DF",)),
        replace(CMORC, aliases=("CMORC_DF",)),
        ALLOCATED,
        Column("capacity_mw", Kind.MW, Text("Import capacity (MW)", "Capacidad de importación (MW)"), minimum=0),
    ),
    key=("date", "period"),
)

WORKSHEET = Schema(
    "correction",
    Text("Worksheet", "Memoria de cálculo"),
    (
        *HOURS.columns,
        Column("rent_part_usd", Kind.USD, Text("CARN due to rent (USD)", "CARN_RES asociado a la renta (USD)")),
        Column("correction_usd", Kind.USD, Text("Correction (USD)", "Corrección (USD)"), "Owed back to the area."),
    ),
    key=HOURS.key,
)


def rent_part(share_cents: int, rent_cents: int, cmorc_cents: int) -> int:
    """The part of an area's CARN in an hour that is due to rent paid beyond the firm contracts' CMORC."""
    return min(share_cents, max(0, rent_cents - cmorc_cents))


def over_allocation(allocated_kw: int, capacity_kw: int) -> Fraction:
    """The fraction of the allocated rights that passed the import capacity: 1/4 for 200 MW against 150."""
    return Fraction(allocated_kw - capacity_kw, allocated_kw) if allocated_kw > capacity_kw else Fraction(0)


def worksheet(hours: pd.DataFrame) -> pd.DataFrame:
    """What is owed back to the area for each hour: its rent part times the over-allocation.

    Each hour is rounded to the cent, so that the worksheet adds up to the correction.
    """
    rows = []
    for hour in hours.sort_values(["date", "period"]).to_dict("records"):
        part = rent_part(hour["share_cents"], hour["rent_cents"], hour["cmorc_cents"])
        correction = rounded(part * over_allocation(hour["allocated_kw"], hour["capacity_kw"]))
        rows.append(hour | {"rent_part_cents": part, "correction_cents": correction})
    return WORKSHEET.frame(rows)
