"""The result tables of an auction."""

from auctions.rights.calc.inputs import BID, DIRECTION, MONTH, PRICE
from portal.tables.day import AGENT, INJECTION_NODE, NODE, WITHDRAWAL_NODE
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

LOSSES = "LOSSES"
"""Stands where a limit's name would, for the balance between losses and what is injected to cover them."""

TESTS = {
    "net": Text("Net flow", "Flujo neto"),
    "positive": Text("Positive flow", "Flujo positivo"),
    "negative": Text("Negative flow", "Flujo negativo"),
}

_CONSTRAINT = Column(
    "constraint",
    Kind.ID,
    Text("Constraint", "Restricción"),
    "A line, a transfer limit, an area's own limit (such as IMPORT_NS_HON) or LOSSES.",
)


def _mw(name: str, en: str, es: str, meaning: str = "", *, optional: bool = False) -> Column:
    return Column(name, Kind.MW, Text(f"{en} (MW)", f"{es} (MW)"), meaning, optional=optional)


def _loss(meaning: str) -> Column:
    label = Text("Losses (MW)", "Pérdidas (MW)")
    return Column("loss_mw", Kind.NUMBER, label, meaning, optional=True, default=0.0, decimals=6)


def _usd(name: str, en: str, es: str, meaning: str) -> Column:
    return Column(name, Kind.USD, Text(f"{en} (USD)", f"{es} (USD)"), meaning, optional=True, default=0)


def _price(name: str, en: str, es: str, meaning: str) -> Column:
    return Column(name, Kind.PRICE, Text(f"{en} (USD/MWh)", f"{es} (USD/MWh)"), meaning)


def _text(name: str, en: str, es: str, meaning: str = "") -> Column:
    return Column(name, Kind.TEXT, Text(en, es), meaning, optional=True)


ALLOCATIONS = Schema(
    "allocations",
    Text("Allocations", "Asignaciones"),
    (
        MONTH,
        BID,
        _mw("mw", "Awarded", "Asignado", "Bought, or sold by an offer to sell."),
        Column("payment_usd", Kind.USD, Text("Payment (USD)", "Pago (USD)"), "Negative when the agent is paid."),
        _loss("What the bid injects for losses."),
        _usd("payment_group_limits_priced_usd", "Payment with (4.1)", "Pago con (4.1)", "If (4.1) sets prices."),
        _usd("payment_group_limits_free_usd", "Payment without (4.1)", "Pago sin (4.1)", "If it does not."),
        _text("limited_by", "Limited by", "Limitada por", "The limit that weighed most on a bid not awarded in full."),
        _text("limited_test", "Test", "Verificación", "`net`, `positive` or `negative`: which flow reached it."),
    ),
    key=("month", "bid"),
)

REJECTED = Schema(
    "rejected",
    Text("Rejected bids", "Solicitudes rechazadas"),
    (
        BID,
        AGENT,
        Column("reason", Kind.ID, Text("Reason", "Motivo"), "A code that does not change between releases."),
        _text("detail", "Detail", "Detalle en inglés"),
        _text("detail_es", "Detail in Spanish", "Detalle"),
    ),
    key=("bid",),
)

MINIMUMS = Schema(
    "minimums",
    Text("Minimum prices", "Precios mínimos"),
    (BID, INJECTION_NODE, WITHDRAWAL_NODE, _usd("minimum_usd", "Minimum", "Mínimo", "Whether waived or not.")),
    key=("bid",),
)

WAIVER_FLOWS = Schema(
    "waiver_flows",
    Text("Flows that test the waiver of minimum prices", "Flujos para la excepción de precios mínimos"),
    (
        MONTH,
        Column("border", Kind.ID, Text("Border", "Frontera")),
        _mw("min_mw", "Minimum", "Mínimo", "Blank: no limit.", optional=True),
        _mw("max_mw", "Maximum", "Máximo", "Blank: no limit.", optional=True),
        _mw("flow_mw", "Net flow", "Flujo neto", "North to south, with losses, of existing rights and all purchases."),
        Column("exceeded", Kind.YES_NO, Text("Beyond the capacity", "Supera la COTDT")),
    ),
    key=("month", "border"),
)

