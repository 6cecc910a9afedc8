"""A month of the ledger as flows of money through two pools: the daily market and the compensation account."""

from collections.abc import Mapping
from typing import NamedTuple

from portal.text import Text
from settlement.ledger.calc.entries import Concept

MARKET, ACCOUNT = POOLS = ("market", "account")
NAMES = {
    MARKET: Text("Daily market", "Mercado diario"),
    ACCOUNT: Text("Compensation account", "Cuenta de compensación"),
    "tpnc": Text("Net energy (TPNC)", "Energía neta (TPNC)"),
    "cmorc": Text("Contracts (CMORC)", "Contratos (CMORC)"),
    "rent": Text("Congestion rent", "Renta de congestión"),
    "net_cvt": Text("Net CVT", "CVT neto"),
    "rights": Text("Payments for rights", "Pagos por derechos"),
    "refunds": Text("Refunds", "Reintegros"),
    "other": Text("Other entries", "Otros asientos"),
    "kept": Text("Stays in the account", "Queda en la cuenta"),
    "drawn": Text("Taken from its balance", "Tomado de su saldo"),
    "unmatched": Text("Posted to other accounts", "Asentado en otras cuentas"),
}
OF_THE_MARKET = {"tpnc": Concept.TPNC, "cmorc": Concept.CMORC, "rent": Concept.RC}
_OF_THE_ACCOUNT: dict[str, str] = {
    Concept.AUCTION_REVENUE: "rights",
    Concept.REFUND: "refunds",
    Concept.REFUND_ROUNDING: "refunds",
    Concept.NET_CVT: "net_cvt",
}


class Flow(NamedTuple):
    """Money that goes from `source` to `target`, at least one of which is a pool. Never zero or negative."""

    item: str
    source: str
    target: str
    cents: int


def flows(charged: Mapping[str, int], received: Mapping[str, int]) -> list[Flow]:
    """The month's flows. What enters each pool equals what leaves it, to the cent.

    `charged` is what the participants were charged under each concept, and `received` what the compensation account
    took in. A negative amount runs the other way. The daily charges equal the net CVT in any ledger that balances; a
    difference would be drawn as `unmatched`, and never hidden.
    """
    taken = dict.fromkeys(("net_cvt", "rights", "refunds", "other"), 0)
    for concept, cents in received.items():
        taken[_OF_THE_ACCOUNT.get(concept, "other")] += cents
    daily = {item: charged.get(concept, 0) for item, concept in OF_THE_MARKET.items()}
    kept, net_cvt = sum(taken.values()), taken.pop("net_cvt")
    daily["unmatched"] = net_cvt - sum(daily.values())
    taken["kept" if kept > 0 else "drawn"] = -kept
    signed = [
        *((item, item, MARKET, cents) for item, cents in daily.items()),
        ("net_cvt", MARKET, ACCOUNT, net_cvt),
        *((item, item, ACCOUNT, cents) for item, cents in taken.items()),
    ]
    return [Flow(item, *((a, b) if cents > 0 else (b, a)), abs(cents)) for item, a, b, cents in signed if cents]
