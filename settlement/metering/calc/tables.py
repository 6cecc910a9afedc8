"""The tables of commercial metering."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from portal.steps.columns import choice, column, number
from portal.tables import day
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

METERS = {"main": Text("Main", "Principal"), "backup": Text("Backup", "Respaldo")}
TRANSFORMERS = {
    "ct": Text("Current transformer", "Transformador de corriente"),
    "vt": Text("Voltage transformer", "Transformador de potencial"),
}
ROLES = METERS | TRANSFORMERS
SOURCES = METERS | {"estimate": Text("Historical estimate", "Estimación histórica"), "none": Text("None", "Ninguna")}

POINT = column(Kind.ID, "point", "Metering point", "Punto de medida", aliases=("Punto",))
METER = choice("meter", "Meter", "Medidor", METERS)
DAY = column(Kind.DATE, "day", "Day", "Día")
CLOCK = number(
    "clock_offset_s", "Clock offset (s)", "Desfase del reloj (s)", "Of a meter.", optional=True, minimum=-1e7
)


def as_registered(codes: pd.Series, registered: Iterable[str]) -> pd.Series:
    """The points' codes, spelt as in the register or else as they first come. Capitals make no other point."""
    given = codes.unique()
    spellings = {code.casefold(): code for code in [*given[::-1], *registered]}
    return codes.map({code: spellings[code.casefold()] for code in given}).astype(codes.dtype)


def _flag(name: str, en: str, es: str, meaning: str = "") -> Column:
    return column(Kind.YES_NO, name, en, es, meaning, optional=True)


def _mwh(name: str, en: str, es: str, meaning: str = "") -> Column:
    return column(Kind.MW, name, f"{en} (MWh)", f"{es} (MWh)", meaning, optional=True)


def _rating(name: str, en: str, es: str, meaning: str, **options: Any) -> Column:
    return number(name, en, es, meaning, optional=True, **options)


POINTS = Schema(
    "points",
    Text("SIMEC points", "Puntos del SIMEC"),
    (
        POINT,
        column(Kind.TEXT, "name", "Name", "Nombre"),
        replace(day.AREA, meaning="Of the OS/OM that answers for it."),
        replace(day.NODE, meaning="The node whose published price values a correction.", optional=True),
        column(Kind.DATE, "since", "In service since", "En servicio desde"),
    ),
    key=("point",),
)

EQUIPMENT = Schema(
    "equipment",
    Text("SIMEC equipment", "Equipos del SIMEC"),
    (
        POINT,
        choice("role", "Function", "Función", ROLES, "A point has one meter of each kind, and any transformers."),
        column(Kind.ID, "serial", "Serial number", "Número de serie"),
        column(Kind.TEXT, "model", "Make and model", "Marca y modelo", optional=True),
        number("accuracy_class", "Accuracy class (%)", "Clase de precisión (%)", maximum=10),
        _rating("burden_va", "Burden (VA)", "Carga (VA)", "Connected to a transformer's secondary."),
        _rating("min_burden_va", "Least rated burden (VA)", "Carga nominal mínima (VA)", "Of a transformer."),
        _rating("max_burden_va", "Greatest rated burden (VA)", "Carga nominal máxima (VA)", "Of a transformer."),
        _rating("primary_a", "Rated primary current (A)", "Corriente primaria (A)", "Of a current transformer."),
        _rating("peak_a", "Peak load current (A)", "Corriente de carga máxima (A)", "Of a current transformer."),
        _flag("four_wire", "Three-phase, four-wire", "Trifásico tetrafilar", "Of a meter."),
        _flag("bidirectional", "Bidirectional", "Bidireccional", "Of a meter."),
        _flag("remote_reading", "Remote reading", "Lectura remota", "Of a meter."),
        _flag("external_sync", "External clock sync", "Sincronización externa", "Of a meter."),
        _rating("memory_days", "Memory (days)", "Memoria (días)", "Of a meter."),
        _rating("channels", "Channels", "Canales", "Of a meter."),
        CLOCK,
        column(Kind.DATE, "reviewed_on", "Last review", "Última revisión", "Of a meter.", optional=True),
    ),
    key=("point", "serial"),
)

TRANSFORMER_FACTS = EQUIPMENT.columns[3:10]
METER_FACTS = (*EQUIPMENT.columns[3:5], *EQUIPMENT.columns[10:])

READINGS = Schema(
    "readings",
    Text("Meter readings", "Lecturas de medidores"),
    (
        POINT,
        METER,
        column(
            Kind.TIMESTAMP,
            "time",
            "End of interval",
            "Fin del intervalo",
            "A day's last is 24:00, or 00:00 of the next.",
            aliases=("Fecha y hora", "Fecha hora", "timestamp"),
        ),
        _rating("delivered_kwh", "Delivered (kWh)", "Entregada (kWh)", "Out of the point's area, in the interval."),
        _rating("received_kwh", "Received (kWh)", "Recibida (kWh)", "Into it. With both blank, the row is a gap."),
        column(
            Kind.INTEGER,
            "minutes",
            "Interval (minutes)",
            "Intervalo (minutos)",
            "A divisor of 60. Blank: the meter's commonest spacing in the file.",
            optional=True,
            minimum=1,
            maximum=60,
        ),
    ),
)

HOURS = Schema(
    "official_values",
    Text("Official hourly values", "Valores horarios oficiales"),
    (
        DAY,
        day.PERIOD,
        _mwh("main_mw", "Main", "Principal", "Delivered less received. Blank unless the whole hour was read."),
        _mwh("backup_mw", "Backup", "Respaldo"),
        _mwh("official_mw", "Official", "Oficial"),
        choice("source", "Source", "Fuente", SOURCES),
        _flag("gap", "Gap", "Hueco", "Some meter's readings do not fill the hour."),
        _flag("duplicate", "Duplicate", "Duplicado", "Some interval came more than once."),
        _flag(
            "disagreement", "Disagreement", "Discrepancia", "The two meters differ by more than their classes allow."
        ),
        _flag("both_failed", "Both meters failed", "Ambos medidores en falla", "By the failures on record."),
    ),
)
