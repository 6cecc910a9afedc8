"""A nodal price, and an offer against the price of its node."""

from auctions.predispatch.calc.tables import AWARDS, BLOCK, INVALIDATED, PRICES
from portal.days import embargo
from portal.market import AREA_NAMES
from portal.rulesets import rule_set
from portal.tables.case import DayCase
from portal.tables.day import LINES, NODES, OUTAGES
from portal.tables.schema import Column, Kind
from portal.text import Text
from portal.web.display import usd
from reports.explain import evidence, rules
from reports.explain.calc.congestion import parts_by_limit
from reports.explain.links import Links
from reports.explain.pieces import (
    Explanation,
    Formula,
    Section,
    Term,
    at_hour,
    filled,
    first_row,
    in_mw,
    in_usd_per_mwh,
    the_row,
)
from reports.explain.refusals import why_refused
from reports.summaries.calc.digest import PARTS
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Listing, Row
from reports.widgets.names import ROLES

_COST = Text("One more MWh at {place} would have cost {price}.", "Un MWh más en {place} habría costado {price}.")
_NO_PRICE = Text(
    "{place} has no price in this hour: no offer could reach it.",
    "{place} no tiene precio en esta hora: ninguna oferta podía llegar hasta allí.",
)
_BORROWED = Text(
    "{place} was cut off with no price of its own, so it takes the {price} of its neighbour, node {lender}.",
    "{place} quedó aislado y sin precio propio, por lo que toma los {price} de su vecino, el nodo {lender}.",
)
_THREE_PARTS = Text(
    "Energy is the price at the network's reference node. Losses are the cost of what is lost on the way from there, "
    "and congestion is what full limits add or take away.",
    "La energía es el precio en el nodo de referencia de la red. Las pérdidas son el costo de lo que se pierde en el "
    "camino desde allí, y la congestión es lo que suman o restan las restricciones llenas.",
)
_BY_LIMIT = Text(
    "Each limit adds its shadow price times the MW that one more MW for this node would push through it. Taken "
    "without losses, these add up to {sum}; the published part, with losses, is {part}.",
    "Cada restricción suma su precio sombra por los MW que le haría pasar un MW más para este nodo. Tomadas sin "
    "pérdidas suman {sum}; la parte publicada, con pérdidas, es {part}.",
)
_ACCEPTED = Text(
    "{agent} offered {offered}, and {awarded} was accepted.", "{agent} ofertó {offered} y se aceptaron {awarded}."
)
_REFUSED = Text("The offer was not admitted in this hour.", "La oferta no fue admitida en esta hora.")
_MARGINAL = Text("It is at the margin, so it sets a price.", "Está en el margen, por lo que fija un precio.")
_MERIT = Text(
    "A block to sell is accepted when its node's price is above its own, a block to buy when it is below, and a bid "
    "for transmission when it covers the price difference. At equal prices a block may be accepted in part.",
    "Un bloque de venta se acepta si el precio de su nodo supera el suyo; uno de compra, si queda por debajo; y una "
    "oferta por transmisión, si cubre la diferencia de precios. A precio igual, puede aceptarse en parte.",
)
_PUSH = Column("push", Kind.NUMBER, Text("MW for each MW", "MW por cada MW"), decimals=4)


def explain_price(day: PublishedDay, period: int, code: str) -> Explanation:
    node = the_row(day.table(NODES, node=code))
    place = Text("{name} ({area})", "{name} ({area})").format(name=node["name"] or code, area=AREA_NAMES[node["area"]])
    title = at_hour(Text("Price of node {code}", "Precio del nodo {code}").format(code=code), period)
    row = first_row(day.table(PRICES, period=period, node=code))
    if row is None:
        return Explanation(title, [_NO_PRICE.format(place=place)], [evidence.outages(day, period)])
    source = row["borrowed_from"] or code
    story = _BORROWED if row["borrowed_from"] else _COST
    answer = story.format(place=place, price=in_usd_per_mwh(row["price_cents"]), lender=source)
    sections = [
        _parts(day, row),
        _congestion(day, row, source),
        evidence.marginal_offers(day, period, source),
        evidence.outages(day, period),
    ]
    return Explanation(title, [answer], sections)


