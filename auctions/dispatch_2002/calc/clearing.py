"""One period of annex H's dispatch: the bids accepted, and the nodal prices that follow from them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy import sparse

from auctions.dispatch_2002.calc.chain import NODES
from auctions.dispatch_2002.calc.costs import FlowBlock
from auctions.face import Face, Floats, Mask
from auctions.solver import LinearProgram
from portal.exact import apportion

OUTSIDE = len(NODES)
"""A notional node beyond the 14, whose price is zero: the other end of every injection and withdrawal."""


class DispatchBid(NamedTuple):
    """An injection, a withdrawal or a wheeling bid in one form: it injects at one place and withdraws at another."""

    injects_at: int
    withdraws_at: int
    """Each is a place in `NODES`, or `OUTSIDE`."""
    value_cents: int
    """As annex H writes it: negative for an injection."""
    kw: int


class DispatchedPeriod(NamedTuple):
    """One period's result: the kW accepted of each bid, the kW on each link, and each node's price in cents."""

    accepted: list[int]
    flows: list[int]
    prices: list[int | None]
    relative_to: list[str]
    """Nodes set to zero because only wheeling reaches them, which fixes differences and no level."""


def bid_of(side: str, node: str, to_node: str, price_cents: int, kw: int) -> DispatchBid:
    """A row of the bids' table. An injection's price is the least it accepts, whichever sign it is given."""
    here = NODES.index(node)
    if side == "injection":
        return DispatchBid(here, OUTSIDE, -abs(price_cents), kw)
    return (
        DispatchBid(OUTSIDE, here, price_cents, kw)
        if side == "withdrawal"
        else DispatchBid(here, NODES.index(to_node), price_cents, kw)
    )


def clear(bids: Sequence[DispatchBid], steps: Sequence[FlowBlock]) -> DispatchedPeriod:
    """Accept the bids that are worth most in all, net of the cost of the links' `steps`, and price each node.

    Equal bids are cleared as one, and share what it gets pro rata. A kW that is left over goes to the largest
    remainder; among equals, to the larger bid and then to the first.
    """
    equals = defaultdict(list)
    for place, bid in sorted(enumerate(bids), key=lambda entry: -entry[1].kw):
        if bid.kw:
            equals[bid[:3]].append(place)
    lots = [DispatchBid(*key, sum(bids[place].kw for place in places)) for key, places in sorted(equals.items())]
    taken = _optimum([*lots, *map(_as_bid, steps)], len(lots))[: len(lots)]
    accepted, net = [0] * len(bids), [0] * (OUTSIDE + 1)
    for lot, kw in zip(lots, taken, strict=True):
        places = equals[lot[:3]]
        for place, share in zip(places, apportion(kw, [bids[place].kw for place in places]), strict=True):
            accepted[place] = share
        net[lot.injects_at] += kw
        net[lot.withdraws_at] -= kw
    flows = list(accumulate(net[: OUTSIDE - 1]))
    uses = [*zip(lots, taken, strict=True), *((_as_bid(step), step.used(flows[step.link])) for step in steps)]
    return DispatchedPeriod(accepted, flows, *_prices(uses, {end for bid in bids for end in bid[:2]}))


def _as_bid(step: FlowBlock) -> DispatchBid:
    """A link's step as a bid.

    It withdraws where its flow enters, injects where it leaves, and is worth minus its cost.
    """
    enters, leaves = (step.link, step.link + 1)[:: step.sign]
    return DispatchBid(leaves, enters, -step.price_cents, step.end_kw - step.start_kw)


def _optimum(columns: Sequence[DispatchBid], lots: int) -> list[int]:
    """The kW of each column, of which the first `lots` are bids and the rest are steps of links."""
    if not columns:
        return []
    injects, withdraws, value, size = np.array(columns).T
    count = len(columns)
    entries = np.repeat([1.0, -1.0], count), (np.concatenate([injects, withdraws]), np.tile(np.arange(count), 2))
    programme = LinearProgram(value, 0, size, maximise=True)
    balances = sparse.csr_array(entries, shape=(OUTSIDE + 1, count))[:OUTSIDE]
    programme.add_rows(balances, 0, 0)
    optimum = programme.solve()
    kw, tied = np.rint(optimum.values), np.flatnonzero(np.abs(optimum.reduced_costs) < 0.5)
    kw[tied] = _pro_rata(kw[tied], size[tied].astype(float), balances[:, tied], tied < lots)
    return kw.astype(np.int64).tolist()


def _pro_rata(kw: Floats, size: Floats, balances: sparse.csr_array, is_bid: Mask) -> Floats:
    """Serve the bids at the margin as evenly as the links allow, and as fully.

    Their shares are then rounded up, largest remainder first and north before south, wherever the nodes can still
    balance. The balances are those of a network flow, so this ends on whole kW.
    """

    def between(point: Floats, lower: Floats, upper: Floats) -> Face:
        face = Face(point, lower, upper, balances[:0], np.zeros(0))
        face.hold(balances)
        return face

    even = between(kw, 0 * size, size)
    if not even.free.any():
        return kw
    even.level(is_bid, size)
    shares = even.point.round(5)
    whole = between(even.point, np.where(is_bid, np.floor(shares), 0), np.where(is_bid, np.ceil(shares), size))
    for bid in np.argsort(-(shares % 1).round(4), kind="stable"):
        whole.least(-1.0 * (is_bid & (np.arange(len(kw)) == bid)))
    return np.rint(whole.point)


def _prices(uses: Sequence[tuple[DispatchBid, int]], bid_nodes: set[int]) -> tuple[list[int | None], list[str]]:
    """Each node's price, and the nodes whose price had to be set to zero.

    A price is the cost of one more MWh there or, where no more can be served, the worth of one less. Both are cheapest
    paths through what the optimum leaves unused or could undo, so no solver's choice of dual enters.
    """
    cost = np.full((OUTSIDE + 1, OUTSIDE + 1), np.inf)
    np.fill_diagonal(cost, 0)
    for (to, start, value, size), kw in uses:
        if kw < size:
            cost[start, to] = min(cost[start, to], -value)
        if kw > 0:
            cost[to, start] = min(cost[to, start], value)
    for via in range(OUTSIDE + 1):
        cost = np.minimum(cost, cost[:, [via]] + cost[[via], :])
    prices, anchors = np.append(np.full(OUTSIDE, np.nan), 0), []
    while (unknown := np.isnan(prices)).any():
        known = prices[~unknown]
        upper, lower = (known + cost[~unknown].T).min(axis=1), (known - cost[:, ~unknown]).max(axis=1)
        if (found := unknown & np.isfinite(upper)).any():
            prices[found] = upper[found]
        elif (found := unknown & np.isfinite(lower)).any():
            prices[found] = lower[found]
        elif unpriced := sorted(node for node in bid_nodes if unknown[node]):
            prices[unpriced[0]] = 0
            anchors.append(NODES[unpriced[0]])
        else:
            break
    return [None if np.isnan(price) else int(price) for price in prices[:OUTSIDE]], anchors
