"""The tables of the CARN's page, in which the billed and the indicative amounts never share a column."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from portal.tables.schema import Column
from portal.text import Text
from portal.web.language import say
from reports.dashboards.findings import amount, at_most, sentence
from reports.widgets import columns
from reports.widgets.calc.comparisons import percent
from reports.widgets.listings import Linker, Listing, Row
from reports.widgets.selection import Selection

BILLED, EXEMPT = columns.usd("billed", "Billed", "Facturado"), columns.usd("exempt", "Exempted", "Eximido")
SHARE = columns.usd("share", "CARN before exemptions", "CARN antes de eximentes")
INDICATIVE = columns.usd("indicative", "Indicative", "Indicativo")
INDICATIVE_EXEMPT = columns.usd("indicative_exempt", "Indicative, exempted", "Indicativo, eximido")
AMOUNTS = (BILLED, EXEMPT, SHARE, INDICATIVE, INDICATIVE_EXEMPT)

Narrower = Callable[[Row], Selection]
"""Gives the selection that one row of a table stands for."""

_EXPLAINED = {
    BILLED: ("explain:carn-total", {"standing": "billed"}),
    EXEMPT: ("explain:carn-total", {"standing": "exempt"}),
    SHARE: ("explain:carn-total", {}),
    INDICATIVE: ("explain:indicative-total", {"standing": "indicative"}),
    INDICATIVE_EXEMPT: ("explain:indicative-total", {"standing": "exempt"}),
}
_KINDS = {BILLED: Text("billed", "facturado"), INDICATIVE: Text("indicative", "indicativo")}
_LEADS = Text(
    "Most {kind} CARN: {name}, with {amount} ({share}).", "Mayor CARN {kind}: {name}, con {amount} ({share})."
)
_TIED = Text("Most {kind} CARN: {name}, with {amount} each.", "Mayor CARN {kind}: {name}, con {amount} en cada caso.")


def with_carn(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of `queries.costs` that have a CARN of either kind, with a field for each of `AMOUNTS`."""
    exempt = rows["billed_exempt_cents"]
    rows = rows.assign(exempt_cents=exempt, share_cents=rows["billed_cents"] + exempt)
    return rows[np.any([rows[column.field].to_numpy() for column in AMOUNTS], axis=0)]


def added_up(rows: pd.DataFrame, *keys: str) -> pd.DataFrame:
    return rows.groupby(list(keys), as_index=False)[[column.field for column in AMOUNTS]].sum()


def explanation(selection: Selection, column: Column) -> str:
    route, standing = _EXPLAINED[column]
    return selection.narrowed(None, **standing).address(route)


def carn_table(
    name: str, title: Text, keys: Sequence[Column], rows: pd.DataFrame, narrower: Narrower, opens: Linker | None = None
) -> Listing:
    """A table of `AMOUNTS`. Each amount opens its explanation, and the first key whatever `opens` gives."""

    def link(column: Column) -> Linker:
        return lambda row: explanation(narrower(row), column) if row[column.field] else ""

    links = {column.field: link(column) for column in AMOUNTS} | ({keys[0].field: opens} if opens else {})
    minor = [column.name for column in AMOUNTS if column is SHARE or not rows[column.field].any()]
    return Listing(name, title, (*keys, *AMOUNTS), rows, links, totalled=True, minor=minor)


def leaders(rows: pd.DataFrame, label: Callable[[Row], str]) -> str:
    """Which row has the most billed CARN, and which the most indicative: a sentence for each kind that there is."""
    said = []
    for column, kind in _KINDS.items():
        if (values := rows[column.field]).any():
            name, most = at_most(rows, column.field, label)
            words = _TIED if (values == most).sum() > 1 else _LEADS
            share = percent(most, values.sum())
            said.append(say(words.format(kind=kind, name=name, amount=amount(column, most), share=share)))
    return " ".join(said) or sentence("All of it was exempted.", "Todo quedó eximido.")
