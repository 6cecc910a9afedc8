"""The data sets that are the tables of published runs: their results, and their inputs as admitted."""

from functools import partial
from typing import Any

import pandas as pd
from django.db.models import QuerySet, Sum

from auctions.predispatch.calc.tables import REDUCTIONS, UNCONNECTED
from auctions.predispatch.calc.tables import RESULTS as PREDISPATCH
from portal.days import embargo
from portal.days.models import Run, RunFile
from portal.problems import BadInput, Problem
from portal.tables.day import INPUTS
from portal.tables.schema import Schema
from portal.text import Text
from reports.opendata.dataset import ALL, DATE, LATEST, VERSION, DataSet, Group, Query, optional
from reports.restrictions.records import table_of
from reports.summaries.published import EMBARGOED, PublishedDay, public_part
from settlement.carn.calc.restriction_tables import RESTRICTION_RESULTS
from settlement.daily.calc.run import RESULTS as SETTLEMENT

MOST_DAYS = 31
MOST_BYTES = 40 * 2**20
"""The most stored bytes that one answer may be read from. One version of one day is never refused."""

RESULTS = Group(
    Text("Each day's results", "Resultados de cada día"),
    Text(
        "The predispatch and its settlement, in every version that was published.",
        "El predespacho y su conciliación, en todas las versiones publicadas.",
    ),
)
ADMITTED = Group(
    Text("Each day's inputs", "Entradas de cada día"),
    Text(
        "What went into each published run, as it was admitted.",
        "Lo que entró en cada corrida publicada, tal como fue admitido.",
    ),
)
_ABOUT = {
    "prices": Text(
        "Each node's price in each hour, in its three parts.",
        "El precio de cada nodo en cada hora, con sus tres componentes.",
    ),
    "flows": Text("The flow and loss of each line in service.", "El flujo y la pérdida de cada línea en servicio."),
    "constraints": Text(
        "The twelve transfer limits, and the lines that bind.",
        "Los doce límites de transferencia y las líneas en su límite.",
    ),
    "commitments": Text(
        "Each contract's energies, before and after.", "Las energías de cada contrato, antes y después."
    ),
    "reductions": Text(
        "Each limit that cut a firm contract, with the terms of its factor.",
        "Cada restricción que redujo un contrato firme, con los términos de su factor.",
    ),
    "invalidated": Text("What was not admitted, and why.", "Lo que no fue admitido y por qué."),
    "awards": Text(
        "The blocks that were accepted, or that set a price.", "Los bloques aceptados o que fijaron un precio."
    ),
    "shortfalls": Text(
        "Required energy that could not reach its buyer.", "La energía requerida que no pudo llegar a su comprador."
    ),
    "charges": Text(
        "Each agent's TPNC, CMORC, rent and refunds, with the prices used.",
        "TPNC, CMORC, renta y reintegros de cada agente, con los precios usados.",
    ),
    "cvt": Text(
        "What each line leaves to the compensation account.",
        "Lo que cada línea deja a la Cuenta General de Compensación.",
    ),
    "carn": Text(
        "What each country owed, before any later exemption.", "Lo que debía cada país, antes de eximentes posteriores."
    ),
    "restriction_costs": Text(
        "Indicative: the energy cut, refunds and deficit of each limit and country, before any later exemption.",
        "Indicativo: energía reducida, reintegros y déficit por restricción y país, antes de eximentes posteriores.",
    ),
    "restriction_limits": Text(
        "Indicative: those costs by direction, with the responsible country, the cause and the excess.",
        "Indicativo: esos costos por sentido, con el país responsable, la causa y el exceso.",
    ),
    "restriction_periods": Text(
        "Indicative: whether each hour with a full limit has a deficit, and the evidence.",
        "Indicativo: si cada hora con un límite lleno tiene déficit, y la evidencia.",
    ),
    "carn_periods": Text("Whether each hour has a CARN, and the evidence.", "Si cada hora tiene CARN, y la evidencia."),
    "carn_limits": Text(
        "Each limit's excess and share of the CARN.", "El exceso y la parte del CARN de cada restricción."
    ),
    "nodes": Text("The network's nodes and their countries.", "Los nodos de la red y sus países."),
    "lines": Text(
        "The network's lines, with their impedances and limits.", "Las líneas de la red, con sus impedancias y límites."
    ),
    "outages": Text("Lines out of service or derated.", "Líneas fuera de servicio o con capacidad reducida."),
    "limits": Text(
        "The transfer limits as filed, with who is responsible.",
        "Los límites de transferencia declarados, con su responsable.",
    ),
    "exempt_periods": Text("Hours that were left out of the CARN.", "Horas excluidas del CARN."),
    "national": Text(
        "Each country's own generation and demand, by node.",
        "La generación y la demanda propias de cada país, por nodo.",
    ),
    "rights": Text("The firm transmission rights in force.", "Los derechos firmes de transmisión vigentes."),
    "contracts": Text(
        "Each contract's parties, nodes and right.", "Las partes, los nodos y el derecho de cada contrato."
    ),
    "declarations": Text(
        "The energies on which both parties agreed.", "Las energías en que coincidieron ambas partes."
    ),
    "unmatched": Text(
        "Required energy that one party left out or contradicted. Only the CARN counts it.",
        "Energía requerida que una parte omitió o contradijo. Solo cuenta para el CARN.",
    ),
    "offers": Text(
        "Every admitted block, to sell, to buy or for transmission.",
        "Todos los bloques admitidos, de venta, de compra o por transmisión.",
    ),
}
"""What each open table holds. A table is open only if it is named here, which the guarantees are not."""

