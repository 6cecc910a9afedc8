"""What a call announces before any bid: its capacities and projected prices, as given or as derived."""

from dataclasses import replace
from typing import Any

import pandas as pd

from auctions.rights.calc.capacities import from_studies
from auctions.rights.calc.case import AuctionCase
from auctions.rights.calc.inputs import INPUTS
from auctions.rights.calc.minimums import (
    discarded_periods,
    history_months,
    month_of,
    monthly_means,
    monthly_sums,
    project,
)
from portal.months import month_ranges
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
_OLDER_MODEL = Text(
    "Under {rules}, a border's capacity is the least of the export, wheeling and import that were studied. The rest of "
    "that time's model (CRIE-7-2017) is not at hand, so this call follows CRIE-50-2020 in: the study that each month "
    "takes; the areas' totals and own limits; transfer limits without netting (4.1); losses by Taylor's series, not by "
    "segments; and minimum prices, with their filter and their waiver. Awards may differ from those made then.",
    "Con {rules}, la capacidad de una frontera es la menor entre la exportación, el porteo y la importación "
    "estudiados. No se dispone del resto del modelo de esa época (CRIE-7-2017), por lo que esta convocatoria sigue la "
    "CRIE-50-2020 en: el estudio que toma cada mes; los totales y las MCTP individuales de las áreas; los límites de "
    "transferencia sin neteo (4.1); las pérdidas por serie de Taylor, y no por tramos; y los precios mínimos, con su "
    "depuración y sus excepciones. La asignación puede diferir de las hechas entonces.",
)
_KEYS = {schema.name: list(schema.key) for schema in INPUTS}


def announced(case: AuctionCase) -> tuple[AuctionCase, list[Text]]:
    """The case with its studies and past prices worked into the announced tables, and warnings about them.

    A row that is given outranks one that is derived.
    """
    terms = case.terms
    warnings = [_OLDER_MODEL.format(rules=terms.rules.resolution)] if terms.rules.capacities == "least" else []
    derived: dict[str, pd.DataFrame] = {}
    if len(case.studies):
        given, studied = set(case.capacities["month"]), {month.month for month in case.studies["month"]}
        months = [month for month in terms.calendar if month not in given or month.month in studied]
        found = from_studies(case.studies, months, terms.rules)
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
    return replace(case, discarded_periods=_discarded(case), **tables), warnings


def _discarded(case: AuctionCase) -> pd.DataFrame:
    """The periods left out of the 36 months behind the minimum prices."""
    history = case.price_history
    periods = discarded_periods(history, case.terms.rules) if len(history) else case.discarded_periods
    return periods[month_of(periods["date"]).isin(history_months(case.terms.called_on))]
