"""The data sets of the days that were dispatched under the rules of 2002, which have nodes and tables of their own."""

from functools import partial

import pandas as pd

from auctions.dispatch_2002.calc.tables import AWARDS, RESULTS
from auctions.dispatch_2002.models import Dispatch
from portal.problems import BadInput
from portal.tables.schema import Schema
from portal.text import Text
from reports.opendata.dataset import DATE, VERSION, DataSet, Group, Query
from reports.opendata.run_sets import MOST_DAYS, too_much, versions_asked

DISPATCHED = Group(
    Text("Days under the rules of 2002", "Días con las reglas de 2002"),
    Text(
        "The dispatch on 14 nodes, in every version that was published. These days are in no other table of results.",
        "El despacho de 14 nodos, en todas las versiones publicadas. Estos días no están en otros resultados.",
    ),
)
_NAMED = {
    "prices": (
        Text("Prices of a 2002 dispatch", "Precios del despacho de 2002"),
        Text("The price of each of the 14 nodes in each hour.", "El precio de cada uno de los 14 nodos en cada hora."),
    ),
    "awards": (
        Text("Awards of a 2002 dispatch", "Asignaciones del despacho de 2002"),
        Text("Every bid, with what it got and pays.", "Cada oferta, con lo que obtuvo y lo que paga."),
    ),
    "flows": (
        Text("Flows of a 2002 dispatch", "Flujos del despacho de 2002"),
        Text("The flow, cost and income of each link.", "El flujo, el costo y el ingreso de cada enlace."),
    ),
}


def _dispatches(schema: Schema, query: Query) -> list[Dispatch]:
    found = list(versions_asked(Dispatch.objects.exclude(version=None), query, "day", schema is AWARDS))
    if len({dispatch.day for dispatch in found}) > MOST_DAYS:
        raise BadInput([too_much(MOST_DAYS)])
    return found


def _read(schema: Schema, query: Query) -> pd.DataFrame:
    parts = [each.table(schema).assign(date=each.day, version=each.version) for each in _dispatches(schema, query)]
    rows = pd.concat(parts, ignore_index=True) if parts else schema.frame().assign(date=None, version=0)
    for name, value in query.matching.items():
        rows = rows[rows[name] == value]
    return rows


DATA_SETS = [
    DataSet(
        f"dispatch_2002_{schema.name}",
        DISPATCHED,
        *_NAMED[schema.name],
        (DATE, VERSION, *schema.columns),
        partial(_read, schema),
        versioned=True,
        check=partial(_dispatches, schema),
        latest_day=lambda: Dispatch.objects.filter(is_current=True).values_list("day", flat=True).first(),
    )
    for schema in RESULTS
]
