"""EOR's daily reports, with the Spanish headers of its 2020 trial run (CRIE-50-2020, tables 9 to 75)."""

from portal.tables.schema import Column, Kind, Schema
from portal.text import Text


def _column(name: str, kind: Kind, en: str, es: str, *aliases: str, optional: bool = True) -> Column:
    return Column(name, kind, Text(en, es), optional=optional, aliases=aliases)


def _amount(en: str, es: str, *aliases: str) -> Column:
    return _column("amount_usd", Kind.USD, f"{en} (USD)", f"{es} (US$)", *aliases, optional=False)


_PERIOD = _column("period", Kind.PERIOD, "Period", "Periodo", optional=False)
_AGENT = _column("agent", Kind.ID, "Agent", "Agente", optional=False)
_CONTRACT = _column("contract", Kind.ID, "Firm contract", "Código de CF")
_RIGHT = _column("right", Kind.ID, "Right", "ID DT")
_NODE = _column("node", Kind.ID, "Node", "Nodo")
_SOURCE = _column("injection_node", Kind.ID, "Injection node", "Nodo I")
_SOURCE_PRICE = _column("injection_price", Kind.PRICE, "Injection price (USD)", "Precio I (US$)")
_SINK = _column("withdrawal_node", Kind.ID, "Withdrawal node", "Nodo R")
_SINK_PRICE = _column("withdrawal_price", Kind.PRICE, "Withdrawal price (USD)", "Precio R (US$)")
_TRANSACTION = _column("transaction", Kind.ID, "Transaction", "Transacción")
_OFFER_TYPE = _column("offer_type", Kind.TEXT, "Offer type", "Tipo Oferta")
_CONTRACT_TYPE = _column("contract_type", Kind.TEXT, "Contract type", "Tipo Contrato")
_DECLARED = _column("declared_initial_mw", Kind.MW, "Initial declared energy (MWh)", "Energía Declarada Inicial (MWh)")
_LIMITING = _column("constraint", Kind.TEXT, "Limiting constraint", "Restricción de Transmisión Limitante")
_REASON = _column("reason", Kind.TEXT, "Reason", "Motivo de Invalidación")
_PLACE = (
    _PERIOD,
    _column("country", Kind.TEXT, "Country", "País"),
    _NODE,
    _column("point", Kind.ID, "Metering point", "Punto Medida"),
    _AGENT,
)

REDUCTIONS = Schema(
    "reductions",
    Text("Reductions of firm contracts", "Reducción de Contratos Firmes"),
    (
        _PERIOD,
        _column("contract", Kind.ID, "Firm contract", "Código Contrato Firme"),
        _column("holder", Kind.ID, "Holder of the right", "Agente Titular del DT"),
        _column("counterparty", Kind.ID, "Counterparty", "Agente Contraparte del CF"),
        _LIMITING,
        _column("required_initial_mw", Kind.MW, "Initial required MW", "MW Energía Requerida Inicial"),
        _column("required_final_mw", Kind.MW, "Final required MW", "MW Energía Requerida Final"),
        _column("declared_initial_mw", Kind.MW, "Initial declared MW", "MW Energía Declarada Inicial"),
        _column("declared_final_mw", Kind.MW, "Final declared MW", "MW Energía Declarada Final"),
    ),
)

REDUCED_FLOWS = Schema(
    "reduced_flows",
    Text("Flows of reduced firm contracts", "Flujos de CF Reducidos"),
    (
        _PERIOD,
        _LIMITING,
        _column("limit_mw", Kind.MW, "Limit (MW)", "Límite de la Restricción (MW)"),
        # EOR's header adds "con pérdidas": its national flows have losses, and these have none.
        _column("national_flow_mw", Kind.MW, "National flow (MW)", "Flujo de potencia del Predespacho Nacional (MW)"),
        _column(
            "firm_flow_mw",
            Kind.MW,
            "Lossless flow of the reduced contracts (MW)",
            "Flujo de potencia neto de CF reducidos sin pérdidas (MW)",
        ),
        _column("losses_mw", Kind.MW, "Losses of the reduced contracts (MW)", "Pérdidas de los CF reducidos (MW)"),
    ),
)

