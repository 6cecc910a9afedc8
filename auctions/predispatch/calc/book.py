"""The day's offer blocks and contracts as arrays, in an order that does not depend on the files' rows."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
import pandas as pd

from auctions.networks.calc.network import Ints, Mask, Network
from auctions.predispatch.calc.optimum.programme import NOWHERE

NO_CONTRACT = -1


@dataclass(frozen=True)
class _ByPeriod:
    period: Ints

    def span(self, period: int) -> slice:
        return slice(*np.searchsorted(self.period, [period, period + 1]).tolist())

    def during(self, period: int) -> Self:
        span = self.span(period)
        return type(self)(*(getattr(self, field.name)[span] for field in fields(self)))


@dataclass(frozen=True)
class Contracts(_ByPeriod):
    """The admitted declarations after reduction, by period and contract."""

    firm: Mask
    source: Ints
    sink: Ints
    required_kw: Ints
    declared_kw: Ints

    @classmethod
    def of(cls, reduced: pd.DataFrame) -> "Contracts":
        names = "period", "firm", "source", "sink", "required_final_kw", "declared_final_kw"
        return cls(*(reduced[name].to_numpy() for name in names))


@dataclass(frozen=True)
class Blocks(_ByPeriod):
    """The admitted blocks, by period, offer and block."""

    row: Ints
    """The block's position in the table of offers."""
    source: Ints
    sink: Ints
    cost_cents: Ints
    """Negative for what is bid."""
    kw: Ints
    contract: Ints
    """Its contract's position among those of the period."""
    by_buyer: Mask
    """A flexibility offer at the contract's withdrawal end."""

    @property
    def transmission(self) -> Mask:
        return (self.source != NOWHERE) & (self.sink != NOWHERE)


def blocks_of(offers: pd.DataFrame, reduced: pd.DataFrame, network: Network) -> Blocks:
    period, node = offers["period"].to_numpy(), network.positions(offers["node"])
    sells, buys = ((offers["side"] == side).to_numpy() for side in ("injection", "withdrawal"))
    source, sink = np.where(sells, node, NOWHERE), np.where(buys, node, NOWHERE)
    contract, by_buyer = np.full(len(offers), NO_CONTRACT), np.zeros(len(offers), dtype=bool)
    tied = np.flatnonzero((offers["contract"] != "").to_numpy())
    terms = reduced[["period", "contract", "firm", "source", "sink", "buyer"]]
    terms = terms.assign(position=terms.groupby("period").cumcount())
    own = offers.iloc[tied].merge(terms, on=["period", "contract"], how="left")
    starts, ends = own["source"].to_numpy(np.int64), own["sink"].to_numpy(np.int64)
    contract[tied] = own["position"]
    same_node = np.where(own["firm"].to_numpy(bool), buys[tied], (own["agent"] == own["buyer"]).to_numpy())
    by_buyer[tied] = np.where(starts == ends, same_node, node[tied] == ends)
    bids = ~(sells | buys)[tied]
    source[tied[bids]], sink[tied[bids]], by_buyer[tied[bids]] = starts[bids], ends[bids], False
    cost = np.where(sells, 1, -1) * offers["price_cents"].to_numpy()
    order = np.lexsort((offers["block"].to_numpy(), pd.factorize(offers["offer"], sort=True)[0], period))
    columns = source, sink, cost, offers["kw"].to_numpy(), contract, by_buyer
    return Blocks(period[order], order, *(column[order] for column in columns))


def offered_kw(blocks: Blocks, contracts: Contracts, flexible_kw: Ints) -> Ints:
    """One period's block sizes, once each contract's offers are cut to its energy, the least competitive block first.

    A firm seller may inject the declared energy, and its buyer withdraw what is declared but not required. A non-firm
    contract may bid for its declared energy, and offer `flexible_kw` on each side at each end.
    """
    tied = np.flatnonzero(blocks.contract != NO_CONTRACT)
    contract, bids, buys = blocks.contract[tied], blocks.transmission[tied], blocks.source[tied] == NOWHERE
    declared, firm = contracts.declared_kw[contract], contracts.firm[contract]
    most = np.where(firm | bids, declared - contracts.required_kw[contract] * buys, flexible_kw[contract])
    family = ((contract * 2 + bids) * 2 + buys) * 2 + blocks.by_buyer[tied]
    order = np.lexsort((blocks.cost_cents[tied], family))
    family, kw = family[order], blocks.kw[tied[order]]
    passed = np.cumsum(kw) - kw
    sizes = blocks.kw.copy()
    sizes[tied[order]] = np.clip(most[order] - (passed - passed[np.searchsorted(family, family)]), 0, kw)
    return sizes
