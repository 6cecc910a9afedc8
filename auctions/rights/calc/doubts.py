"""Warnings about inputs of an auction that are valid but unlikely: a figure in other units, or a part missing.

These only warn. A bid that is doubted still counts, since it may be meant.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any

import pandas as pd

from auctions.rights.calc.case import AuctionCase, rows_of
from auctions.rights.calc.inputs import AREA_LIMITS, CAPACITIES, EXISTING_RIGHTS, PROJECTED_PRICES, SALE
from portal.market import BORDERS, TOTALS
from portal.months import month_name, month_ranges
from portal.text import Text

LIKELY_KW = 2_000_000
"""Several times the 300 MW for which the regional line was built."""
LIKELY_USD_PER_MWH = 0.02, 200
"""A right is worth a difference between two energy prices."""
NAMED = 20

_LARGE_BID = Text(
    "Bid {bid} is for {mw:,.3f} MW, far more than any border carries. Check that it is not in kW.",
    "La solicitud {bid} es de {mw:,.3f} MW, mucho más de lo que admite una frontera. Revise que no esté en kW.",
)
_ODD_PRICE = Text(
    "Bid {bid} comes to {price:,.4f} USD/MWh. Check its amount, which is for all the MW and all {hours:,} hours.",
    "La solicitud {bid} equivale a {price:,.4f} USD/MWh. Revise su monto: cubre todos los MW y las {hours:,} horas.",
)
_MORE_BIDS = Text("{count} more bids are as doubtful.", "Otras {count} solicitudes son igual de dudosas.")
_NO_BIDS = Text("There are no bids, so nothing is awarded.", "No hay solicitudes, por lo que no se asigna nada.")
_LARGE = Text(
    "{table}: {row} has {mw:,.3f} MW, far more than any border carries. Check the unit. Rows like it: {count}.",
    "{table}: {row} tiene {mw:,.3f} MW, mucho más de lo que admite una frontera. Revise la unidad. Filas así: {count}.",
)
_UNLIMITED = Text(
    "No capacity is given for {limits} in {months}, so the awards are not limited there.",
    "No hay capacidad para {limits} en {months}, por lo que ahí no se limita la asignación.",
)
_PARTIAL = Text(
    "{table}: there are rows, but none for {months}. Those months are cleared without them.",
    "{table}: hay filas, pero ninguna de {months}. Esos meses se asignan sin ellas.",
)


def bid_doubt(code: str, bid: Any, hours: int) -> Text | None:
    """A warning if a bid's MW or its price per MWh looks like a slip. `bid` has `kw`, `amount_cents` and `kind`.

    A bid of nothing is taken as meant, and so is a low ask.
    """
    if bid.kw > LIKELY_KW:
        return _LARGE_BID.format(bid=code, mw=bid.kw / 1000)
    price, (least, most) = 10 * bid.amount_cents / bid.kw / hours if bid.kw else 0, LIKELY_USD_PER_MWH
    if price > most or (0 < price < least and bid.kind != SALE):
        return _ODD_PRICE.format(bid=code, price=price, hours=hours)
    return None


def doubts_on_bids(bids: pd.DataFrame, hours: int) -> list[Text]:
    found = [doubt for bid in rows_of(bids.sort_values("bid")) if (doubt := bid_doubt(bid.bid, bid, hours))]
    more = [_MORE_BIDS.format(count=len(found) - NAMED)] if len(found) > NAMED else []
    return found[:NAMED] + more + [_NO_BIDS] * bids.empty


def doubts_on_tables(given: AuctionCase, announced: AuctionCase) -> list[Text]:
    """Warnings about capacities, limits, prices and existing rights that are partly missing or too large.

    `announced` is the `given` case with its derived rows, and without those of other months.
    """
    return [*_unlimited(announced), *_partial(given, announced), *_large(announced)]


def _unlimited(case: AuctionCase) -> list[Text]:
    """The transfer limits that the network has, and that a month with some capacities lacks."""
    area = dict(zip(case.nodes["node"], case.nodes["area"], strict=True))
    tied = {frozenset((area[a], area[b])) for a, b in zip(case.lines["from_node"], case.lines["to_node"], strict=True)}
    borders = {name: ends for name, ends in BORDERS.items() if frozenset(ends) in tied}
    limits = [*borders, *(name for name, own in TOTALS.items() if any(own in ends for ends in borders.values()))]
    months: dict[str, list[date]] = defaultdict(list)
    for month in case.terms.calendar:
        if given := {row.constraint for row in rows_of(case.capacities, month)}:
            months[", ".join(name for name in limits if name not in given)].append(month)
    return [_UNLIMITED.format(limits=names, months=month_ranges(of)) for names, of in months.items() if names]


def _partial(given: AuctionCase, announced: AuctionCase) -> list[Text]:
    """Warn of a table that has rows, but none for some of the call's months.

    Existing rights may well end within a call, so they are doubted only if none falls in it.
    """
    calendar, found = given.terms.calendar, []
    for schema in (AREA_LIMITS, PROJECTED_PRICES, EXISTING_RIGHTS):
        rows = getattr(announced, schema.name)
        absent: Sequence[date] = sorted(set(calendar) - set(rows["month"]))
        least = len(calendar) if schema is EXISTING_RIGHTS else 1
        if len(absent) >= least and (len(rows) or len(getattr(given, schema.name))):
            found.append(_PARTIAL.format(table=schema.title, months=month_ranges(absent)))
    return found


def _large(case: AuctionCase) -> list[Text]:
    found = []
    for schema in (CAPACITIES, AREA_LIMITS, EXISTING_RIGHTS):
        rows = getattr(case, schema.name)
        rows = rows[rows["month"].isin(case.terms.calendar)].sort_values(list(schema.key))
        kw = rows[[field for field in schema.fields if field.endswith("kw")]].astype(float).abs().max(axis=1)
        if len(large := rows[kw > LIKELY_KW]):
            month, *names = large.iloc[0][list(schema.key)]
            row, mw = " ".join([*names, month_name(month)]), kw[kw > LIKELY_KW].iloc[0] / 1000
            found.append(_LARGE.format(table=schema.title, row=row, mw=mw, count=len(large)))
    return found
