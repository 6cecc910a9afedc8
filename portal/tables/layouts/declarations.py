"""Reads a contract declaration in any of its three layouts: EOR's workbook, EOR's XML, or a plain table."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from portal.problems import Problem, refuse_if_any
from portal.tables import bounds
from portal.tables.cells import BLANK, NOT_A_CHOICE, plain
from portal.tables.consistency import LOWER_REQUIRED, NON_FIRM_REQUIRED, OVER_DECLARED, WRITE_ZERO, Checked
from portal.tables.decode import content_of, folded
from portal.tables.layouts import declaration_schema as schema
from portal.tables.layouts import ranged
from portal.tables.layouts.declaration_xml import column_of, is_xml, xml_sheet
from portal.tables.read import find_sheet
from portal.tables.sheet import Sheet
from portal.tables.units import split_unit, unit_of
from portal.text import Text

Layout = Literal["workbook", "xml", "table"]

_SELLER_WORDS = (
    "i oi iny inyeccion inyector inyectante agentei vendedor vendedora venta vende sell sale seller injection"
)
_BUYER_WORDS = "r or ret retiro retirante agenter comprador compradora compra buy purchase buyer withdrawal"
PARTIES = dict.fromkeys(_SELLER_WORDS.split(), "seller") | dict.fromkeys(_BUYER_WORDS.split(), "buyer")
_SIDES = {"seller": "injection", "buyer": "withdrawal"}
_BLOCK_HEADER = re.compile(r"(?:(mw)(?:bloque)?|precio(?:bloque)?)([1-5])")

_PARTY = Text(
    "Write «i» for the side that injects, «r» for the side that withdraws, or that party's code.",
    "Escriba «i» para la parte que inyecta, «r» para la que retira, o el código de esa parte.",
)
_UNNAMED = Text("The row does not say which contract it is about.", "La fila no indica a qué contrato se refiere.")
_NAME_IT = Text(
    "Give the contract's code or, for a non-firm one, its type and its two metering points.",
    "Indique el código del contrato o, si no es firme, su tipo y sus dos puntos de medida.",
)
_ZERO_IF_NONE = Text("Write the energy, or 0 if there is none.", "Escriba la energía, o 0 si no la hay.")
_HALF_BLOCK = Text("A block needs both its MW and its price.", "Un bloque necesita tanto sus MW como su precio.")
_FIRM_BID = Text("A firm contract makes no PMAX offer.", "Un contrato firme no lleva oferta de PMAX.")
_CLEAR_BID = Text("Clear its blocks, or write «no».", "Borre sus bloques o escriba «no».")
_IGNORED = Text(
    "The offer is marked «no», so its blocks were ignored.", "La oferta está marcada «no»: se ignoraron sus bloques."
)
_SAY_YES = Text("To make the offer, write «si».", "Para presentar la oferta, escriba «si».")
_HOLLOW = Text("The offer is marked «si», but no block has any MW.", "La oferta está marcada «si», pero no tiene MW.")
_ADD_BLOCK = Text("To make the offer, fill in a block.", "Para presentar la oferta, complete un bloque.")


@dataclass(frozen=True)
class DeclarationFile:
    """What a declaration says, whatever its layout.

    Each table's index is the file's row numbers (in XML, each `Declaracion` counted from 1), repeated for a range of
    periods, and its `attrs` hold the file's name and headings: `consistency.Checked` can name any cell.
    """

    layout: Layout
    operator: str
    date: datetime.date | None
    entries: pd.DataFrame
    """`ENTRIES`. What a plain table leaves out is "". `holder` and `charge_payer` are "seller", "buyer" or ""; or an
    agent's code, if the file names no parties to compare it with."""
    blocks: pd.DataFrame
    """`BLOCKS`, without those of zero MW."""
    warnings: list[Problem]


def read_declaration_file(content: bytes, name: str) -> DeclarationFile:
    """Read a declaration, whose layout is told from its content and not from its name.

    Raises `BadInput` with every problem that the file alone shows.
    """
    content = content_of(content, name, bounds.FORM_BYTES)
    xml = is_xml(content)
    sheet = xml_sheet(content, name) if xml else find_sheet(ranged.with_period(schema.ROWS), content, name)
    bounds.require_within(len(sheet) - bounds.HEADER_ROWS, bounds.FORM_ROWS, bounds.ROWS_UNIT, name)
    table, above = ranged.read_ranged(schema.ROWS, sheet, name, _named_blocks, _without_fillers)
    rows, headers = table.frame, table.frame.attrs.get("headers", {})
    eor = folded(headers.get("seller", "")) == folded(schema.EOR_NAMES["seller"].header)
    in_place = eor and not xml and schema.HEADER_ROW in sheet.rows[len(above) : len(above) + 1]
    operator: Any = ranged.stated(table, above, ranged.OPERATOR, schema.OPERATOR_CELL if in_place else None)
    date: Any = ranged.stated(table, above, ranged.DATE, schema.DATE_CELL if in_place else None)
    spans = (rows["last_period"] - rows["first_period"] + 1).clip(lower=0)
    bounds.require_within(int(spans.sum()), bounds.FORM_ROWS, Text("contract-periods", "periodos de contrato"), name)

    _check_terms(table)
    for column in ("holder", "charge_payer", "flex_side"):
        rows[column] = _party(table, column)
    notes = Checked(rows, schema.ROWS.name)
    blocks = pd.concat([part for kind in schema.OFFER_KINDS for part in _blocks(table, notes, kind)])
    refuse_if_any(table.problems())

    rows["required_kw"] = rows["required_kw"].fillna(0).astype("int64")
    blocks = blocks.astype({"kw": "int64", "price_cents": "int64"}).sort_index(kind="stable")
    blocks.attrs = rows.attrs
    return DeclarationFile(
        "xml" if xml else "workbook" if eor else "table",
        operator,
        date,
        ranged.by_period(rows)[schema.ENTRIES.fields],
        ranged.by_period(blocks)[schema.BLOCKS.fields],
        notes.problems(),
    )


