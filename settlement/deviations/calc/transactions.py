"""One hour of a 2002 dispatch: the pro rata after a transmission fault, and what each operator owes (annex G, 3–7)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from auctions.dispatch_2002.calc.chain import LINKS, NODES, STATIONS
from auctions.dispatch_2002.calc.clearing import OUTSIDE
from portal.exact import apportion, mw, usd
from portal.text import Text
from settlement.deviations.calc.charge import Charge, worth
from settlement.deviations.calc.tables import EOR
from settlement.ledger.calc.entries import Concept

_BOUGHT = Text(
    "Withdrawn at {to} (annex G, 3 and 4): {mwh:,} MWh × {to_price:,} USD/MWh = {amount:,} USD, charged.",
    "Retirado en {to} (anexo G, 3 y 4): {mwh:,} MWh × {to_price:,} USD/MWh = {amount:,} USD, de cargo.",
)
_SOLD = Text(
    "Injected at {start} (annex G, 3 and 4): {mwh:,} MWh × {start_price:,} USD/MWh = {amount:,} USD, credited.",
    "Inyectado en {start} (anexo G, 3 y 4): {mwh:,} MWh × {start_price:,} USD/MWh = {amount:,} USD, de abono.",
)
_ACROSS = Text(
    "{what} from {start} to {to}: ({to_price:,} − {start_price:,}) USD/MWh × {mwh:,} MWh = {amount:,} USD, {how}.",
    "{what} de {start} a {to}: ({to_price:,} − {start_price:,}) USD/MWh × {mwh:,} MWh = {amount:,} USD, {how}.",
)
_CHARGED, _CREDITED = Text("charged", "de cargo"), Text("credited", "de abono")
_WORDS: dict[str, dict[str, Text]] = {
    Concept.WHEELING: {"what": Text("Wheeling (annex G, 5 and 6)", "Porteo (anexo G, 5 y 6)"), "how": _CHARGED},
    Concept.TOLL: {"what": Text("Toll (annex G, 5)", "Peaje (anexo G, 5)"), "how": _CREDITED},
    Concept.NATIONAL_CVT: {"what": Text("National CVT (annex G, 6)", "CVT nacional (anexo G, 6)"), "how": _CREDITED},
}
_FEE = Text(
    "Operator's fee (annex G, 7): {mwh:,} MWh injected and withdrawn × {rate:,} USD/MWh = {amount:,} USD.",
    "Cargo por operación (anexo G, 7): {mwh:,} MWh inyectados y retirados × {rate:,} USD/MWh = {amount:,} USD.",
)
_FEES = Text("The sum of the operators' fees (annex G, 7).", "La suma de los cargos por operación (anexo G, 7).")
_ROUNDING = Text(
    "What is left of rounding each of the hour's amounts to the cent.",
    "Lo que queda de redondear al centavo cada monto de la hora.",
)


class Trade(NamedTuple):
    """An accepted bid of a 2002 dispatch: an injection, a withdrawal, or wheeling between two nodes."""

    injects_at: int
    withdraws_at: int
    """Each end is a position in `NODES`, or `OUTSIDE` for the end that an injection or a withdrawal lacks."""
    kw: int


def flows_of(trades: Sequence[Trade]) -> list[int]:
    """The flow that the trades put on each link of the chain, positive north to south."""
    net = [0] * (OUTSIDE + 1)
    for trade in trades:
        net[trade.injects_at] += trade.kw
        net[trade.withdraws_at] -= trade.kw
    return list(accumulate(net[: len(LINKS)]))


def reassign(trades: Sequence[Trade], carried: Mapping[int, int]) -> list[Trade]:
    """Cut the trades down to what each faulted link, by its place in `LINKS`, carried.

    Each link is taken once, and the one that carried least goes last. A later cut can undo some of an earlier one,
    which is then left as a deviation: repeating them would wear away trades that never crossed a fault.
    """
    assigned = list(trades)
    for link in sorted(carried, key=lambda link: (-carried[link], link)):
        flow = flows_of(assigned)[link]
        if abs(flow) > carried[link]:
            assigned = _cut(assigned, link, flow, abs(flow) - carried[link])
    return assigned


def _cut(trades: Sequence[Trade], link: int, flow: int, excess: int) -> list[Trade]:
    """Take `excess` off a link's flow, pro rata among the wheeling and the opportunity energy that cross it that way.

    The opportunity energy's share falls on the injections behind the link and on the withdrawals beyond it.
    """

    def side(place: int) -> str:
        return "" if place == OUTSIDE else "behind" if (place <= link) == (flow > 0) else "beyond"

    def sizes(start: str, end: str) -> dict[int, int]:
        return {k: t.kw for k, t in enumerate(trades) if (side(t.injects_at), side(t.withdraws_at)) == (start, end)}

    wheeling, sellers, buyers = sizes("behind", "beyond"), sizes("behind", ""), sizes("", "beyond")
    crossing = max(0, sum(sellers.values()) - sum(sizes("", "behind").values()))
    *shares, of_opportunity = apportion(excess, [*wheeling.values(), crossing])
    cuts = dict(zip(wheeling, shares, strict=True))
    for group in (sellers, buyers) if of_opportunity else ():
        cuts |= dict(zip(group, apportion(of_opportunity, list(group.values())), strict=True))
    return [trade._replace(kw=trade.kw - cuts.get(k, 0)) for k, trade in enumerate(trades)]


def settle_trades(trades: Sequence[Trade], prices: Sequence[int], fee_cents: int) -> list[Charge]:
    """An hour's charges and credits for energy, wheeling, tolls, national CVT and the fee. They add up to zero.

    Each OS/OM answers for the trades at its substations, and for wheeling that starts there. Rounding goes to EOR.
    """
    charges = [*_market(trades, [*prices, 0]), *_fees(trades, fee_cents)]
    charges.append(Charge(EOR, Concept.OPPORTUNITY, "", -sum(charge.cents for charge in charges), _ROUNDING))
    return [charge for charge in charges if charge.cents]


def _market(trades: Sequence[Trade], prices: Sequence[int]) -> Iterator[Charge]:
    """What the trades pay at the nodal prices, and what each link earns from the price difference along it."""
    names = [*NODES, ""]

    def charge(area: str, concept: str, start: int, to: int, kw: int, sign: int) -> Charge:
        cents = worth(kw, prices[to] - prices[start])
        text = _BOUGHT if start == OUTSIDE else _SOLD if to == OUTSIDE else _ACROSS
        ends = {"start": names[start], "to": names[to], "start_price": usd(prices[start]), "to_price": usd(prices[to])}
        amount = usd(-cents if to == OUTSIDE else cents)
        explanation = text.format(mwh=mw(kw), amount=amount, **ends, **_WORDS.get(concept, {}))
        return Charge(area, concept, f"{names[start]} → {names[to]}".strip(), sign * cents, explanation)

    totals: Counter[tuple[int, int]] = Counter()
    for trade in trades:
        totals[trade[:2]] += trade.kw
    for (start, to), kw in sorted(totals.items()):
        concept = Concept.OPPORTUNITY if OUTSIDE in (start, to) else Concept.WHEELING
        yield charge(STATIONS[names[to if start == OUTSIDE else start]].area, concept, start, to, kw, 1)
    for place, (link, flow) in enumerate(zip(LINKS, flows_of(trades), strict=True)):
        start, to = (place, place + 1) if flow > 0 else (place + 1, place)
        yield charge(link.area, Concept.NATIONAL_CVT if link.is_national else Concept.TOLL, start, to, abs(flow), -1)


def _fees(trades: Sequence[Trade], rate: int) -> Iterator[Charge]:
    energy: Counter[str] = Counter()
    for trade in trades:
        for place in {*trade[:2]} - {OUTSIDE}:
            energy[STATIONS[NODES[place]].area] += trade.kw
    for area, kw in sorted(energy.items()):
        text = _FEE.format(mwh=mw(kw), rate=usd(rate), amount=usd(worth(kw, rate)))
        yield Charge(area, Concept.OPERATOR_FEE, "", worth(kw, rate), text)
    yield Charge(EOR, Concept.OPERATOR_FEE, "", -sum(worth(kw, rate) for kw in energy.values()), _FEES)
