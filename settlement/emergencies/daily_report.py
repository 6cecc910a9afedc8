"""The daily operation report: what left periods and limits out of the CARN, and what restricted the network."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
from django.conf import settings

from portal.days.models import Run
from portal.submissions.calc.assembly import ranges
from portal.tables import day as inputs
from portal.tables.directions import DIRECTION, DIRECTIONS, responsibility
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from settlement.carn.models import GROUND_NAMES, CarnShare, Exemption, Ground
from settlement.emergencies.models import Measure, MeasureKind

Tables = list[tuple[Schema, pd.DataFrame]]

TITLE = Text("Daily operation report, {day:%d/%m/%Y}", "Informe diario de operación, {day:%d/%m/%Y}")
NOTHING = Text("None on this day.", "Nada en este día.")
_WHOLE_SYSTEM = Text("The whole regional system", "Todo el SER")
_FOOTER = Text("Istmo · Times are in UTC-6", "Istmo · Horas en UTC-6")
_INVENTED = Text(" · Demonstration: invented data", " · Demostración: datos inventados")

_PERIODS = inputs.OUTAGES["first_period"], inputs.OUTAGES["last_period"]
_AREAS = Column("areas", Kind.TEXT, Text("Areas", "Áreas"))
_LIMIT = replace(inputs.CONSTRAINT, optional=True)
_MW = Column("limit_mw", Kind.MW, Text("Flow allowed (MW)", "Flujo permitido (MW)"), optional=True)
_INSTRUCTION = Column("instruction", Kind.TEXT, Text("Instruction", "Instrucción"))
_RESOLUTION = Column("resolution", Kind.TEXT, Text("Resolution", "Resolución"))
_RESTRICTION = ("constraint", "min_mw", "max_mw", "responsible_area", "exempt", "cause")

EMERGENCIES = Schema(
    "emergencies", Text("States of emergency", "Estados de emergencia"), (*_PERIODS, _AREAS, inputs.CAUSE)
)
ORDERS = Schema(
    "real_time_orders",
    Text("Real-time security orders", "Órdenes en tiempo real"),
    (*_PERIODS, _AREAS, _LIMIT, _MW, _INSTRUCTION, DIRECTION),
)
ORDERED_LIMITS = Schema(
    "ordered_limits", Text("Limits ordered for security", "Restricciones por seguridad"), ORDERS.columns
)
FORCE_MAJEURE = Schema(
    "force_majeure", GROUND_NAMES[Ground.FORCE_MAJEURE], (*_PERIODS, inputs.AREA, _LIMIT, _RESOLUTION, DIRECTION)
)
RESTRICTIONS = Schema(
    "restrictions",
    Text("Restrictions in the predispatch", "Restricciones del predespacho"),
    (*_PERIODS, *(inputs.LIMITS[name] for name in _RESTRICTION), DIRECTION),
)
EXEMPTED = Schema(
    "exempted_carn",
    Text("CARN left out", "CARN eximido"),
    (inputs.PERIOD, inputs.AREA, _LIMIT, Column("share_usd", Kind.USD, Text("Amount (USD)", "Monto (USD)"))),
)
SCHEMAS = (EMERGENCIES, ORDERS, ORDERED_LIMITS, FORCE_MAJEURE, EXEMPTED, RESTRICTIONS, inputs.OUTAGES)


def daily_report(day: date) -> Tables:
    """The report's tables for a day as it now stands, from its current run and every measure and ruling so far."""
    run = Run.objects.current().filter(date=day).first()
    limits, whole, outages = (
        records(run.table(schema, "admitted")) if run else []
        for schema in (inputs.LIMITS, inputs.EXEMPT_PERIODS, inputs.OUTAGES)
    )
    ruled = Exemption.objects.filter(day=day, ground=Ground.FORCE_MAJEURE).values(
        "period", "area", "constraint", "direction", "cause"
    )
    exempted = CarnShare.objects.filter(day=day, share_cents__gt=0, amount_cents=0)
    rows: tuple[Iterable[Any], ...] = (
        [*_measures(day, MeasureKind.EMERGENCY), *(row | {"areas": say(_WHOLE_SYSTEM)} for row in _in_runs(whole))],
        _measures(day, MeasureKind.REAL_TIME_ORDER),
        _measures(day, MeasureKind.ORDERED_LIMIT),
        (row | {"resolution": row["cause"]} for row in _in_runs(ruled)),
        exempted.values(*EXEMPTED.fields),
        _in_runs(row for limit in limits for row in _restrictions(limit)),
        outages,
    )
    return [
        (schema, schema.frame(tuple(row[field] for field in schema.fields) for row in found))
        for schema, found in zip(SCHEMAS, rows, strict=True)
    ]


def areas_of(measure: Measure) -> str:
    return ", ".join(map(display.area, measure.areas)) or say(_WHOLE_SYSTEM)


def _measures(day: date, kind: MeasureKind) -> Iterator[dict[str, Any]]:
    for measure in Measure.objects.on(day).filter(kind=kind).reverse():
        periods = measure.hours.on(day)
        worded = {"areas": areas_of(measure), "cause": measure.text, "instruction": measure.text}
        yield vars(measure) | worded | {"first_period": periods[0], "last_period": periods[-1]}


def _restrictions(limit: Any) -> Iterator[dict[str, Any]]:
    """The report's rows for one transfer limit in one period.

    Each direction that has a responsible area or is exempt gets a row, or both share one where they are alike.
    """
    ways = {direction: responsibility(limit, direction) for direction in DIRECTIONS}
    bounds = {name: limit[name] for name in ("period", "constraint", "min_kw", "max_kw")}
    if len(set(ways.values())) == 1:
        ways = {"": ways[DIRECTIONS[0]]}
    for direction, (area, exempt, cause) in ways.items():
        if area or exempt:
            yield bounds | {"direction": direction, "responsible_area": area, "exempt": exempt, "cause": cause}


def _in_runs(rows: Iterable[Any]) -> list[dict[str, Any]]:
    """Join the rows that differ only in their period: 7, 8 and 9 become one row from 7 to 9."""
    periods: dict[tuple[Any, ...], set[int]] = {}
    for row in rows:
        periods.setdefault(tuple(item for item in row.items() if item[0] != "period"), set()).add(row["period"])
    runs = [dict(rest, first_period=a, last_period=b) for rest, found in periods.items() for a, b in ranges(found)]
    return sorted(runs, key=lambda row: row["first_period"])


def to_pdf(day: date, tables: Tables) -> bytes:
    from portal import pdf

    title = say(TITLE.format(day=day))
    story: list[Any] = [pdf.paragraph(title, pdf.TITLE)]
    for schema, frame in tables:
        columns = schema.columns
        cells = [[display.cell(column, row[column.field]) for column in columns] for row in records(frame)]
        headings, numeric = [say(c.label) for c in columns], [c.kind in display.NUMERIC for c in columns]
        body = pdf.table(headings, cells, numeric) if cells else pdf.paragraph(say(NOTHING))
        story += [pdf.paragraph(say(schema.title), pdf.HEADING), body]
    return pdf.build(story, title, say(_FOOTER) + (say(_INVENTED) if settings.DEMO else ""))
