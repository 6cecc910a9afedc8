"""The result tables of screening, reduction and the predispatch."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from portal.tables.day import AGENT, CONTRACT, MW, NODE, PERIOD
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

UNCONNECTED = "UNCONNECTED"
"""Stands for the constraint where a firm contract's two nodes are in different islands."""

REASONS = {
    "guarantee": Text("Insufficient guarantee", "Garantía insuficiente"),
    "counterparty_guarantee": Text(
        "Counterparty's guarantee is insufficient", "Garantía insuficiente de su contraparte"
    ),
    "no_right": Text("The firm contract has no right", "El contrato firme no tiene derecho firme"),
    "above_right": Text("Declared energy exceeds the right's MW", "La energía declarada excede los MW del derecho"),
    "above_declared": Text("Required energy exceeds declared energy", "La energía requerida excede la declarada"),
    "contract_not_scheduled": Text(
        "Its contract is not scheduled in this period", "Su contrato no está programado en este periodo"
    ),
    "not_at_contract_node": Text("It is at neither node of its contract", "No está en ningún nodo de su contrato"),
    "not_non_firm": Text(
        "Only a non-firm contract bids for transmission", "Solo un contrato no firme oferta por transmisión"
    ),
}
"""Why a declaration or an offer was not admitted."""


def _mw(name: str, en: str, es: str, meaning: str = "", optional: bool = False) -> Column:
    return Column(name, Kind.MW, Text(f"{en} (MW)", f"{es} (MW)"), meaning, optional=optional)


def _price(name: str, en: str, es: str, meaning: str = "", optional: bool = False) -> Column:
    return Column(name, Kind.PRICE, Text(f"{en} (USD/MWh)", f"{es} (USD/MWh)"), meaning, optional=optional)


OFFER = Column("offer", Kind.ID, Text("Offer", "Oferta"))
BLOCK = Column("block", Kind.INTEGER, Text("Block", "Bloque"), minimum=0)
LINE = Column("line", Kind.ID, Text("Line", "Línea"), "`from-to-circuit`.")
LIMIT_NAME = Column("constraint", Kind.ID, Text("Constraint", "Restricción"), "A transfer limit or a line.")
FLOW = _mw("flow_mw", "Flow", "Flujo", "At mid-line, national flow included.")
NATIONAL_FLOW = _mw(
    "national_flow_mw", "National flow", "Flujo nacional", "The lossless flow of the national schedules."
)
REQUIRED_INITIAL = _mw("required_initial_mw", "Initial required energy", "Energía requerida inicial")
REQUIRED_FINAL = _mw("required_final_mw", "Final required energy", "Energía requerida final")
DECLARED_INITIAL = _mw("declared_initial_mw", "Initial declared energy", "Energía declarada inicial")
DECLARED_FINAL = _mw("declared_final_mw", "Final declared energy", "Energía declarada final")

COMMITMENTS = Schema(
    "commitments",
    Text("Contract commitments", "Compromisos contractuales"),
    (
        PERIOD,
        CONTRACT,
        REQUIRED_INITIAL,
        DECLARED_INITIAL,
        REQUIRED_FINAL,
        DECLARED_FINAL,
        _mw("injected_mw", "Injected", "Inyectado", "Net, at the seller's node, flexibility offers included."),
        _mw("withdrawn_mw", "Withdrawn", "Retirado", "Net, at the buyer's node, flexibility offers included."),
    ),
    key=("period", "contract"),
)

REDUCTIONS = Schema(
    "reductions",
    Text("Reductions of firm contracts", "Reducciones de contratos firmes"),
    (
        PERIOD,
        CONTRACT,
        Column(
            "constraint",
            Kind.ID,
            Text("Limiting constraint", "Restricción de transmisión limitante"),
            f"A transfer limit, a line, or `{UNCONNECTED}`.",
        ),
        Column("round", Kind.INTEGER, Text("Round", "Ronda"), "Above 1 for a cut that followed another."),
        _mw("limit_mw", "Limit", "Límite", "The bound that was exceeded. Flows carry the constraint's own sign."),
        NATIONAL_FLOW,
        _mw("net_flow_mw", "Net firm flow", "Flujo firme neto", "Of all required energies, before this round."),
        _mw("gross_flow_mw", "Gross firm flow", "Flujo firme bruto", "Of those that push in the exceeded direction."),
        _mw("losses_mw", "Losses", "Pérdidas", "The flow that the reduced contracts' losses add."),
        Column(
            "factor",
            Kind.NUMBER,
            Text("Factor", "Factor"),
            "(limit − national flow − losses) ÷ gross flow.",
            decimals=9,
        ),
        _mw("contract_flow_mw", "Contract's flow", "Flujo del contrato", "This contract's part of the gross flow."),
        Column(
            "decisive", Kind.YES_NO, Text("Decisive", "Determinante"), "The contract's smallest factor of the round."
        ),
        REQUIRED_INITIAL,
        REQUIRED_FINAL,
        DECLARED_INITIAL,
        DECLARED_FINAL,
        Column(
            "after_clearing",
            Kind.YES_NO,
            Text("After clearing", "Tras el despacho"),
            "The losses of the real dispatch left no room, so the cut took them and the period was cleared again.",
            optional=True,
        ),
    ),
    key=("period", "contract", "constraint", "round"),
)

