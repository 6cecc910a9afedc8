"""The result tables of daily settlement."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray
from pandas.api.types import pandas_dtype

from portal.tables.day import AGENT, CONTRACT, INJECTION_NODE, NODE, PERIOD, WITHDRAWAL_NODE
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

CONCEPTS = ("TPNC", "CMORC", "RC", "REFUND")
BALANCED_CONCEPTS = ("TPNC", "CMORC", "RC")
"""What the net CVT must equal. Refunds come out of the compensation account instead."""

UNCONNECTED, ROUNDING = "UNCONNECTED", "ROUNDING"


def _term(name: str, kind: Kind, en: str, es: str, meaning: str = "") -> Column:
    return Column(name, kind, Text(en, es), meaning, optional=True)


CHARGES = Schema(
    "charges",
    Text("Charges and credits", "Cargos y abonos"),
    (
        PERIOD,
        AGENT,
        Column("concept", Kind.CHOICE, Text("Concept", "Concepto"), choices=dict.fromkeys(CONCEPTS, ())),
        Column("reference", Kind.ID, Text("Reference", "Referencia"), "The offer, the contract or the right."),
        Column(
            "role",
            Kind.CHOICE,
            Text("Role", "Rol"),
            "As what the agent is charged: the side of an offer, a party to a contract, or a right's holder.",
            choices=dict.fromkeys(("injection", "withdrawal", "seller", "buyer", "holder"), ()),
        ),
        Column("mw", Kind.MW, Text("MW", "MW"), "The energy that is priced. In TPNC, positive bought, negative sold."),
        Column("amount_usd", Kind.USD, Text("Amount (USD)", "Monto (USD)"), "Positive: the agent pays."),
        replace(NODE, optional=True, meaning="TPNC: where the energy is priced."),
        _term("price", Kind.PRICE, "Price (USD/MWh)", "Precio (USD/MWh)", "TPNC: the price at `node`."),
        _term("scheduled_mw", Kind.MW, "Scheduled (MW)", "Predespachado (MW)", "TPNC: injected or withdrawn."),
        replace(CONTRACT, optional=True),
        _term("contract_type", Kind.ID, "Contract type", "Tipo de contrato"),
        _term("right", Kind.ID, "Right", "Derecho"),
        replace(INJECTION_NODE, optional=True),
        _term("injection_price", Kind.PRICE, "Injection price (USD/MWh)", "Precio de inyección (USD/MWh)"),
        replace(WITHDRAWAL_NODE, optional=True),
        _term("withdrawal_price", Kind.PRICE, "Withdrawal price (USD/MWh)", "Precio de retiro (USD/MWh)"),
        _term("declared_initial_mw", Kind.MW, "Initial declared (MW)", "Declarada inicial (MW)"),
        _term("declared_final_mw", Kind.MW, "Final declared (MW)", "Declarada final (MW)"),
        _term("required_initial_mw", Kind.MW, "Initial required (MW)", "Requerida inicial (MW)"),
        _term("required_final_mw", Kind.MW, "Final required (MW)", "Requerida final (MW)"),
        _term("right_mw", Kind.MW, "Right (MW)", "Potencia del derecho (MW)"),
        _term("older_right", Kind.YES_NO, "Older right", "Derecho anterior", "Called before 1 November 2020."),
        _term("payment_usd", Kind.USD, "Month's payment (USD)", "Pago del mes (USD)", "REFUND: paid for the right."),
        _term("month_periods", Kind.INTEGER, "Periods in the month", "Periodos del mes"),
    ),
    key=("period", "concept", "reference", "role", "agent", "node", "contract"),
)

CVT = Schema(
    "cvt",
    Text("Net CVT by line", "CVT neto por línea"),
    (
        PERIOD,
        Column("line", Kind.ID, Text("Line", "Línea"), f"Or `{UNCONNECTED}`, or `{ROUNDING}`."),
        Column(
            "net_usd", Kind.USD, Text("Net CVT (USD)", "CVT neto (USD)"), "Positive: a credit to the account (CGC)."
        ),
        _term("gross_usd", Kind.USD, "CVT (USD)", "CVT (USD)", "What regional flow collects, less its extra loss."),
        _term("rent_usd", Kind.USD, "Rent (USD)", "Renta (USD)", "The line's part of the rent: gross less net."),
        _term("regional_flow_mw", Kind.MW, "Regional flow (MW)", "Flujo regional (MW)", "Total less national flow."),
        Column(
            "extra_loss_mw", Kind.NUMBER, Text("Extra loss (MW)", "Pérdida adicional (MW)"), optional=True, decimals=6
        ),
        _term("rights_flow_mw", Kind.MW, "Flow of rights (MW)", "Flujo de los derechos (MW)", "Lossless."),
        _term("from_price", Kind.PRICE, "Price at from node (USD/MWh)", "Precio en el nodo origen (USD/MWh)"),
        _term("to_price", Kind.PRICE, "Price at to node (USD/MWh)", "Precio en el nodo destino (USD/MWh)"),
    ),
    key=("period", "line"),
)


def stack(schema: Schema, parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One table from parts that each have some of its columns, in the order of its key."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return schema.frame()
    whole = pd.DataFrame({column.field: _stacked(column, filled) for column in schema.columns}, copy=False)
    return whole.sort_values([schema[name].field for name in schema.key], ignore_index=True)


def _stacked(column: Column, parts: list[pd.DataFrame]) -> ExtensionArray:
    """The column's values in each part in turn, and blanks for a part that lacks it."""
    field, dtype, pieces = column.field, pandas_dtype(column.dtype), []
    for part in parts:
        if field in part:
            values = part[field]
            pieces.append((values if values.dtype == dtype else values.astype(dtype)).array)
        else:
            pieces.append(_blank(column).take(np.zeros(len(part), dtype=int)))
    return pieces[0]._concat_same_type(pieces)


@cache
def _blank(column: Column) -> ExtensionArray:
    return column.blanks(pd.RangeIndex(1)).array
