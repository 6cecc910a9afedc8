"""The prices of islands in which nothing is traded: each takes that of the neighbour across an open line."""

import numpy as np

from auctions.networks.calc.network import Floats, Ints, Mask
from auctions.networks.calc.topology import Topology
from auctions.predispatch.calc.book import NO_CONTRACT, Blocks, Contracts
from auctions.predispatch.calc.optimum.programme import NOWHERE


def trading_islands(
    topology: Topology, blocks: Blocks, contracts: Contracts, offered_kw: Ints, awarded_kw: Ints, shortfall_kw: Ints
) -> Mask:
    """The islands that have a market: a shortfall, a bid for transmission inside them, or energy that changes hands.

    Energy does not change hands where one party to a contract only supplies itself (CRIE-50-2020, trial run, 2.5.1).
    """
    island, trading = topology.island, np.zeros(len(topology.references), dtype=bool)
    inside = blocks.transmission & (offered_kw > 0) & topology.connected(blocks.source, blocks.sink)
    run, sent = (awarded_kw > 0) & ~blocks.transmission, (awarded_kw > 0) & blocks.transmission
    at, free = island[np.maximum(blocks.source, blocks.sink)], blocks.contract == NO_CONTRACT
    trading[at[inside | run & free]] = trading[island[contracts.sink[shortfall_kw > 0]]] = True
    own, sellers = run & ~free, blocks.contract[sent]
    buyers = np.append(np.flatnonzero(contracts.required_kw > 0), sellers)
    places = np.concatenate([at[own], island[contracts.source[sellers]], island[contracts.sink[buyers]]])
    parties = np.concatenate([2 * blocks.contract[own] + blocks.by_buyer[own], 2 * sellers, 2 * buyers + 1])
    return trading | (np.bincount(np.unique([places, parties], axis=1)[0], minlength=len(trading)) > 1)


def lent_prices(topology: Topology, nodal: Floats, trading: Mask, blocks: Blocks) -> tuple[Floats, Ints]:
    """The prices that stay an island's own, and for each node the one whose price it shows, or `NOWHERE`.

    A borrowed price stops at the island's cheapest opportunity sale and its best purchase, which would otherwise be
    refused though in merit; if contracts have blocks there too, the island then keeps the prices of the optimum. Of
    islands with offers and nobody to borrow from, the largest keeps its own and lends.
    """
    island, count = topology.island, len(topology.references)
    own = np.where(trading[island], nodal, np.nan)
    lender = np.where(np.isnan(own), NOWHERE, np.arange(len(own)))
    if (lender != NOWHERE).all():
        return own, lender
    floor, cap, free = (
        np.full(count, -np.inf),
        np.full(count, np.inf),
        (blocks.contract == NO_CONTRACT) & (blocks.kw > 0),
    )
    sells, buys = free & (blocks.sink == NOWHERE), free & (blocks.source == NOWHERE)
    np.minimum.at(cap, island[blocks.source[sells]], blocks.cost_cents[sells] / 100)
    np.maximum.at(floor, island[blocks.sink[buys]], -blocks.cost_cents[buys] / 100)
    plain, ends = floor <= cap, np.array([blocks.source, blocks.sink])[:, blocks.contract != NO_CONTRACT]
    plain[island[ends[ends != NOWHERE]]] = False
    while True:
        if borrowing := _next_lenders(topology, lender, own):
            for number, source in borrowing.items():
                nodes, price = np.flatnonzero(island == number), own[source]
                if floor[number] - 1e-6 <= price <= cap[number] + 1e-6:
                    lender[nodes] = source
                else:
                    within = np.clip(price, floor[number], cap[number])
                    own[nodes], lender[nodes] = within if plain[number] else nodal[nodes], nodes
        elif len(left := np.flatnonzero((lender == NOWHERE) & ~np.isnan(nodal))):
            first = left[np.lexsort((nodal[left], -np.bincount(island)[island[left]]))[0]]
            nodes = np.flatnonzero(island == island[first])
            own[nodes], lender[nodes] = nodal[nodes], nodes
        else:
            return own, lender


def price_lenders(topology: Topology, priced: Mask) -> Ints:
    """For each node, the one whose price it shows: itself if `priced`, a neighbour of its island, or `NOWHERE`."""
    lender = np.where(priced, np.arange(len(priced)), NOWHERE)
    while borrowing := _next_lenders(topology, lender, np.zeros(len(priced))):
        for number, source in borrowing.items():
            lender[topology.island == number] = source
    return lender


def _next_lenders(topology: Topology, lender: Ints, prices: Floats) -> dict[int, int]:
    """For each island that can borrow, the lender across its lowest-impedance open line: the cheapest, if tied."""
    network, opened = topology.network, np.flatnonzero(~topology.in_service)
    ends = np.column_stack([network.from_node[opened], network.to_node[opened]])
    near, far, impedance = ends.ravel(), lender[ends[:, ::-1].ravel()], np.hypot(network.r, network.x)[opened].repeat(2)
    useful = np.flatnonzero((lender[near] == NOWHERE) & (far != NOWHERE))
    useful = useful[np.lexsort((prices[far[useful]].round(4), impedance[useful]))]
    islands, first = np.unique(topology.island[near[useful]], return_index=True)
    return dict(zip(islands.tolist(), far[useful[first]].tolist(), strict=True))
