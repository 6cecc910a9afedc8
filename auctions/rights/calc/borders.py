"""Capacity offered, requested and awarded, and its price, on each border."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd

from auctions.rights.calc.case import AuctionCase, rows_of
from auctions.rights.calc.clearing.month import MonthTables
from auctions.rights.calc.results import ALLOCATIONS, BORDER_SUMMARY
from auctions.rights.calc.rounding import to_whole
from auctions.rights.calc.verify.month import Verifier
from portal.market import BORDERS
from portal.months import hours_in


def border_summary(case: AuctionCase, month: date, cleared: MonthTables, verification: pd.DataFrame) -> pd.DataFrame:
    """One month's capacity, use and price on each border, in each direction."""
    areas = cleared.implied_prices["node"].map(case.nodes.set_index("node")["area"])
    level = cleared.implied_prices["per_mw_cents"].groupby(areas).mean().to_dict()
    priced, hours, rows = [row for row in rows_of(cleared.constraints) if row.priced], hours_in(month), []
    for row in _uses(verification):
        north, south = BORDERS[row["border"]]
        if north in level and south in level:
            side, sign = ("max", 1) if row["direction"] == "NS" else ("min", -1)
            shadow = sum(
                limit.shadow_price for limit in priced if (limit.constraint, limit.side) == (row["border"], side)
            )
            spread = sign * (level[south] - level[north])
            rows.append(
                row
                | {"price_cents": int(to_whole(100 * shadow / hours)), "spread_cents": int(to_whole(spread / hours))}
            )
    return BORDER_SUMMARY.frame(rows)


def on_offer(case: AuctionCase) -> pd.DataFrame:
    """The summary of every month before any bid."""
    verifier, nothing = Verifier(case, case.bids[:0]), ALLOCATIONS.frame()
    return BORDER_SUMMARY.frame(
        row | {"price_cents": 0, "spread_cents": 0}
        for month in case.terms.calendar
        for row in _uses(verifier.check(month, nothing).table)
    )


def _uses(verification: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for row in rows_of(verification[verification["constraint"].isin(list(BORDERS))]):
        southwards = row.max_kw, row.existing_positive_kw, row.requested_positive_kw, row.positive_kw
        northwards = -row.min_kw, -row.existing_negative_kw, -row.requested_negative_kw, -row.negative_kw
        for direction, (capacity, existing, requested, total) in (("NS", southwards), ("SN", northwards)):
            yield {
                "month": row.month,
                "border": row.constraint,
                "direction": direction,
                "capacity_kw": capacity,
                "existing_kw": existing,
                "offered_kw": None if pd.isna(capacity) else max(0, capacity - existing),
                "requested_kw": requested,
                "awarded_kw": total - existing,
            }
