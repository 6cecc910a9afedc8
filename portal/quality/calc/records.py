"""Reads an uploaded record, and judges it."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from portal.problems import refuse_if_any
from portal.quality.calc import bands, tables
from portal.quality.calc.generators import TRIPS, generators
from portal.quality.calc.reserves import reserves
from portal.tables import bounds
from portal.tables.consistency import Checked
from portal.tables.faults import refuse
from portal.tables.read import read_table
from portal.tables.schema import Schema
from portal.text import Text

RECORDS = {
    schema.name: schema
    for schema in (tables.VOLTAGE, tables.FREQUENCY, tables.RESERVES, tables.INTERCHANGE, tables.GENERATORS)
}

_NO_ROWS = Text("The table has no rows.", "La tabla no tiene filas.")
_FILL = Text("Fill in at least one.", "Llene al menos una.")
_NO_NOMINAL = Text(
    "The registry has no voltage for a node «{node}» in your area.",
    "El registro no tiene la tensión de un nodo «{node}» en su área.",
)
_GIVE_NOMINAL = Text(
    "Correct its code, or give its nominal voltage.", "Corrija su código o indique su tensión nominal."
)
_LESS_THAN_PARTS = Text(
    "The spinning reserve is less than the primary and the secondary together.",
    "La reserva rodante es menor que la suma de la primaria y la secundaria.",
)
_GIVE_ALL = Text("Give all of it, or leave it blank.", "Indique el total o déjela en blanco.")
_NO_DELAY = Text("The trip has no delay.", "El disparo no tiene retardo.")
_GIVE_DELAY = Text("Give it in seconds: 0 if it is instantaneous.", "Indíquelo en segundos: 0 si es instantáneo.")


class Judgement(NamedTuple):
    """The findings on a record and, for a record over time, each sample as it was judged."""

    findings: pd.DataFrame
    samples: pd.DataFrame | None = None


def read_record(schema: Schema, content: bytes, name: str) -> Checked:
    """Read an uploaded record. Raises `BadInput` if it has no rows, or is larger than a form may take."""
    bounds.require_within(len(content), bounds.FORM_BYTES, bounds.BYTES_UNIT, name)
    record = read_table(schema, content, name)
    bounds.require_within(len(record), bounds.FORM_ROWS, bounds.ROWS_UNIT, name)
    if record.empty:
        refuse(_NO_ROWS, _FILL, name)
    return Checked(record, schema.name)


def judge(kind: str, content: bytes, name: str, area: str, nominal_kv: Mapping[str, float | None]) -> Judgement:
    """Read one area's record of a kind in `RECORDS`, and judge it. `nominal_kv` has the voltage of the area's nodes."""
    table = read_record(RECORDS[kind], content, name)
    record = table.frame
    if kind == "voltage":
        record["nominal_kv"] = record["nominal_kv"].fillna(record["node"].map(nominal_kv).astype(float))
        table.flag(~(record["nominal_kv"] > 0), "node", _NO_NOMINAL, _GIVE_NOMINAL)
    if kind == "reserves":
        too_little = record["spinning_kw"] < record["primary_kw"] + record["secondary_kw"]
        table.flag(too_little.fillna(False), "spinning_mw", _LESS_THAN_PARTS, _GIVE_ALL)
    if kind == "generators":
        table.flag(record["setting"].isin(TRIPS) & record["delay_s"].isna(), "delay_s", _NO_DELAY, _GIVE_DELAY)
    refuse_if_any(table.faults.problems())
    if kind == "generators":
        return Judgement(generators(record))
    others = {"voltage": bands.voltage, "frequency": bands.frequency, "interchange": bands.control_error}
    samples = reserves(record, area) if kind == "reserves" else others[kind](record)
    return Judgement(bands.excursions(samples), samples)
