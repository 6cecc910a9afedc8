"""The operating tolls of annex F, computed from each section's costs."""

from dataclasses import dataclass
from fractions import Fraction

import pandas as pd

from auctions.dispatch_2002.calc.chain import SECTIONS
from auctions.dispatch_2002.calc.tables import COUNTRY_TOLLS, TOLL_INPUTS, TOLLS
from portal.exact import rounded
from portal.market import AREAS

HOURS_IN_A_YEAR = 8760

# Thousands of USD per km, km, line bays and annuity, as annex F prints them. A bay costs 581, and capacity is 300 MW.
_PRINTED = {
    "GES-FESGU": (51.33, 97, 2, 927),
    "AHU-FESGU": (56, 14.6, 2, 299),
    "15S-FHOES": (120, 94, 2, 1545),
    "PAV-FHOES": (108.73, 54, 1, 801),
    "PAV-FNIHO": (12, 59.4, 1, 426),
    "LNI-FNIHO": (14.26, 75.6, 1, 546),
    "MSY-FCRNI": (39.2, 111.17, 1.5, 881),
    "LIB-FCRNI": (54.1, 77, 1, 739),
    "RCL-FPACR": (54.1, 30, 1, 343),
    "PRO-FPACR": (47.67, 9.7, 1.5, 201),
}


@dataclass(frozen=True)
class TollTable:
    sections: pd.DataFrame
    countries: pd.DataFrame
    total_cents: int


def printed_inputs() -> pd.DataFrame:
    return TOLL_INPUTS.frame((link, *row[:3], 581, row[3], 300_000) for link, row in _PRINTED.items())


def toll_table(inputs: pd.DataFrame | None = None) -> TollTable:
    """The toll of each tie's section: its annuity over its capacity times a year's hours. Also their sums by country.

    A section that the inputs leave out keeps those printed in annex F. Subtotals and total come from unrounded tolls.
    """
    table = pd.concat([printed_inputs(), inputs]).drop_duplicates("link", keep="last")
    table = table.set_index("link").loc[list(SECTIONS)].reset_index()
    tolls = [
        Fraction(str(annuity)) * 100_000 / (Fraction(kw, 1000) * HOURS_IN_A_YEAR)
        for annuity, kw in zip(table["annuity"], table["capacity_kw"], strict=True)
    ]
    areas = [link.area for link in SECTIONS.values()]
    by_country = dict.fromkeys(AREAS, Fraction())
    for area, toll in zip(areas, tolls, strict=True):
        by_country[area] += toll
    table = table.assign(
        area=areas,
        replacement_value=table["cost_per_km"] * table["km"] + table["bays"] * table["bay_cost"],
        toll_cents=[rounded(toll) for toll in tolls],
    )
    countries = COUNTRY_TOLLS.frame((area, rounded(toll)) for area, toll in by_country.items())
    return TollTable(table[TOLLS.fields], countries, rounded(sum(tolls, Fraction())))
