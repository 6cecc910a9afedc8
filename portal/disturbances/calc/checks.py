"""Checks a sheet's rows, whether they were uploaded or typed."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from portal.disturbances.calc import annex, energy, times
from portal.disturbances.calc.sheets import TIMES, Row
from portal.problems import refuse_if_any
from portal.tables import bounds
from portal.tables.decode import content_of
from portal.tables.faults import BadCell, Faults, refuse
from portal.tables.read import find_sheet, table_of
from portal.tables.schema import Schema
from portal.text import Text

MAX_BYTES = 5 * bounds.MEGABYTE
MAX_ROWS = 1_000
"""The most rows that one OS/OM may give in one sheet."""
MAX_CHARACTERS = 200

_NO_ROWS = Text("The table has no rows.", "La tabla no tiene filas.")
_FILL_IN = Text("Fill it in, or check that it is the right file.", "Llénela, o compruebe que sea el archivo correcto.")
_LONG = Text("The text has more than {limit} characters.", "El texto tiene más de {limit} caracteres.")
_SHORTEN = Text("Shorten it, and explain the rest in the report.", "Acórtelo y explique el resto en el informe.")
_EARLY = Text("{later} comes before {earlier}.", "{later} es anterior a {earlier}.")
_GIVE_DATE = Text(
    "Correct it, or give its date too if it fell on a later day.",
    "Corríjala, o indique también la fecha si fue en un día posterior.",
)
_OTHER_ENERGY = Text(
    "The ENS given is {given:g} MWh, but the load and the duration give {computed:.3f}.",
    "La ENS indicada es de {given:g} MWh, pero la carga y el tiempo dan {computed:.3f}.",
)
_IN_STEPS = Text(
    "Leave it blank or correct it. Load that came back in steps takes a row for each step.",
    "Déjela en blanco o corríjala. La carga que se repuso por partes lleva una fila por cada parte.",
)
_ABOVE_DEMAND = Text(
    "The load cut exceeds the substation's demand.", "La carga cortada excede la demanda de la subestación."
)
_CHECK_BOTH = Text("Check both figures.", "Revise ambas cifras.")


def read_sheet(schema: Schema, content: bytes, name: str, began: datetime) -> list[Row]:
    """The checked rows of an uploaded sheet, for a disturbance that `began` at that time.

    It may be a plain table, or as annex B prints it. Raises `BadInput` with every problem.
    """
    bounds.require_within(len(content), MAX_BYTES, bounds.BYTES_UNIT, name)
    sheet = find_sheet(schema, content_of(content, name), name)
    bounds.require_within(len(sheet) - bounds.HEADER_ROWS, MAX_ROWS, bounds.ROWS_UNIT, name)
    frame, problems = table_of(schema, annex.flattened(sheet, name), name)
    records = frame.astype(object).where(frame.notna(), None).to_dict("records")
    faults = Faults(name)
    rows = _checked(zip(frame.index, records, strict=True), began, faults, frame.attrs.get("headers", {}))
    refuse_if_any(sorted([*problems, *faults.problems()], key=lambda problem: problem.row or 0))
    if not rows:
        refuse(_NO_ROWS, _FILL_IN, name)
    return rows


def typed_rows(
    schema: Schema, given: Iterable[Mapping[str, object]], began: datetime, *, count: bool = True
) -> list[Row]:
    """Check rows from a form or the API, whose cells already have their types.

    With `count`, a problem gives its row's number.
    """
    blank = {column.field: column.blank for column in schema.columns}
    faults = Faults("")
    rows = _checked(((k if count else 0, blank | dict(row)) for k, row in enumerate(given, 1)), began, faults, {})
    refuse_if_any(faults.problems())
    return rows


def _checked(rows: Iterable[tuple[int, Row]], began: datetime, faults: Faults, headers: Mapping[str, str]) -> list[Row]:
    checked = []
    for number, row in rows:
        for column, cause, remedy, values in _faults_of(row, began):
            faults.add(number, headers.get(column, column) if number else "", cause, remedy, **values)
        checked.append({name: value for name, value in row.items() if name != "ens_mwh"})
    bounds.require_within(len(checked), MAX_ROWS, bounds.ROWS_UNIT, faults.file)
    return checked


def _faults_of(row: Row, began: datetime) -> Iterable[tuple[str, Text, Text, dict[str, object]]]:
    """What is wrong with one row: column, cause, remedy and the values that they quote. Normalises its times too."""
    moments = {}
    for name, value in row.items():
        if isinstance(value, str) and len(value) > MAX_CHARACTERS:
            yield name, _LONG, _SHORTEN, {"limit": MAX_CHARACTERS}
        elif name in TIMES and value:
            try:
                row[name] = times.normalised(value)
                moments[name] = times.moment_of(row[name], began)
            except BadCell as error:
                yield name, error.cause, error.remedy, {"value": value}
    for first, second in (("shed", "restored"), ("", "energised"), ("energised", "loaded")):
        earlier = moments.get(first, began)
        if second in moments and moments[second] < earlier:
            named = {"later": times.shown(moments[second], began), "earlier": times.shown(earlier, began)}
            yield second, _EARLY, _GIVE_DATE, dict(named)
    if row.get("ens_mwh") is not None and not energy.agrees(row["ens_mwh"], row):
        yield (
            "ens_mwh",
            _OTHER_ENERGY,
            _IN_STEPS,
            {"given": row["ens_mwh"], "computed": float(energy.of_cut(row)) / 1000},
        )
    if "demand_kw" in row and row["cut_kw"] > row["demand_kw"]:
        yield "cut_mw", _ABOVE_DEMAND, _CHECK_BOTH, {}
