"""What a call announces before any bid: its capacities and projected prices, as given or as derived."""

from dataclasses import replace
from typing import Any

import pandas as pd

from auctions.rights.capacities import from_studies
from auctions.rights.case import AuctionCase
from auctions.rights.inputs import INPUTS
from auctions.rights.minimums import monthly_means, monthly_sums, project
from auctions.rights.months import month_ranges
from portal.tables.faults import shown
from portal.text import Text

_NO_CAPACITIES = Text(
    "No capacity is given for {months}: only the lines limit the awards there.",
    "No hay capacidades para {months}: ahí solo las líneas limitan la asignación.",
)
_UNKNOWN_NODES = Text(
    "Prices are given for {count} nodes that the network lacks, such as «{node}». They set no minimum.",
    "Hay precios de {count} nodos que no están en la red, como «{node}». No definen ningún mínimo.",
)
_KEYS = {schema.name: list(schema.key) for schema in INPUTS}


def announced(case: AuctionCase) -> tuple[AuctionCase, list[Text]]:
    """The case with its studies and past prices worked into the three announced tables, and warnings about them.

    A row that is given outranks one that is derived.
    """
    terms, warnings = case.terms, []
    derived: dict[str, pd.DataFrame] = {}
    if len(case.studies):
        given, studied = set(case.capacities["month"]), {month.month for month in case.studies["month"]}
        months = [month for month in terms.calendar if month not in given or month.month in studied]
        found = from_studies(case.studies, months)
        derived |= {"capacities": found.capacities, "area_limits": found.area_limits}
    if len(case.price_history) or len(case.monthly_prices):
        means = case.monthly_prices
        if len(case.price_history):
            means = monthly_means([monthly_sums(case.price_history, terms.rules)])
            means.attrs = case.price_history.attrs
        projection = project(means, case.nodes, case.lines, terms)
        derived["projected_prices"] = projection.prices
        warnings += projection.warnings
    tables: dict[str, Any] = {}
    for name in ("capacities", "area_limits", "projected_prices"):
        rows = getattr(case, name)
        if name in derived:
            rows = pd.concat([rows, derived[name]], ignore_index=True).drop_duplicates(_KEYS[name])
        tables[name] = rows[rows["month"].isin(terms.calendar)] if len(rows) else rows
    if bare := sorted(set(terms.calendar) - set(tables["capacities"]["month"])):
        warnings.append(_NO_CAPACITIES.format(months=month_ranges(bare)))
    priced = (table["node"].unique() for table in (case.projected_prices, case.monthly_prices, case.price_history))
    if unknown := sorted(set().union(*priced) - set(case.nodes["node"])):
        warnings.append(_UNKNOWN_NODES.format(count=len(unknown), node=shown(unknown[0])))
    return replace(case, **tables), warnings