def _named_blocks(cells: list[str]) -> list[str]:
    """The header's cells, with each block's renamed after its offer, PMAX or FLEX.

    EOR heads the blocks of both offers alike: each belongs to the offer whose column last came before it.
    """
    starts = {kind: (folded(schema.EOR_NAMES[kind].header), kind) for kind in schema.OFFER_KINDS}
    names, offer = [], ""
    for cell in map(column_of, cells):
        word, (stem, unit) = folded(plain(cell)), split_unit(plain(cell))
        offer = next((kind for kind, words in starts.items() if word.startswith(words)), offer)
        offer = "flex" if word == folded(schema.EOR_NAMES["flex_side"].header) else offer
        block = _BLOCK_HEADER.fullmatch(word) or (unit_of(unit) and _BLOCK_HEADER.fullmatch(folded(stem)))
        names.append(f"{offer or 'flex'}_{block[2]}_{block[1] or 'price'}" if block else cell)
    return names


def _without_fillers(sheet: Sheet, header: int, positions: Mapping[str, int]) -> Sheet:
    for column in ("holder", "charge_payer", "flex_side", *(["contract"] if "type" in positions else [])):
        sheet = ranged.blanked(sheet, positions.get(column))
    return sheet


def _check_terms(table: Checked) -> None:
    rows = table.frame
    coded, non_firm = rows["contract"] != "", rows["type"] == "CNFFF"
    named = coded | (non_firm & (rows["injection_point"] != "") & (rows["withdrawal_point"] != ""))
    table.flag(~named, "contract", _UNNAMED, _NAME_IT)
    what = rows["contract"].where(coded, rows["injection_point"] + " → " + rows["withdrawal_point"])
    ranged.report_overlaps(table, what.where(named, "\n" + rows.index.astype("str")))
    required = rows["required_kw"].fillna(0)
    table.flag(rows["required_kw"].isna() & ~non_firm, "required_mw", BLANK, _ZERO_IF_NONE)
    table.flag(non_firm & (required > 0), "required_mw", NON_FIRM_REQUIRED, WRITE_ZERO)
    table.flag(~non_firm & (required > rows["declared_kw"]), "required_mw", OVER_DECLARED, LOWER_REQUIRED)


def _party(table: Checked, column: str) -> pd.Series:
    """Which party a cell means. The parties' own codes outrank the words."""
    rows = table.frame
    given = rows[column]
    if not (given != "").any():
        return given
    party = given.map({text: PARTIES.get(folded(text), text) for text in given.unique()}).astype("str")
    for side in ("buyer", "seller"):
        party = party.mask((given != "") & (given.str.upper() == rows[side].str.upper()), side)
    comparable = ((rows["seller"] != "") & (rows["buyer"] != "")) | (column == "flex_side")
    table.flag(comparable & ~party.isin(["", *_SIDES]), column, NOT_A_CHOICE, _PARTY, value=given)
    return party


def _blocks(table: Checked, notes: Checked, kind: str) -> list[pd.DataFrame]:
    """One offer's blocks, as a table for each block number that is used, and always for the first."""
    rows = table.frame
    wanted = rows[kind] != "no"
    side = "transmission" if kind == "pmax" else rows["flex_side"].map(_SIDES).fillna("injection").astype("str")
    parts: list[pd.DataFrame] = []
    offered = pd.Series(False, rows.index)
    for number in schema.BLOCK_NUMBERS:
        size, price = rows[f"{kind}_{number}_kw"], rows[f"{kind}_{number}_price_cents"]
        if parts and not (size.count() or price.count()):
            continue
        sized = size.fillna(0).astype("int64") > 0
        table.flag(wanted & sized & price.isna(), f"{kind}_{number}_price", BLANK, _HALF_BLOCK)
        table.flag(wanted & size.isna() & (price.fillna(0) != 0), f"{kind}_{number}_mw", BLANK, _HALF_BLOCK)
        block = rows[["first_period", "last_period", *schema.IDENTITY]]
        parts.append(block.assign(side=side, block=number, kw=size, price_cents=price)[wanted & sized])
        offered |= sized
    if kind == "pmax":
        table.flag(wanted & offered & (rows["type"] == "CF"), kind, _FIRM_BID, _CLEAR_BID)
    else:
        table.flag(wanted & offered & (rows["type"] == "CNFFF") & (rows["flex_side"] == ""), "flex_side", BLANK, _PARTY)
    notes.flag(~wanted & offered, kind, _IGNORED, _SAY_YES)
    notes.flag((rows[kind] == "yes") & ~offered, kind, _HOLLOW, _ADD_BLOCK)
    return parts
