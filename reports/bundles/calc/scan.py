"""Clears a published day again with this version, to find the prices that a mended fault had made wrong."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from auctions.predispatch.calc.settings import market_settings
from portal.progress import Progress, silent
from portal.text import Text
from reports.bundles.calc.comparison import Discrepancy
from reports.bundles.calc.corrections.attribution import money_moved
from reports.bundles.calc.corrections.evidence import TextTables, grouped
from reports.bundles.calc.engines import admitted_day
from reports.bundles.calc.format import CASE, RESULTS, Bundle
from reports.bundles.calc.verification import BundleCheck, verify


class Price(NamedTuple):
    """A node's price as published and as repeated, in cents. None where it has no price."""

    node: str
    published: int | None
    repeated: int | None


@dataclass(frozen=True)
class Period:
    """What the scan found in one period."""

    period: int
    prices: list[Price]
    """The prices that move, the largest move first. With no `corrections`: right ones beyond the shortfall price."""
    dearest_offer: int | None
    corrections: list[str] = field(default_factory=list)
    money: dict[str, int] = field(default_factory=dict)
    """The cents that a redispatch would add to each payer's bill."""


@dataclass(frozen=True)
class ScannedDay:
    day: date
    corrected: list[Period]
    """Periods in which a correction moves a price."""
    extreme: list[Period]
    """Periods with a price beyond the shortfall price and every offer, which this version gives too."""
    others: list[Period]
    """Periods in which a correction moves money and no price."""
    doubts: list[Text]
    """Differences that no correction accounts for. With any, the day's other findings may be incomplete."""


def scan_day(bundle: Bundle, fingerprint: str = "", progress: Progress = silent) -> ScannedDay | list[Text]:
    """Repeat a day's bundle, and list its corrected and its extreme prices.

    If it cannot be repeated, give the reasons.
    """
    verdict = verify(bundle, fingerprint, progress)
    if not verdict.tables:
        return verdict.differences
    case = admitted_day(bundle.folder(CASE))
    energy = case.offers[case.offers["side"] != "transmission"]
    dearest = {period: int(cents) for period, cents in energy.groupby("period")["price_cents"].max().items()}
    moved = list(_moved(verdict, dearest))
    corrected = [period for period in moved if period.prices]
    ceiling = market_settings(case).shortfall_price_cents
    extreme = [] if verdict.differences else _extreme(bundle, ceiling, dearest, {found.period for found in corrected})
    others = [period for period in moved if period.money and not period.prices]
    return ScannedDay(case.date, corrected, list(extreme), others, verdict.differences)


def _moved(verdict: BundleCheck, dearest: dict) -> Iterator[Period]:
    figures, names = defaultdict(list), defaultdict[tuple[int, bool], set[str]](set)
    for group in verdict.corrected:
        for figure in group.figures:
            if figure.span.isdecimal():
                figures[period := int(figure.span)].append(figure)
                names[period, _is_price(figure)] |= {correction.name for correction in group.corrections}
    for period, own in sorted(figures.items()):
        prices = [
            Price(
                (f.repeated or f.published)["node"], _cents(f.published.get("price")), _cents(f.repeated.get("price"))
            )
            for f in filter(_is_price, own)
        ]
        prices.sort(key=lambda price: -abs((price.published or 0) - (price.repeated or 0)))
        yield Period(period, prices, dearest.get(period), sorted(names[period, bool(prices)]), money_moved(own))


def _is_price(figure: Discrepancy) -> bool:
    return figure.table == "prices" and figure.column in ("price", "")


def _extreme(bundle: Bundle, ceiling: int, dearest: dict, corrected: set[int]) -> Iterator[Period]:
    """The periods with a price beyond both the shortfall price and the dearest offer.

    Corrected periods are left out. So are those with a shortfall, where the shortfall price plus losses is no surprise.
    """
    results = TextTables(bundle.folder(RESULTS))
    known = {str(period) for period in corrected} | {row["period"] for row in results["shortfalls"]}
    for period, rows in grouped(results["prices"], "period").items():
        if period not in known:
            bound, prices = max(ceiling, dearest.get(int(period), 0)), [(_cents(row["price"]), row) for row in rows]
            beyond = [Price(row["node"], cents, cents) for cents, row in prices if cents and abs(cents) > bound]
            if beyond:
                beyond.sort(key=lambda price: -abs(price.published or 0))
                yield Period(int(period), beyond, dearest.get(int(period)))


def _cents(price: str | None) -> int | None:
    return int(Decimal(price).scaleb(2)) if price else None
