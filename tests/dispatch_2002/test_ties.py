"""Bids at the margin share pro rata, wherever on the chain they are and in whatever order they come."""

import numpy as np
import pytest

from auctions.dispatch_2002.calc.chain import LINKS, NODES
from auctions.dispatch_2002.calc.clearing import bid_of, clear
from auctions.dispatch_2002.calc.costs import FlowBlock
from auctions.dispatch_2002.calc.proof import prove


def free_links(kw):
    return [FlowBlock(link, sign, 0, kw, 0) for link in range(len(LINKS)) for sign in (1, -1)]


@pytest.mark.parametrize(("link_kw", "accepted"), [(100_000, [13_333, 26_667]), (20_000, [20_000, 20_000])])
def test_equal_offers_at_different_nodes_share_as_far_as_the_links_allow(link_kw, accepted):
    bids = [bid_of("injection", NODES[0], "", 5000, 30_000), bid_of("injection", NODES[5], "", 5000, 60_000)]
    bids.append(bid_of("withdrawal", NODES[2], "", 9000, 40_000))
    assert clear(bids, free_links(link_kw)).accepted == [*accepted, 40_000]


def test_a_trade_that_gains_nothing_is_made():
    bids = [bid_of("injection", NODES[0], "", 5000, 30_000), bid_of("withdrawal", NODES[3], "", 5000, 20_000)]
    assert clear(bids, free_links(100_000)).accepted == [20_000, 20_000]


@pytest.mark.parametrize("seed", range(15))
def test_tied_periods_are_optimal_in_whole_kw_and_in_any_order(seed):
    random, steps = np.random.default_rng(seed), free_links(20_000)
    sides = random.choice(["injection", "withdrawal", "wheeling"], 14)
    bids = [
        bid_of(side, *random.choice(NODES, 2, replace=False), 0 if side == "wheeling" else 5000, 10_000 + 777 * k)
        for k, side in enumerate(sides)
    ]
    cleared = clear(bids, steps)
    prove(0, bids, steps, cleared)
    assert clear(bids[::-1], steps[::-1]).accepted[::-1] == cleared.accepted