_TERMS_OF_A_LIMIT = ("limit_kw", "national_flow_kw", "net_flow_kw", "gross_flow_kw", "losses_kw", "contract_flow_kw")
_TOO_MUCH = Text(
    "The answer would be too large, and is never cut short.", "La respuesta sería demasiado grande, y nunca se recorta."
)
_ASK_FOR_LESS = Text(
    "Ask for at most {days} days of this table at once, and for one version if they are large.",
    "Pida como máximo {days} días de esta tabla a la vez, y una sola versión si son grandes.",
)


def versions_asked(
    published: QuerySet[Any], query: Query, day: str = "date", has_offers: bool = False
) -> QuerySet[Any]:
    """The published versions that a query asks for, by day and version.

    With no dates, those of the latest published day. `day` names the field that holds the date.
    For a table that `has_offers` it is the latest whose embargo has ended, and a day still under one raises `Withheld`.
    """
    rows = published.filter(**{f"{day}__range": query.days})
    if has_offers and (withheld := rows.filter(**{f"{day}__gte": embargo.first_withheld(query.reader)})).exists():
        rows = rows.exclude(pk__in=withheld)
        if query.first or query.last or not rows.exists():
            embargo.require_lifted(withheld.order_by(day).values_list(day, flat=True)[0], query.reader)
    if not query.first and not query.last:
        rows = rows.filter(**{f"{day}__in": rows.order_by(f"-{day}").values(day)[:1]})
    if query.version != ALL:
        rows = rows.filter(is_current=True) if query.version == LATEST else rows.filter(version=int(query.version))
    return rows.order_by(day, "version")


def too_much(days_that_fit: int) -> Problem:
    return Problem(_TOO_MUCH, _ASK_FOR_LESS.format(days=days_that_fit), column="first")


def _runs(schema: Schema, query: Query) -> list[Run]:
    """The runs that a query asks for. Raises `BadInput` if they are too many for one answer."""
    runs = versions_asked(Run.objects.published(), query, has_offers=schema in EMBARGOED)
    found = list(runs.defer("summary", "sources"))
    days = len({run.date for run in found})
    files = RunFile.objects.filter(run__in=runs, part=public_part(schema), file__name=f"{schema.name}.csv")
    size = files.aggregate(size=Sum("file__size"))["size"] or 1
    if len(found) > 1 and (days > MOST_DAYS or size > MOST_BYTES):
        raise BadInput([too_much(max(1, min(MOST_DAYS, days * MOST_BYTES // size)))])
    return found


def _table(run: Run, schema: Schema, query: Query) -> pd.DataFrame:
    if schema not in RESTRICTION_RESULTS:
        return PublishedDay(run, query.reader).table(schema, **query.matching)
    # A run of an earlier release has no such file, and was given the table later.
    rows = table_of(run, schema)
    for name, value in query.matching.items():
        rows = rows[rows[name] == value]
    return rows


def _read(schema: Schema, query: Query) -> pd.DataFrame:
    runs = _runs(schema, query)
    parts = [_table(run, schema, query).assign(date=run.date, version=run.version) for run in runs]
    rows = pd.concat(parts, ignore_index=True) if parts else schema.frame().assign(date=None, version=0)
    if schema is REDUCTIONS:
        # A contract whose nodes are not connected meets no limit. The run's file has zeros there.
        terms = rows[list(_TERMS_OF_A_LIMIT)].astype("Int64")
        rows = rows.assign(**{name: terms[name].mask(rows["constraint"] == UNCONNECTED) for name in terms})
    return rows


def _data_set(schema: Schema, group: Group) -> DataSet:
    own = tuple(optional(c)[0] if schema is REDUCTIONS and c.field in _TERMS_OF_A_LIMIT else c for c in schema.columns)
    columns = (DATE, VERSION, *own)
    return DataSet(
        schema.name,
        group,
        schema.title,
        _ABOUT[schema.name],
        columns,
        partial(_read, schema),
        True,
        partial(_runs, schema),
    )


_TABLES = {schema.name: (schema, RESULTS) for schema in (*PREDISPATCH, *SETTLEMENT)}
_TABLES |= {schema.name: (schema, ADMITTED) for schema in INPUTS}
DATA_SETS = [_data_set(*_TABLES[name]) for name in _ABOUT]
