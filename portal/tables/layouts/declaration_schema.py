"""The columns of a contract declaration, with the names that EOR's workbook and XML give them."""

from dataclasses import replace
from typing import NamedTuple

from portal.tables import day
from portal.tables.layouts.ranged import DATE, FIRST_PERIOD, LAST_PERIOD, OPERATOR
from portal.tables.schema import Column, Kind, Schema
from portal.text import Text

SHEET = "Declaración de contratos"
NAMESPACE = "http://www.enteoperador.org/schema/DeclaracionDeContratos"
ROOT, RECORD = "DeclaracionDeContratos", "Declaracion"
OPERATOR_CELL, DATE_CELL, HEADER_ROW = (4, 1), (5, 1), 7
"""B4, B5 and row 7: a row's number, and a column's position from zero."""

BLOCK_NUMBERS = range(1, 6)
OFFER_KINDS = ("pmax", "flex")
"""A non-firm contract's bid for transmission («pago máximo»), and a flexibility offer."""
PRINTED_BLOCKS = {"pmax": 5, "flex": 2}


class EorName(NamedTuple):
    header: str
    element: str


def _block_names(kind: str) -> dict[str, EorName]:
    names = {}
    for n in BLOCK_NUMBERS:
        names[f"{kind}_{n}_mw"] = EorName(f"MW_Bloque{n}", f"MWBloque{n}")
        names[f"{kind}_{n}_price"] = EorName(f"Precio{n}", f"Precio{n}")
    return names


EOR_NAMES = {
    "seller": EorName("Agente_i", "Agentei"),
    "injection_point": EorName("Punto_Med_i", "PuntoMedi"),
    "buyer": EorName("Agente_r", "Agenter"),
    "withdrawal_point": EorName("Punto_Med_r", "PuntoMedr"),
    "first_period": EorName("Periodo_Inicio", "PeriodoInicio"),
    "last_period": EorName("Periodo_Fin", "PeriodoFin"),
    "type": EorName("Tipo_Contrato", "TipoContrato"),
    "contract": EorName("Codigo Contrato Firme", "CodigoContratoFirme"),
    "holder": EorName("Titular DT", "TitularDT"),
    "charge_payer": EorName("Responsable_Transmision", "ResponsableTransmision"),
    "declared_mw": EorName("Energia_Declarada MW", "EnergiaDeclaradaMW"),
    "required_mw": EorName("Energia_Requerida MW", "EnergiaRequeridaMW"),
    "pmax": EorName("Oferta de PMAX", "OfertadePMAX"),
    **_block_names("pmax"),
    "flex": EorName("Oferta de FLEX", "OfertadeFLEX"),
    "flex_side": EorName("Tipo_Oferta_Flexibilidad", "TipoOfertaFlexibilidad"),
    **_block_names("flex"),
}
"""Each column's header in EOR's workbook and its element in EOR's XML, in the workbook's order."""


def _column(name: str, kind: Kind, en: str, es: str, meaning: str = "", *others: str) -> Column:
    return Column(name, kind, Text(en, es), meaning, optional=True, aliases=(*EOR_NAMES[name], *others))


def _as_eor(column: Column, *, optional: bool, meaning: str = "") -> Column:
    aliases = (*column.aliases, *EOR_NAMES[column.name])
    return replace(column, optional=optional, meaning=meaning, aliases=aliases)


def _offer(kind: str, meaning: str) -> Column:
    title = kind.upper()
    answers = {"yes": ("si", "s", "y", "true", "verdadero", "1", "x"), "no": ("n", "false", "falso", "0")}
    column = _column(kind, Kind.CHOICE, f"{title} offer", f"Oferta de {title}", meaning, f"Oferta de {title} (si/no)")
    return replace(column, choices=answers, in_spanish=True)


def _blocks(kind: str) -> list[Column]:
    title, columns = kind.upper(), []
    for n in BLOCK_NUMBERS:
        size, price = Text(f"{title} MW {n}", f"{title} MW {n}"), Text(f"{title} price {n}", f"{title} precio {n}")
        columns.append(Column(f"{kind}_{n}_mw", Kind.MW, size, optional=True, minimum=0))
        columns.append(Column(f"{kind}_{n}_price", Kind.PRICE, price, optional=True))
    return columns


_WHO = "`seller` or `buyer`; or `i` or `r`, the Spanish words, or that party's code."
_TERMS = (
    _as_eor(day.CONTRACT, optional=True, meaning="Blank for a non-firm contract named by its two metering points."),
    _as_eor(day.CONTRACTS["type"], optional=True),
    _column("seller", Kind.ID, "Seller", "Vendedor"),
    _column("injection_point", Kind.ID, "Injection metering point", "Punto de medida de inyección"),
    _column("buyer", Kind.ID, "Buyer", "Comprador"),
    _column("withdrawal_point", Kind.ID, "Withdrawal metering point", "Punto de medida de retiro"),
    _column("holder", Kind.ID, "Holder of the right", "Titular del derecho", _WHO),
    _column("charge_payer", Kind.ID, "Pays transmission", "Responsable de transmisión", _WHO),
)
_DECLARED = _as_eor(day.DECLARATIONS["declared_mw"], optional=False)
_FLEX_SIDE = _column(
    "flex_side", Kind.ID, "FLEX side", "Tipo de oferta FLEX", "`injection` or `withdrawal`, spelt as for a party."
)

ROWS = Schema(
    "declarations",
    Text("Declarations", SHEET),
    (
        FIRST_PERIOD,
        LAST_PERIOD,
        *_TERMS,
        _DECLARED,
        _as_eor(day.DECLARATIONS["required_mw"], optional=True, meaning="It may be blank only for a `CNFFF`."),
        _offer("pmax", "With `no`, the PMAX blocks are ignored."),
        *_blocks("pmax"),
        _offer("flex", "With `no`, the FLEX blocks are ignored."),
        _FLEX_SIDE,
        *_blocks("flex"),
        OPERATOR,
        DATE,
    ),
)
"""A declaration as it is written: a row for each contract and range of periods."""

IDENTITY = ["contract", "injection_point", "withdrawal_point"]
"""The fields that tell contracts apart within a file."""

ENTRIES = Schema("declarations", ROWS.title, (day.PERIOD, *_TERMS, _DECLARED, day.DECLARATIONS["required_mw"]))

BLOCKS = Schema(
    "blocks",
    Text("Blocks", "Bloques"),
    (day.PERIOD, *(ROWS[name] for name in IDENTITY), *(day.OFFERS[name] for name in ("side", "block", "mw", "price"))),
)
"""`side` is `transmission` for a PMAX block, and `injection` or `withdrawal` for a FLEX block."""
