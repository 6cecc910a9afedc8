"""The tables to which many explanations lead down: charges, cuts, binding limits, marginal offers and outages."""

import pandas as pd

from auctions.networks.calc.network import line_names
from auctions.predispatch.calc.tables import AWARDS, CONSTRAINTS, FLOW, OFFER, PRICES
from portal.days import embargo
from portal.registry.models import agents_of
from portal.tables.day import AGENT, CONTRACT, NODE, OFFERS, OUTAGES
from portal.text import Text
from reports.explain.links import Links
from reports.explain.pieces import Section
from reports.summaries.published import PublishedDay
from reports.widgets import columns
from reports.widgets.listings import Listing
from settlement.charges.calc.tables import CHARGES

SIGNS = Text(
    "As on a statement, a positive amount is paid by the agent and a negative one is received.",
    "Como en el DTER, un monto positivo lo paga el agente y uno negativo lo recibe.",
)
SHADOW_PRICE = CONSTRAINTS["shadow_price"]
AWARDED = columns.power("awarded", "Accepted", "Aceptado")
OFFERED = columns.power("offered", "Offered", "Ofertado")
_CHARGE = columns.code("charge", "Concept", "Concepto")
_REFUND = columns.usd("refund", "Refund", "Reintegro")
OFFER_PRICE = columns.price("price", "Offered price", "Precio ofertado")


def charges(day: PublishedDay, rows: pd.DataFrame) -> Listing:
    shown = (columns.HOUR, AGENT, _CHARGE, CHARGES["reference"], columns.AMOUNT)
    links = {"amount_cents": Links(day.pk).charge}
    rows = rows.assign(charge=rows["concept"])
    return Listing(
        "charges", CHARGES.title, shown, rows, links, totalled=True, minor=["reference"], sided=[columns.AMOUNT]
    )


def cuts(day: PublishedDay, rows: pd.DataFrame) -> Listing:
    to, paid = Links(day.pk), day.table(CHARGES, concept="REFUND")
    refunds = -paid.groupby(["period", "contract"])["amount_cents"].sum().astype("Int64").rename("refund_cents")
    shown = (columns.HOUR, CONTRACT, columns.HOLDER, columns.LIMIT, columns.REDUCED, _REFUND)
    links = {**dict.fromkeys(("contract", "reduced_kw", "refund_cents"), to.contract), "constraint": to.limit}
    title = Text("Firm contracts that were cut", "Contratos firmes reducidos")
    rows = rows.join(refunds, on=["period", "contract"])
    return Listing("cuts", title, shown, rows, links, totalled=True, minor=("holder", "constraint"))


def limits(day: PublishedDay, rows: pd.DataFrame) -> Listing:
    title = Text("Binding limits", "Restricciones activas")
    links = dict.fromkeys(("constraint", "shadow_price_cents"), Links(day.pk).limit)
    return Listing("limits", title, (columns.HOUR, columns.LIMIT, FLOW, SHADOW_PRICE), rows, links, minor=[FLOW.name])


def section_of(listing: Listing, *paragraphs: Text) -> Section | None:
    """A table as a section of an explanation, or None if it has no rows."""
    return Section(listing.title, paragraphs, listing=listing) if len(listing.frame) else None


def binding_limits(day: PublishedDay, period: int) -> Section:
    listing = limits(day, day.congestion[day.congestion["period"] == period])
    reached = Text(
        "A full limit parts the prices on its two sides. Its shadow price is what one more MW of room would be worth.",
        "Una restricción llena separa los precios de sus dos lados. Su precio sombra es lo que valdría un MW más de "
        "capacidad.",
    )
    free = Text(
        "No limit bound in this hour, so connected nodes differ in price only by losses.",
        "Ninguna restricción estuvo activa en esta hora: los nodos conectados solo difieren en precio por las "
        "pérdidas.",
    )
    return section_of(listing, reached) or Section(listing.title, [free])


def blocks(day: PublishedDay, period: int) -> pd.DataFrame:
    """The period's admitted blocks, with what was accepted of each. Under embargo, only the reader's agents'."""
    awards = day.unembargoed(AWARDS, period=period).rename(columns={"kw": "awarded_kw"})
    offers = day.unembargoed(OFFERS, period=period).rename(columns={"kw": "offered_kw"})
    if embargo.ends_on(day.date, day.reader):
        offers = offers[
            offers["agent"].isin(agents_of(day.reader) if day.reader and day.reader.is_authenticated else [])
        ]
    rows = offers.merge(awards, on=["period", "offer", "block"], how="left")
    return rows.fillna({"awarded_kw": 0, "marginal": False}).astype({"awarded_kw": "int64", "marginal": bool})


def marginal_offers(day: PublishedDay, period: int, near: str = "") -> Section:
    """The blocks that set an hour's prices. With a node in `near`, those at nodes priced most like it come first."""
    title = Text("The offers that set the prices", "Las ofertas que fijaron los precios")
    if withheld := embargo.reason(day.date, day.reader):
        return Section(title, [withheld])
    rows = blocks(day, period)
    prices = day.table(PRICES, period=period).set_index("node")["price_cents"]
    rows = rows[rows["marginal"]].assign(area=lambda found: found["node"].map(day.areas))
    rows = rows.assign(gap=(rows["node"].map(prices) - prices.get(near, 0)).abs()).sort_values(["gap", "offer"])
    to = Links(day.pk)
    shown = (OFFER, AGENT, NODE, columns.COUNTRY, OFFERS["side"], OFFERED, AWARDED, OFFER_PRICE)
    links = {"offer": to.offer, "price_cents": to.offer, "node": to.price}
    listing = Listing(
        "marginal", title, shown, rows, links, minor=("agent", "node", "side", OFFERED.name, AWARDED.name)
    )
    marginal = Text(
        "One more MWh would come from moving these marginal blocks, so every price in the hour follows from theirs.",
        "Un MWh más saldría de mover estos bloques marginales; de sus precios se derivan todos los de la hora.",
    )
    none = Text("No offer was at the margin in this hour.", "Ninguna oferta quedó en el margen en esta hora.")
    return section_of(listing, marginal) or Section(title, [none])


def outages(day: PublishedDay, period: int) -> Section | None:
    rows = day.table(OUTAGES)
    rows = rows[(rows["first_period"] <= period) & (period <= rows["last_period"])]
    terms = (OUTAGES[name] for name in ("out_of_service", "limit_forward_mw", "limit_reverse_mw"))
    title = Text("Lines out or derated in this hour", "Líneas indisponibles o limitadas en esta hora")
    shown = (columns.code("line", "Line", "Línea"), *terms)
    return section_of(Listing("outages", title, shown, rows.assign(line=line_names(rows))))
