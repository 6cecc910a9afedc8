"""From the optimum and its shadow prices to each bid's award, payment and reason."""

import math
from datetime import date
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Floats, Ints
from auctions.rights.calc.case import Terms, rows_of
from auctions.rights.calc.clearing.iteration import MonthOptimum
from auctions.rights.calc.clearing.model import Model
from auctions.rights.calc.clearing.pricing import MonthPrices
from auctions.rights.calc.inputs import SALE
from auctions.rights.calc.results import ALLOCATIONS, PAYMENT_PARTS
from auctions.rights.calc.rounding import down_to_whole, to_places, to_whole
from portal.months import hours_in


def month_share(terms: Terms, month: date) -> Fraction:
    """The part of a bid's amount that falls to one month: its hours over those of the whole call."""
    return Fraction(hours_in(month), terms.hours)


def counted_prices(prices: MonthPrices, price_group_limits: bool) -> Floats:
    """The shadow prices that set payments.

    EOR leaves out those of (4.1), the transfer limits without netting (trial report, 1.8); a call may put them in.
    """
    return prices.shadow if price_group_limits else prices.shadow * ~prices.is_group


def payment_cents(bid: Any, kw: int, share: Fraction, usd_of_use: float) -> int:
    """What a bid pays for one month's award; negative if it is paid.

    A buyer pays for what it uses, from zero to its bid. A seller is paid for what it frees, and at least its ask.
    """
    offered = share * Fraction(int(bid.amount_cents) * kw, int(bid.kw))
    cents = int(to_whole(100 * usd_of_use * float(share)))
    if bid.kind == SALE:
        return min(cents, -math.ceil(offered))
    return max(0, min(cents, math.floor(offered)))


def allocations(
    model: Model, outcome: MonthOptimum, prices: MonthPrices, bids: pd.DataFrame, terms: Terms, month: date
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each bid's award, payment and limiting constraint for a month; and each payment's parts, limit by limit."""
    lots, share = model.lots, month_share(terms, month)
    won = outcome.point[: lots.count]
    kws = _truncated_kw(won[lots.of_bid] / lots.mw[lots.of_bid], bids["kw"].to_numpy())
    use, supplied = prices.use[:, : lots.count], np.zeros(lots.count)
    if model.lossy:
        np.divide(outcome.point[lots.count : 2 * lots.count], won, out=supplied, where=won > 1e-9)
        supplied = supplied.clip(0, terms.loss_factor)
        use = use + prices.use[:, lots.count : 2 * lots.count] * supplied
    per_mw = {priced: counted_prices(prices, priced) @ use for priced in (True, False)}
    reasons, shadow = _reasons(prices, use), float(share) * counted_prices(prices, terms.price_group_limits)
    rows, parts, shown = [], [], to_places(shadow, 4)
    for bid, lot, kw in zip(rows_of(bids), lots.of_bid, kws.tolist(), strict=True):
        cents = {
            priced: payment_cents(bid, kw, share, usd[lot] * kw / 1000) if kw else 0 for priced, usd in per_mw.items()
        }
        reason = reasons[lot] if kw < bid.kw and bid.kind != SALE else ("", "")
        loss_mw = float(to_places(supplied[lot] * kw / 1000, 6))
        rows.append((month, bid.bid, kw, cents[terms.price_group_limits], loss_mw, cents[True], cents[False], *reason))
        for row in np.flatnonzero((taken := to_places(use[:, lot] * kw / 1000, 6)) * shadow):
            amount = to_whole(100 * use[row, lot] * kw / 1000 * shadow[row])
            parts.append((month, bid.bid, *prices.names[row][:2], taken[row], shown[row], amount))
    return ALLOCATIONS.frame(rows), PAYMENT_PARTS.frame(parts)


def _truncated_kw(fraction: Floats, kw: Ints) -> Ints:
    """Each bid's award, rounded down to the kW once the solver's last digits are set aside."""
    return down_to_whole(fraction * kw).clip(0, kw)


def _reasons(prices: MonthPrices, use: Floats) -> list[tuple[str, str]]:
    """For each lot, the binding limit that weighs most on it: by price, and among unpriced ones by use.

    Of limits that weigh alike, the last is named.
    """
    names = [name[:2] for name in prices.names]
    if not names:
        return [("", "")] * use.shape[1]
    weight = np.where(use > 1e-7, use * (prices.shadow[:, None] + 1e-6), 0)
    alike = weight >= weight.max(axis=0) * (1 - 1e-7)
    heaviest = len(names) - 1 - alike[::-1].argmax(axis=0)
    return [names[row] if weight[row, lot] > 0 else ("", "") for lot, row in enumerate(heaviest)]
