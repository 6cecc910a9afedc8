"""The numbers that decided a non-firm contract's hour: its bid for transmission against the price difference."""

import pandas as pd

from auctions.predispatch.calc.tables import BLOCK, PRICES
from portal.days import embargo
from portal.text import Text
from portal.web.display import usd
from portal.web.schemas import records
from reports.explain import evidence, rules
from reports.explain.links import Links
from reports.explain.pieces import Formula, Section, Term, filled, in_mw, in_usd_per_mwh
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Listing, Row

_TITLE = Text("Its bid against the price difference", "Su oferta frente a la diferencia de precios")
_WORDS = Text("withdrawal price − injection price", "precio de retiro − precio de inyección")
_PRICE_AT = Text("Price at node {node}", "Precio en el nodo {node}")
_DIFFERENCE = Text("The price difference was {difference}.", "La diferencia de precios fue de {difference}.")
_NO_PRICE = Text(
    "One of its nodes had no price in this hour, so there is no difference to compare.",
    "Uno de sus nodos no tuvo precio en esta hora, así que no hay diferencia que comparar.",
)
_BLOCK = Text(
    "It bid {bid} for {offered}, {verdict}: {awarded} was accepted.",
    "Ofertó {bid} por {offered}, {verdict}: se aceptaron {awarded}.",
)
_ABOVE = Text("which is {gap} above the difference", "que supera la diferencia en {gap}")
_BELOW = Text("which is {gap} short of the difference", "que queda {gap} por debajo de la diferencia")
_EQUAL = Text("which equals the difference", "que iguala la diferencia")
_SETS = Text("which set the difference", "que fijó la diferencia")
_HELD_BACK = Text(
    "A block that covers the difference runs only up to the declared energy, and only between connected nodes.",
    "Un bloque que cubre la diferencia solo se programa hasta la energía declarada, y solo entre nodos conectados.",
)
_MARGIN = columns.price("margin", "Bid less difference", "Oferta menos diferencia")


def bid_against_difference(day: PublishedDay, period: int, contract: Row, has_bid: bool) -> tuple[list[Text], Section]:
    """The sentences for the short answer, and their section. Under embargo, only the bidder's side sees the bid."""
    prices = day.table(PRICES, period=period).set_index("node")["price_cents"]
    ends = ("withdrawal_node", "injection_node")
    at_sink, at_source = (prices.get(contract[end]) for end in ends)
    title = _TITLE if has_bid else Text("The price difference", "La diferencia de precios")
    if at_sink is None or at_source is None:
        return [_NO_PRICE], Section(title, [_NO_PRICE])
    difference, at = int(at_sink - at_source), {**contract, "period": period}
    formula = Formula(_WORDS, filled("{} − {}", usd(at_sink), usd(at_source)), in_usd_per_mwh(difference))
    terms = [
        Term(_PRICE_AT.format(node=at[end]), in_usd_per_mwh(prices[at[end]]), Links(day.pk).price(at, end))
        for end in ends
    ]
    answer = [_DIFFERENCE.format(difference=in_usd_per_mwh(difference))]
    bids = _bids(day, period, contract["contract"], difference)
    if bids.empty:
        withheld = embargo.reason(day.date, day.reader) if has_bid else None
        return answer, Section(title, [withheld] if withheld else [], [formula], terms, rule=rules.PRICE)
    shown = (BLOCK, evidence.OFFER_PRICE, _MARGIN, evidence.OFFERED, evidence.AWARDED)
    listing = Listing("bids", title, shown, bids, minor=[BLOCK.name, _MARGIN.name])
    held_back = ((bids["margin_cents"] > 0) & ~bids["marginal"] & (bids["awarded_kw"] < bids["offered_kw"])).any()
    section = Section(title, [_HELD_BACK] if held_back else [], [formula], terms, listing, rule=rules.PRICE)
    return [*answer, *map(_verdict, records(bids))], section


def _bids(day: PublishedDay, period: int, contract: str, difference: int) -> pd.DataFrame:
    blocks = evidence.blocks(day, period)
    own = blocks[(blocks["contract"] == contract) & (blocks["side"] == "transmission")]
    return own.assign(margin_cents=own["price_cents"] - difference).sort_values("price_cents", ascending=False)


def _verdict(block: Row) -> Text:
    margin = block["margin_cents"]
    # Each node's price is rounded by itself, so the block that set their difference may be a cent off it.
    sets = block["marginal"] and abs(margin) <= 1
    verdict = _SETS if sets else _ABOVE if margin > 0 else _BELOW if margin else _EQUAL
    return _BLOCK.format(
        bid=in_usd_per_mwh(block["price_cents"]),
        offered=in_mw(block["offered_kw"]),
        verdict=verdict.format(gap=in_usd_per_mwh(abs(margin))),
        awarded=in_mw(block["awarded_kw"]),
    )
