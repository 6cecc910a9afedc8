"""Hourly CARN figures that EOR has already published, which can stand in for a run."""

from dataclasses import replace
from datetime import date

import pandas as pd

from portal.problems import Problem
from portal.rulesets import RULE_SETS
from portal.tables.consistency import Checked
from portal.tables.day import AREA, CAUSE, CONSTRAINT, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from settlement.carn.calc.correction import ALLOCATED, DATE
from settlement.carn.calc.tables import CMORC, EXCESS, RENT

PUBLISHED = Schema(
    "carn_res",
    Text("Published CARN by hour", "CARN publicado por hora"),
    (
        DATE,
        PERIOD,
        replace(AREA, aliases=("País", "País responsable", "Área responsable")),
        Column("share_usd", Kind.USD, Text("The area's CARN (USD)", "CARN_RES (USD)"), "What it owes.", minimum=0),
        replace(CONSTRAINT, optional=True, meaning="Blank: a ruling on any of the area's limits exempts the row."),
        replace(EXCESS, optional=True, minimum=0),
        Column(
            "carn_usd",
            Kind.USD,
            Text("The hour's CARN (USD)", "CARN (USD)"),
            "Blank: the sum of the hour's shares.",
            optional=True,
            minimum=0,
        ),
        replace(RENT, optional=True, aliases=("RC_DF",), meaning="Needed for the correction of CRIE-38-2020."),
        replace(CMORC, optional=True, aliases=("CMORC_DF",), meaning="Needed likewise."),
        replace(ALLOCATED, optional=True, meaning="The rights that withdraw in the area."),
        CAUSE,
    ),
    key=("date", "period", "area", "constraint"),
)

_NO_CARN = Text("The rules in force on {date} have no CARN.", "Las reglas vigentes el {date:%d/%m/%Y} no tienen CARN.")
_CHECK_DATE = Text("Check the date: the day comes first.", "Revise la fecha: el día va primero.")
_DISAGREES = Text(
    "Another row of the same hour has a different figure.", "Otra fila de la misma hora tiene otra cifra."
)
_REPEAT_IT = Text("Give the hour's figure in each row, or in only one.", "Ponga la cifra en cada fila o solo en una.")
_TOO_MUCH = Text("The hour's shares add up to more than its CARN.", "Las partes de la hora suman más que su CARN.")
_CHECK_SHARES = Text("Check the shares of that hour.", "Revise las partes de esa hora.")


def has_carn(day: date) -> bool:
    """Whether the rules in force on a day charge a CARN."""
    return any(rules.carn and rules.in_force(day) for rules in RULE_SETS.values())


def published_problems(rows: pd.DataFrame) -> list[Problem]:
    """The faults of an imported table: a day with no CARN, rows of one hour that disagree, shares above the whole."""
    table = Checked(rows, PUBLISHED.name)
    table.flag(~rows["date"].map(has_carn).astype(bool), "date", _NO_CARN, _CHECK_DATE)
    hours = rows.groupby(["date", "period"])
    for name in ("carn_usd", "rent_usd", "cmorc_usd"):
        field = PUBLISHED[name].field
        table.flag((rows[field] != hours[field].transform("first")).fillna(False), name, _DISAGREES, _REPEAT_IT)
    over = hours["share_cents"].transform("sum") > rows["carn_cents"]
    table.flag(over.fillna(False), "carn_usd", _TOO_MUCH, _CHECK_SHARES)
    return table.problems()


def published_hours(rows: pd.DataFrame) -> pd.DataFrame:
    """Each imported hour's CARN, rent and CMORC, in one row.

    A CARN that is not given is the sum of the hour's shares.
    """
    hours = rows.groupby(["date", "period"])
    figures = hours[["carn_cents", "rent_cents", "cmorc_cents"]].first()
    figures["carn_cents"] = figures["carn_cents"].fillna(hours["share_cents"].sum())
    return figures.reset_index()