IMPLIED_PRICES = Schema(
    "implied_prices",
    Text("Implied nodal prices", "Precios nodales implícitos"),
    (
        MONTH,
        NODE,
        _usd("per_mw_usd", "Price per MW", "Precio por MW", "For the whole month; only differences matter."),
        PRICE,
    ),
    key=("month", "node"),
)

CONSTRAINTS = Schema(
    "constraints",
    Text("Binding limits", "Restricciones activas"),
    (
        MONTH,
        _CONSTRAINT,
        _text("test", "Test", "Verificación", "`net`, `positive` or `negative`."),
        _text("side", "Side", "Límite", "`max` or `min`."),
        Column("shadow_price", Kind.NUMBER, Text("Shadow price (USD/MW)", "Precio sombra (USD/MW)"), decimals=4),
        Column("priced", Kind.YES_NO, Text("Sets payments", "Define pagos")),
    ),
)

FLOWS = Schema(
    "flows",
    Text("Net flows", "Flujos netos"),
    (
        MONTH,
        Column("line", Kind.ID, Text("Line", "Línea")),
        _mw("flow_mw", "Flow", "Flujo", "Of the existing rights and the awards, with losses."),
        _loss("As the last Taylor iteration has them."),
    ),
    key=("month", "line"),
)

VERIFICATION = Schema(
    "verification",
    Text("Complementary verification", "Verificación complementaria"),
    (
        MONTH,
        _CONSTRAINT,
        _text("family", "Family", "Familia", "`transfer`, `area`, `line` or `losses`."),
        _mw("min_mw", "Minimum", "Mínimo", optional=True),
        _mw("max_mw", "Maximum", "Máximo", optional=True),
        _mw("net_mw", "Net flow", "Flujo neto", "Of all rights, with losses."),
        _mw("positive_mw", "Positive flow", "Flujo positivo", "Of the firm rights that push towards the maximum."),
        _mw("negative_mw", "Negative flow", "Flujo negativo", "Of those that push towards the minimum."),
        _mw("existing_positive_mw", "Existing, positive", "Existente, positivo"),
        _mw("existing_negative_mw", "Existing, negative", "Existente, negativo"),
        _mw("requested_positive_mw", "Requested, positive", "Solicitado, positivo", "By the admitted firm bids."),
        _mw("requested_negative_mw", "Requested, negative", "Solicitado, negativo"),
        _text("status", "Status", "Estado", "`ok`; `inherited` if already exceeded and no worse; or `violated`."),
    ),
    key=("month", "constraint"),
)

PAYMENT_PARTS = Schema(
    "payment_parts",
    Text("Parts of each payment", "Componentes de cada pago"),
    (
        MONTH,
        BID,
        _CONSTRAINT,
        CONSTRAINTS["test"],
        Column(
            "use_mw",
            Kind.NUMBER,
            Text("Use (MW)", "Uso (MW)"),
            "What the award takes of the limit, net of its loss supply; negative if it relieves it.",
            decimals=6,
        ),
        CONSTRAINTS["shadow_price"],
        _usd("amount_usd", "Amount", "Monto", "Use × shadow price. The payment is their sum, kept from 0 to the bid."),
    ),
)

BORDER_SUMMARY = Schema(
    "borders",
    Text("Capacity by border", "Capacidad por frontera"),
    (
        MONTH,
        Column("border", Kind.ID, Text("Border", "Frontera")),
        DIRECTION,
        _mw("capacity_mw", "COTDT", "COTDT", "Blank: no limit.", optional=True),
        _mw("existing_mw", "Existing", "Existente", "Firm rights, without netting; so are the next three."),
        _mw("offered_mw", "Offered", "Ofrecido", "The capacity less the existing rights.", optional=True),
        _mw("requested_mw", "Requested", "Solicitado"),
        _mw("awarded_mw", "Awarded", "Asignado", "Less what was sold."),
        _price("price", "Border's price", "Precio de la frontera", "The shadow price that awards pay on this border."),
        _price("spread", "Price difference", "Diferencia de precios", "Between the two areas' mean implied prices."),
    ),
    key=("month", "border", "direction"),
)

MONTHLY = (ALLOCATIONS, PAYMENT_PARTS, IMPLIED_PRICES, CONSTRAINTS, FLOWS, VERIFICATION, BORDER_SUMMARY)
