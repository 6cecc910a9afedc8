"""The market's codes in plain words."""

from collections.abc import Callable, Mapping
from typing import Any

from auctions.predispatch.calc.tables import REASONS, UNCONNECTED
from portal.market import AREA_NAMES, BORDERS, TOTALS
from portal.text import Text
from portal.web.language import say
from portal.web.templatetags.istmo import hour
from settlement.ledger.calc.entries import CONCEPT_NAMES

VINTAGES = {
    "older": Text("Older rights", "Derechos anteriores"),
    "newer": Text("Newer rights", "Derechos nuevos"),
    "none": Text("Non-firm contracts", "Contratos no firmes"),
}
STANDINGS = {
    "billed": Text("Billed", "Facturado"),
    "indicative": Text("Indicative", "Indicativo"),
    "exempt": Text("Exempted", "Eximido"),
    "no_area": Text("No country's", "Sin país responsable"),
}
ROLES = {
    "injection": Text("Offer to sell", "Oferta de venta"),
    "withdrawal": Text("Offer to buy", "Oferta de compra"),
    "transmission": Text("Bid for transmission", "Oferta por transmisión"),
    "seller": Text("Seller", "Vendedor"),
    "buyer": Text("Buyer", "Comprador"),
    "holder": Text("Holder", "Titular"),
}
ALL_REFUNDS = "REFUNDS"
"""As a filter's concept, it stands for the refunds together with their monthly rounding."""

_CONCEPTS: dict[str, Text] = {str(concept): name for concept, name in CONCEPT_NAMES.items()}
_CONCEPTS[ALL_REFUNDS] = Text("Refunds, with their rounding", "Reintegros, con su redondeo")
_CHARGES = {"RC": Text("Rent", "Renta"), "REFUND": Text("Refund", "Reintegro")}
_BORDER = Text("{north}–{south} border", "Frontera {north}–{south}")
_IMPORTS = Text("{area}'s imports", "Importación de {area}")
_EXPORTS = Text("{area}'s exports", "Exportación de {area}")
_LINE = Text("Line {name}", "Línea {name}")


def limit_name(code: str) -> Text:
    if code in BORDERS:
        north, south = BORDERS[code]
        return _BORDER.format(north=AREA_NAMES[north], south=AREA_NAMES[south])
    if code in TOTALS:
        return (_EXPORTS if code.startswith("EXP") else _IMPORTS).format(area=AREA_NAMES[TOTALS[code]])
    if code == UNCONNECTED:
        return Text("Nodes not connected", "Nodos no conectados")
    return _LINE.format(name=code) if code else Text("Not stated", "No indicada")


def _named(names: Mapping[Any, Text]) -> Callable[[str], str]:
    return lambda code: say(names.get(code, code))


IN_WORDS: dict[str, Callable[[Any], str]] = {
    "period": hour,
    "constraint": lambda code: say(limit_name(code)),
    "concept": _named(_CONCEPTS),
    "charge": _named(_CHARGES),
    "vintage": _named(VINTAGES),
    "standing": _named(STANDINGS),
    "role": _named(ROLES),
    "side": _named(ROLES),
    "reason": _named(REASONS),
    "area": _named(AREA_NAMES),
    "origin": _named(AREA_NAMES),
}
"""How a page shows the values of a column or a filter of this name. Downloads keep the codes."""