INVALIDATED_OFFERS = Schema(
    "invalidated_offers", Text("Invalidated offers", "Ofertas Invalidadas"), (*_PLACE, _OFFER_TYPE, _REASON)
)

INVALIDATED_DECLARATIONS = Schema(
    "invalidated_declarations",
    Text("Invalidated contract declarations", "Declaraciones de Contratos Regionales Invalidadas"),
    (*_PLACE, _CONTRACT_TYPE, _REASON),
)

TPNC = Schema(
    "tpnc",
    Text("Scheduled transactions outside contracts", "Transacciones Programadas no Comprometidas en Contrato"),
    (
        _AGENT,
        _PERIOD,
        _column("point", Kind.ID, "Metering point", "Punto de Medición"),
        _TRANSACTION,
        _OFFER_TYPE,
        _column("uncommitted_mw", Kind.MW, "Uncommitted MW", "IPNC/RPNC"),
        _column("scheduled_mw", Kind.MW, "Scheduled MW", "MW Predespachados", "MW Predespachado", "MW Predespacho"),
        _column("price", Kind.PRICE, "Ex ante price (USD)", "Precio Exante (US$)"),
        _amount("TPNC", "Transacciones Programadas no Comprometidas en Contrato"),
    ),
)

CMORC = Schema(
    "cmorc",
    Text(
        "Transmission charges of contracts",
        "Cargo en el Mercado de Oportunidad asociado a los Compromisos Contractuales",
    ),
    (
        _AGENT,
        _PERIOD,
        _CONTRACT_TYPE,
        _CONTRACT,
        _RIGHT,
        _SOURCE,
        _column("injection_point", Kind.ID, "Injection point", "Punto Medición I"),
        _SOURCE_PRICE,
        _SINK,
        _column("withdrawal_point", Kind.ID, "Withdrawal point", "Punto Medición R"),
        _SINK_PRICE,
        _TRANSACTION,
        _DECLARED,
        _column("declared_final_mw", Kind.MW, "Commitment (MW)", "Compromiso Contractual CCI (MW)"),
        _amount("CMORC", "Cargo en el Mercado de Oportunidad Regional asociado a los Compromisos Contractuales"),
    ),
)

RENT = Schema(
    "rent",
    Text("Congestion rent", "Renta de Congestión"),
    (
        _AGENT,
        _PERIOD,
        _CONTRACT,
        _column("right_type", Kind.ID, "Type of right", "Tipo DT"),
        _RIGHT,
        _column("right_mw", Kind.MW, "Right's MW", "Potencia Asignada DT"),
        _DECLARED,
        _column("declared_final_mw", Kind.MW, "Final energy (MWh)", "Energía Declarada o Requerida Reducida (MWh)"),
        _SOURCE,
        _SOURCE_PRICE,
        _SINK,
        _SINK_PRICE,
        _amount("Congestion rent", "Renta de Congestión"),
    ),
)

REFUNDS = Schema(
    "refunds",
    Text("Refunds", "Reintegros"),
    (
        _column("date", Kind.DATE, "Date", "Fecha"),
        _PERIOD,
        _column("right", Kind.ID, "Right", "Id DT"),
        _column("agent", Kind.ID, "Holder", "Agente Titular", optional=False),
        _column("call", Kind.ID, "Auction", "Subasta"),
        _column("required_initial_mw", Kind.MW, "Required energy (MWh)", "Energía Requerida del CF (MWERcf,h) (MWh)"),
        _column(
            "required_final_mw",
            Kind.MW,
            "Reduced required energy (MWh)",
            "Energía Requerida Reducida del CF (MWRRcf,h) (MW)",
        ),
        _amount("Refund", "Reintegro económico de DF"),
    ),
)
"""EOR prints a refund without its sign."""
