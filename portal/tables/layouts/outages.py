"""Outages, in the form of table 40 of EOR's report on the trial of CRIE-50-2020, or as a plain table."""

import datetime
from dataclasses import replace
from typing import Any

import pandas as pd

from portal.problems import refuse_if_any
from portal.tables import bounds
from portal.tables.day import OUTAGES
from portal.tables.decode import content_of
from portal.tables.layouts import ranged
from portal.tables.read import find_sheet
from portal.tables.schema import Column, Kind
from portal.tables.write import template
from portal.text import Text

_REASON = Column("reason", Kind.TEXT, Text("Kind of reason", "Tipo Motivo"), optional=True)
_JUSTIFICATION = Column("justification", Kind.TEXT, Text("Justification", "Justificación"), optional=True)
_ROWS = replace(OUTAGES, columns=(*OUTAGES.columns, ranged.OPERATOR, ranged.DATE, _REASON, _JUSTIFICATION))
_ORDER = (
    *("operator", "date", "first_period", "last_period", "circuit", "from_node", "to_node", "reason"),
    *("out_of_service", "limit_forward_mw", "limit_reverse_mw", "justification"),
)
_OWN_HEADERS = {
    "circuit": "CKT",
    "from_node": "Nodoi",
    "to_node": "Nodoj",
    "out_of_service": "Indisponibilidad Total",
    "limit_forward_mw": "Capacidad Operativa i a j",
    "limit_reverse_mw": "Capacidad Operativa j a i",
}
_FORM = replace(
    _ROWS,
    columns=tuple(
        replace(_ROWS[name], label=Text(_ROWS[name].label.en, _OWN_HEADERS.get(name, _ROWS[name].label.es)))
        for name in _ORDER
    ),
)


def read_outages_file(content: bytes, name: str) -> ranged.FiledTable:
    """The `OUTAGES` table. Raises `BadInput` with every problem found.

    The form gives a line that is out of service a capacity of zero; here it has no limits at all.
    """
    sheet = find_sheet(ranged.with_period(_ROWS), content_of(content, name, bounds.FORM_BYTES), name)
    table, above = ranged.read_ranged(_ROWS, sheet, name)
    operator: Any = ranged.stated(table, above, ranged.OPERATOR)
    date: Any = ranged.stated(table, above, ranged.DATE)
    refuse_if_any(table.problems())
    outages = table.frame[OUTAGES.fields].copy()
    outages.loc[outages["out_of_service"], ["limit_forward_kw", "limit_reverse_kw"]] = pd.NA
    return ranged.FiledTable(outages, operator, date)


def write_outages_file(
    outages: pd.DataFrame | None = None, operator: str = "", date: datetime.date | None = None, language: str = "es"
) -> bytes:
    """The operators' form as a workbook, empty or with these outages."""
    outages = OUTAGES.frame() if outages is None else outages
    return template(_FORM, language, outages.assign(operator=operator, date=date))