def explain_offer(day: PublishedDay, period: int, code: str) -> Explanation:
    title = at_hour(Text("Offer {code}", "Oferta {code}").format(code=code), period)
    blocks = evidence.blocks(day, period)
    blocks = blocks[blocks["offer"] == code].sort_values("block")
    if blocks.empty and len(refused := day.table(INVALIDATED, period=period, kind="offer", reference=code)):
        return Explanation(title, [_REFUSED], [why_refused(day, refused)])
    if blocks.empty and (withheld := embargo.reason(day.date, day.reader)):
        return Explanation(title, [withheld], [])
    offer, to = the_row(blocks), Links(day.pk)
    totals = {name: in_mw(blocks[f"{name}_kw"].sum()) for name in ("offered", "awarded")}
    answer = [_ACCEPTED.format(agent=offer["agent"], **totals), *[_MARGINAL] * bool(blocks["marginal"].any())]
    price = first_row(day.table(PRICES, period=period, node=offer["node"])) or {}
    at_node = Text("Price at node {node}", "Precio en el nodo {node}").format(node=offer["node"])
    terms = [
        Term(Text("Kind", "Clase"), ROLES[offer["side"]]),
        Term(at_node, in_usd_per_mwh(price.get("price_cents")), to.price(offer)),
    ]
    if offer["contract"]:
        terms.append(Term(Text("Contract", "Contrato"), offer["contract"], to.contract(offer)))
    shown = (BLOCK, evidence.OFFER_PRICE, evidence.OFFERED, evidence.AWARDED, AWARDS["marginal"])
    listing = Listing("blocks", Text("Its blocks", "Sus bloques"), shown, blocks)
    settled = day.charges[(day.charges["period"] == period) & (day.charges["reference"] == (offer["contract"] or code))]
    sections = [
        Section(listing.title, [_MERIT], terms=terms, listing=listing, rule=rules.PRICE),
        evidence.section_of(evidence.charges(day, settled)),
    ]
    source = {"contract": offer["contract"]} if offer["contract"] else {"agent": offer["agent"]}
    return Explanation(title, answer, sections, **source)


def three_parts(row: Row) -> Formula:
    words = Text("energy + losses + congestion", "energía + pérdidas + congestión")
    numbers = filled("{} + {} + {}", *(usd(row[part]) for part in PARTS))
    return Formula(words, numbers, in_usd_per_mwh(row["price_cents"]))


def _parts(day: PublishedDay, row: Row) -> Section:
    formula = three_parts(row)
    terms = []
    if row["borrowed_from"]:
        terms = [Term(PRICES["borrowed_from"].label, row["borrowed_from"], Links(day.pk).price(row, "borrowed_from"))]
    return Section(Text("Its three parts", "Sus tres componentes"), [_THREE_PARTS], [formula], terms, rule=rules.PRICE)


def _congestion(day: PublishedDay, row: Row, node: str) -> Section:
    binding = day.congestion[day.congestion["period"] == row["period"]]
    if binding.empty:
        return evidence.binding_limits(day, row["period"])
    case = DayCase(day.date, rule_set(day.date, day.run.rules), day.table(NODES), day.table(LINES), day.table(OUTAGES))
    parts = parts_by_limit(case, row["period"], node, binding)
    shown = (columns.LIMIT, evidence.SHADOW_PRICE, _PUSH, columns.price("part", "Adds", "Aporta"))
    title = Text("Where its congestion comes from", "De dónde viene su congestión")
    story = _BY_LIMIT.format(
        sum=in_usd_per_mwh(parts["part_cents"].sum()), part=in_usd_per_mwh(row["congestion_cents"])
    )
    return Section(
        title,
        [story],
        listing=Listing("limits", title, shown, parts, {"constraint": Links(day.pk).limit}, minor=["push"]),
    )
