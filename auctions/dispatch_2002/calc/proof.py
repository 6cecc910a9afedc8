"""Proves a period's result in whole numbers, without the solver.

At any prices, no dispatch is worth more than what every bid and every step of a link would gain by acting alone at
them. A feasible dispatch that is worth exactly that much is optimal, and those prices clear it.
"""

from collections.abc import Sequence

from auctions.dispatch_2002.calc.chain import LINKS, NODES
from auctions.dispatch_2002.calc.clearing import DispatchBid, DispatchedPeriod
from auctions.dispatch_2002.calc.costs import FlowBlock
from portal.problems import RunFailed
from portal.text import Text

CHECKS = {
    "awards_within_bids": Text("Each award is within its bid", "Cada asignación cabe en su oferta"),
    "nodes_balance": Text("Each node balances", "Cada nodo está en balance"),
    "flows_within_limits": Text("Each flow is within its limit", "Cada flujo respeta su límite"),
    "optimal_at_prices": Text("No dispatch is worth more", "Ningún despacho vale más"),
}
_FAILED = Text("Period {period} fails a check: «{check}».", "El periodo {period} no supera una prueba: «{check}».")


def prove(period: int, bids: Sequence[DispatchBid], steps: Sequence[FlowBlock], cleared: DispatchedPeriod) -> int:
    """Check that a period's dispatch is feasible and optimal, and return its worth in thousandths of a cent.

    Raises `RunFailed` unless every check holds.
    """
    awards, flows = list(zip(bids, cleared.accepted, strict=True)), cleared.flows
    prices = [price or 0 for price in (*cleared.prices, 0)]
    surplus, carried = [0] * len(prices), [0] * len(LINKS)
    worth = bound = 0
    for bid, kw in awards:
        surplus[bid.injects_at] += kw
        surplus[bid.withdraws_at] -= kw
        worth += bid.value_cents * kw
        bound += bid.kw * max(0, bid.value_cents + prices[bid.injects_at] - prices[bid.withdraws_at])
    for step in steps:
        carried[step.link] += step.used(flows[step.link])
        worth -= step.price_cents * step.used(flows[step.link])
        margin = step.sign * (prices[step.link + 1] - prices[step.link]) - step.price_cents
        bound += (step.end_kw - step.start_kw) * max(0, margin)
    for link, flow in enumerate(flows):
        surplus[link] -= flow
        surplus[link + 1] += flow
    holds = (
        all(0 <= kw <= bid.kw for bid, kw in awards),
        not any(surplus[: len(NODES)]),
        carried == [abs(flow) for flow in flows],
        worth == bound,
    )
    if failed := [check for check, held in zip(CHECKS.values(), holds, strict=True) if not held]:
        raise RunFailed(_FAILED.format(period=period, check=check) for check in failed)
    return worth
