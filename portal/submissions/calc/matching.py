"""Compares what the two parties declared. A contract-period is scheduled only where they say the same."""

import hashlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from portal.market import PERIODS
from portal.tables import day

PARTIES = ("seller", "buyer")
Energy = tuple[int, int]
"""Declared and required, in kW."""


@dataclass(frozen=True)
class Declaration:
    """One party's declaration of one contract."""

    contract: str
    party: str
    terms: dict[str, Any]
    """A row of `CONTRACTS`; for a contract that is in no registry, also its two metering points."""
    energies: Sequence[Sequence[int]]
    """Period, declared kW and required kW."""
    blocks: Sequence[Sequence[Any]] = ()
    """Period, side, block, kW and price in cents."""

    @property
    def agent(self) -> str:
        return self.terms[self.party]

    @property
    def counterparty(self) -> str:
        return self.terms["buyer" if self.party == "seller" else "seller"]

    @property
    def by_period(self) -> dict[int, Energy]:
        """The declared and required kW of each period. Declaring zero is the same as leaving the period out."""
        return {period: (declared, required) for period, declared, required in self.energies if declared}

    def holds_under(self, registered: dict[str, dict[str, Any]]) -> bool:
        """Whether it still counts: it does not if its contract was retired or changed after it was made."""
        return "injection_point" in self.terms or registered.get(self.contract) == self.terms


class Difference(NamedTuple):
    """A range of periods in which the parties declared different energies. None: that party declared nothing."""

    first: int
    last: int
    seller: Energy | None
    buyer: Energy | None


@dataclass(frozen=True)
class Match:
    """One contract with its seller's and its buyer's declarations, either of which may be missing."""

    contract: str
    terms: dict[str, Any]
    seller: Declaration | None = None
    buyer: Declaration | None = None

    @property
    def payer_differs(self) -> bool:
        """Whether the parties disagree on who pays for transmission. Only an unregistered contract allows that."""
        return len({side.terms["charge_payer"] for side in (self.seller, self.buyer) if side}) > 1

    def _energies(self) -> list[tuple[Energy | None, Energy | None]]:
        seller, buyer = (side.by_period if side else {} for side in (self.seller, self.buyer))
        return [(seller.get(period), buyer.get(period)) for period in PERIODS]

    @property
    def agreed(self) -> dict[int, Energy]:
        """The periods, with their energies, in which both parties declared the same. Only these are scheduled."""
        pairs = [] if self.payer_differs else self._energies()
        return {period: one for period, (one, other) in enumerate(pairs) if one and one == other}

    @property
    def differences(self) -> list[Difference]:
        """Where the parties' energies differ, in ranges of periods that differ in the same way."""
        found = []
        for (seller, buyer), alike in groupby(enumerate(self._energies()), key=lambda item: item[1]):
            if seller != buyer:
                periods = [period for period, _ in alike]
                found.append(Difference(periods[0], periods[-1], seller, buyer))
        return found

    @property
    def unmatched_periods(self) -> list[int]:
        agreed = self.agreed
        return [period for period, sides in enumerate(self._energies()) if any(sides) and period not in agreed]

    @property
    def state(self) -> str:
        if not self.differences and not self.payer_differs:
            return "matched" if self.agreed else "undeclared"
        return "different" if self.seller and self.buyer else "no_buyer" if self.seller else "no_seller"

    @property
    def version(self) -> str:
        """A token for both parties' energies and payer. Both see it, so it must not depend on a price."""
        sides = [side and (side.energies, side.terms["charge_payer"]) for side in (self.seller, self.buyer)]
        return hashlib.sha256(repr(sides).encode()).hexdigest()[:16]

    @property
    def is_unmatched(self) -> bool:
        return self.state not in ("matched", "undeclared")


def match(statements: Iterable[Declaration], registered: Iterable[dict[str, Any]] = ()) -> list[Match]:
    """A match for each contract that is declared or registered, in order of code."""
    terms = {row["contract"]: row for row in registered}
    sides = {(declaration.contract, declaration.party): declaration for declaration in statements}
    terms = {code: declaration.terms for (code, _), declaration in sides.items()} | terms
    return [Match(code, terms[code], *(sides.get((code, party)) for party in PARTIES)) for code in sorted(terms)]


def scheduled(matches: Sequence[Match]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The agreed `DECLARATIONS`, and the `OFFERS` that came with them."""
    declarations, offers = [], []
    for pair in matches:
        agreed = pair.agreed
        declarations += [(period, pair.contract, *energy) for period, energy in agreed.items()]
        for declaration in filter(None, (pair.seller, pair.buyer)):
            for period, side, block, kw, price in declaration.blocks:
                at_sink = declaration.party == "buyer" and side != "transmission"
                node = pair.terms["withdrawal_node" if at_sink else "injection_node"]
                code = f"{pair.contract}-{_SUFFIXES[side, at_sink]}"
                if period in agreed:
                    offers.append((period, code, block, declaration.agent, node, side, kw, price, pair.contract))
    return day.DECLARATIONS.frame(declarations), day.OFFERS.frame(offers)


def unmatched(matches: Sequence[Match]) -> pd.DataFrame:
    """The `UNMATCHED` table: required energy that is not scheduled, but that the CARN counts as declared.

    It is the buyer's figure, even if that is zero, or the seller's in a period for which the buyer filed none.
    """
    rows = []
    for pair in matches:
        stated = {
            period: {"required_kw": required, "declared_by": declaration.party}
            for declaration in filter(None, (pair.seller, pair.buyer))
            for period, _, required in declaration.energies
        }
        rows += [pair.terms | stated[period] | {"period": period} for period in pair.unmatched_periods]
    return day.UNMATCHED.frame(row for row in rows if row["type"] == "CF" and row["required_kw"])


_SUFFIXES = {
    ("injection", False): "F",
    ("withdrawal", True): "R",
    ("injection", True): "FB",
    ("withdrawal", False): "RS",
    ("transmission", False): "T",
}
"""How the code of a contract's offer ends, by its side and whether it is at the buyer's node."""


def bidder(side: str, terms: dict[str, Any], agents: Collection[str] = ()) -> str:
    """Whose offer a block is, `seller` or `buyer`, given its side and the `agents` that the file speaks for.

    A non-firm contract's flexibility offer belongs to the party that files it, whichever its side. Otherwise, and where
    one file speaks for both parties, the seller injects, the buyer withdraws and the payer bids for transmission.
    """
    filing = [party for party in PARTIES if terms[party] in agents]
    if terms["type"] == "CNFFF" and side != "transmission" and len(filing) == 1:
        return filing[0]
    return {"injection": "seller", "withdrawal": "buyer"}.get(side, terms["charge_payer"])
