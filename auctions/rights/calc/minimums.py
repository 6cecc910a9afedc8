"""Minimum acceptable prices (RMER book III, 8.6.1, as amended after CRIE-50-2020)."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import pairwise

import pandas as pd

from auctions.rights.calc.case import Terms
from auctions.rights.calc.inputs import DISCARDED_PERIODS, MONTHLY_PRICES, PROJECTED_PRICES
from portal.exact import divide, rounded
from portal.months import add_months, hours_in, month_name, month_ranges
from portal.problems import BadInput, Problem
from portal.rulesets import RuleSet
from portal.text import Text

YEARS = 3
Prices = dict[date, dict[str, int]]
"""Cents per MWh, by month and node."""

_NO_HISTORY = Text(
    "No price from {first} to {last} is left after discarding isolated and uncongested periods.",
    "No queda ningún precio de {first} a {last} tras descartar los periodos con aislamiento o sin congestión.",
)
_ADD_HISTORY = Text("Add prices of those three years.", "Agregue precios de esos tres años.")
_FILLED = Text(
    "Months of the 36 with no usable price, filled from the others: {months}.",
    "Meses de los 36 sin precios utilizables, completados con los demás: {months}.",
)


@dataclass(frozen=True)
class Projection:
    prices: pd.DataFrame
    warnings: list[Text]


def history_months(called_on: date) -> list[date]:
    """The 36 whole months before the call."""
    return [add_months(called_on, k) for k in range(-12 * YEARS, 0)]


def is_discarded(isolated: pd.Series, congested: pd.Series, rules: RuleSet) -> pd.Series:
    """Which periods' prices are left out of the history, by the rule set's `price_filter`."""
    return (isolated | ~congested) if rules.price_filter == "either" else (isolated & ~congested)


def discarded_periods(history: pd.DataFrame, rules: RuleSet) -> pd.DataFrame:
    """The periods whose prices the filter leaves out, with the two conditions by which it judged them."""
    periods = history.groupby(["date", "period"])[["isolated", "congested"]].any().reset_index()
    left_out = periods[is_discarded(periods["isolated"], periods["congested"], rules)]
    return DISCARDED_PERIODS.frame(left_out.itertuples(index=False, name=None))


def month_of(days: pd.Series) -> pd.Series:
    return days.map({day: day.replace(day=1) for day in days.unique()}).rename("month")


def monthly_sums(history: pd.DataFrame, rules: RuleSet) -> pd.DataFrame:
    """By month and node, the `sum` and `count` of the hourly prices that pass the filter."""
    flags = history.groupby(["date", "period"])[["isolated", "congested"]].transform("any")
    kept = history[~is_discarded(flags["isolated"], flags["congested"], rules)]
    return kept.groupby([month_of(kept["date"]), "node"])["price_cents"].agg(["sum", "count"]).reset_index()


def monthly_means(sums: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Mean prices from the `monthly_sums` of histories that do not overlap."""
    if not sums:
        return MONTHLY_PRICES.frame()
    totals = pd.concat(sums).groupby(["month", "node"])[["sum", "count"]].sum().reset_index()
    return MONTHLY_PRICES.frame((m, n, divide(int(s), int(c))) for m, n, s, c in totals.itertuples(index=False))


def by_month(prices: pd.DataFrame) -> Prices:
    found: Prices = defaultdict(dict)
    for month, node, cents in zip(*(prices[name].tolist() for name in ("month", "node", "price_cents")), strict=True):
        found[month][node] = cents
    return dict(found)


def borrow_from_neighbours(prices: Prices, lines: pd.DataFrame) -> Prices:
    """The prices, with one for each node that had none: that of the priced neighbour across its lowest-impedance line.

    This spreads outwards, one line at a time. Of neighbours that are equally near, a node takes the lowest price.
    """
    ends = zip(lines["from_node"], lines["to_node"], map(math.hypot, lines["r_pu"], lines["x_pu"]), strict=True)
    links = [link for a, b, impedance in ends for link in ((impedance, a, b), (impedance, b, a))]
    filled = {}
    for month, known in prices.items():
        known = dict(known)
        while ring := [(z, known[other], node) for z, node, other in links if other in known and node not in known]:
            # The longest link comes first, so that the last one written for each node is its shortest.
            known |= {node: cents for _, cents, node in sorted(ring, reverse=True)}
        filled[month] = known
    return filled


def fill_gaps(series: Sequence[int | None]) -> list[int]:
    """A node's monthly prices with the gaps filled.

    Each takes the mean of that month in the other years, or else the mean of all months.
    """
    known = [cents for cents in series if cents is not None]
    filled = []
    for k, cents in enumerate(series):
        if cents is None:
            like = [other for other in series[k % 12 :: 12] if other is not None] or known
            cents = divide(sum(like), len(like))
        filled.append(cents)
    return filled


def moving_average(series: Sequence[int]) -> list[int]:
    """A node's projected prices for twelve months, from its last 36.

    Each is last year's total × that calendar month's share of all 36 × (1 + its mean yearly growth).
    """
    total, last_year, projected = sum(series), sum(series[-12:]), []
    for k in range(12):
        same = series[k::12]
        growths = [Fraction(later, earlier) for earlier, later in pairwise(same) if earlier > 0]
        growth = sum(growths, Fraction()) / len(growths) if growths else Fraction(1)
        level = Fraction(last_year * sum(same), total) if total > 0 else Fraction(sum(same), len(same))
        projected.append(rounded(level * growth))
    return projected


def project(means: pd.DataFrame, nodes: pd.DataFrame, lines: pd.DataFrame, terms: Terms) -> Projection:
    """Each node's projected price for each month of a call. Months past twelve reuse the same month's figure."""
    window = history_months(terms.called_on)
    history = by_month(means[means["month"].isin(window) & means["node"].isin(nodes["node"])])
    if not history:
        cause = _NO_HISTORY.format(first=month_name(window[0]), last=month_name(window[-1]))
        raise BadInput([Problem(cause, _ADD_HISTORY, means.attrs.get("file", ""))])
    history = borrow_from_neighbours(history, lines)
    rows = []
    for node in sorted(set().union(*history.values())):
        year = moving_average(fill_gaps([history.get(month, {}).get(node) for month in window]))
        rows += [(month, node, year[(month.month - window[0].month) % 12]) for month in terms.calendar]
    gaps = [month for month in window if month not in history]
    warnings = [_FILLED.format(months=month_ranges(gaps))] if gaps else []
    return Projection(PROJECTED_PRICES.frame(sorted(rows)), warnings)


def minimum_cents(prices: Mapping[date, Mapping[str, int]], injection: str, withdrawal: str, kw: int) -> int:
    """The least that a bid may offer: MW × Σ each month's hours × its projected price difference, where positive.

    `prices` holds the call's months.
    """
    spread = sum(
        hours_in(month) * max(0, price[withdrawal] - price[injection])
        for month, price in prices.items()
        if injection in price and withdrawal in price
    )
    return divide(int(kw) * spread, 1000)