INVALIDATED = Schema(
    "invalidated",
    Text("Invalidated declarations and offers", "Declaraciones y ofertas invalidadas"),
    (
        PERIOD,
        Column(
            "kind",
            Kind.CHOICE,
            Text("Kind", "Tipo"),
            choices={"declaration": ("declaración",), "offer": ("oferta",)},
        ),
        Column("reference", Kind.ID, Text("Reference", "Referencia"), "The contract or the offer."),
        AGENT,
        NODE,
        MW,
        Column(
            "reason",
            Kind.CHOICE,
            Text("Reason", "Motivo de invalidación"),
            "A declaration has a row for each party.",
            choices={code: tuple(text) for code, text in REASONS.items()},
        ),
    ),
)

AWARDS = Schema(
    "awards",
    Text("Awards", "Ofertas predespachadas"),
    (
        PERIOD,
        OFFER,
        BLOCK,
        MW,
        Column(
            "marginal",
            Kind.YES_NO,
            Text("Marginal", "Marginal"),
            "The block sets a price. Other blocks with nothing awarded are left out.",
            optional=True,
        ),
    ),
    key=("period", "offer", "block"),
)

PRICES = Schema(
    "prices",
    Text("Nodal prices", "Precios nodales"),
    (
        PERIOD,
        NODE,
        _price("price", "Price", "Precio", "The sum of the three parts. A node with no price has no row."),
        _price("energy", "Energy", "Energía", "The price at the island's reference node.", optional=True),
        _price("loss", "Losses", "Pérdidas", optional=True),
        _price("congestion", "Congestion", "Congestión", optional=True),
        Column(
            "borrowed_from",
            Kind.ID,
            Text("Borrowed from", "Tomado de"),
            "In an island with no price of its own, the neighbour whose price it takes.",
            optional=True,
        ),
    ),
    key=("period", "node"),
)

FLOWS = Schema(
    "flows",
    Text("Line flows", "Flujos en las líneas"),
    (PERIOD, LINE, FLOW, _mw("loss_mw", "Loss", "Pérdida", "r·F², national flow included."), NATIONAL_FLOW),
    key=("period", "line"),
)

CONSTRAINTS = Schema(
    "constraints",
    Text("Constraints", "Restricciones"),
    (
        PERIOD,
        LIMIT_NAME,
        FLOW,
        NATIONAL_FLOW,
        _mw("min_mw", "Minimum", "Mínimo", "Widened to the national flow if need be. Blank: none.", optional=True),
        _mw("max_mw", "Maximum", "Máximo", optional=True),
        Column(
            "binding",
            Kind.CHOICE,
            Text("Binding", "Activa"),
            "The bound at which the flow stands, if any.",
            optional=True,
            choices={"min": ("mínimo",), "max": ("máximo",)},
        ),
        _price("shadow_price", "Shadow price", "Precio sombra", "What one more MW of room is worth; never negative."),
    ),
    key=("period", "constraint"),
)

SHORTFALLS = Schema(
    "shortfalls",
    Text("Required energy not served", "Energía requerida no atendida"),
    (PERIOD, CONTRACT, NODE, MW),
    key=("period", "contract"),
)

RESULTS = (COMMITMENTS, REDUCTIONS, INVALIDATED, AWARDS, PRICES, FLOWS, CONSTRAINTS, SHORTFALLS)


def typed(schema: Schema, columns: pd.DataFrame | Mapping[str, Any] | None) -> pd.DataFrame:
    """The schema's columns, with its types and a fresh index."""
    if columns is None:
        return schema.frame()
    return pd.DataFrame({c.field: pd.array(columns[c.field], dtype=c.dtype) for c in schema.columns}, copy=False)
