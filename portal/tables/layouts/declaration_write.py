"""A contract declaration written out in any of its three layouts, empty as a template or filled in."""

import datetime
from dataclasses import replace
from typing import Any, Literal
from xml.etree import ElementTree

import pandas as pd

from portal.exact import mw, usd
from portal.tables.layouts import declaration_schema as schema
from portal.tables.layouts.declarations import Layout
from portal.tables.schema import Column, Kind, Schema
from portal.tables.write import template
from portal.text import Text

_LETTERS = {"seller": "i", "buyer": "r", "injection": "i", "withdrawal": "r"}
_NOTES = (
    Text(
        "One row for each contract and range of periods, 0 to 23, both ends included. A non-firm contract has no code: "
        "its two metering points name it.",
        "Una fila por contrato e intervalo de periodos, de 0 a 23, ambos incluidos. Un contrato no firme no lleva "
        "código: lo identifican sus dos puntos de medida.",
    ),
    Text(
        "For the holder, the payer of transmission and the kind of flexibility offer, write «i» (injection), "
        "«r» (withdrawal) or the party's code.",
        "En el titular, el responsable de transmisión y el tipo de oferta de flexibilidad, escriba «i» (inyección), "
        "«r» (retiro) o el código de la parte.",
    ),
)


def write_declaration_file(
    layout: Layout,
    entries: pd.DataFrame | None = None,
    blocks: pd.DataFrame | None = None,
    *,
    operator: str = "",
    date: datetime.date | None = None,
    language: str = "es",
    form: Literal["xlsx", "csv"] = "xlsx",
) -> bytes:
    """A file that `read_declaration_file` reads back as these `ENTRIES` and `BLOCKS`. Optional fields may be left out.

    Consecutive periods that say the same become one row. `form` is for the plain table, which states no operator.
    """
    rows = _ranges(schema.ENTRIES.frame() if entries is None else entries, blocks)
    if layout == "table":
        return _table(rows.assign(date=date), language, form)
    by_points = (rows["type"] == "CNFFF") & (rows["injection_point"] != "") & (rows["withdrawal_point"] != "")
    rows["contract"] = rows["contract"].mask(by_points, "")
    for column in ("holder", "charge_payer", "flex_side"):
        rows[column] = rows[column].replace(_LETTERS)
    return _xml(rows, operator, date) if layout == "xml" else _workbook(rows, operator, date, language)


def _ranges(entries: pd.DataFrame, blocks: pd.DataFrame | None) -> pd.DataFrame:
    def key(record: dict[Any, Any]) -> tuple[Any, ...]:
        return (*(record.get(field, "") for field in schema.IDENTITY), record["period"])

    records = {key(entry): {**entry, "pmax": "no", "flex": "no"} for entry in entries.to_dict("records")}
    for block in [] if blocks is None else blocks.to_dict("records"):
        record, kind = records[key(block)], "pmax" if block["side"] == "transmission" else "flex"
        if block["block"] not in schema.BLOCK_NUMBERS:
            raise ValueError("A declaration numbers its blocks from 1 to 5")
        if kind == "flex" and record.setdefault("flex_side", block["side"]) != block["side"]:
            raise ValueError("A declaration has one flexibility offer for each contract and period")
        stem = f"{kind}_{block['block']}"
        record |= {kind: "yes", f"{stem}_kw": block["kw"], f"{stem}_price_cents": block["price_cents"]}
    rows: list[dict[Any, Any]] = []
    for _, record in sorted(records.items()):
        period = record.pop("period")
        if rows and rows[-1] == record | {"first_period": rows[-1]["first_period"], "last_period": period - 1}:
            rows[-1]["last_period"] = period
        else:
            rows.append(record | {"first_period": period, "last_period": period})
    return schema.ROWS.frame(rows)


def _columns(rows: pd.DataFrame, printed: dict[str, int]) -> list[Column]:
    """EOR's columns, with the blocks that a form prints and any more that the rows use."""
    counts = {
        kind: max([least, *(n for n in schema.BLOCK_NUMBERS if rows[f"{kind}_{n}_kw"].notna().any())])
        for kind, least in printed.items()
    }
    unused = tuple(f"{kind}_{n}_" for kind, count in counts.items() for n in schema.BLOCK_NUMBERS if n > count)
    return [schema.ROWS[name] for name in schema.EOR_NAMES if not name.startswith(unused)]


def _table(rows: pd.DataFrame, language: str, form: Literal["xlsx", "csv"]) -> bytes:
    first = ["first_period", "last_period", "contract", "declared_mw", "required_mw"]
    rest = [c for c in _columns(rows, {"pmax": 1, "flex": 1}) if c.name not in (*first, *schema.OFFER_KINDS)]
    used = [column for column in rest if column.name.startswith(schema.OFFER_KINDS) or (rows[column.field] != "").any()]
    dated = [schema.ROWS["date"]] if rows["date"].notna().any() else []
    if not language.startswith("en"):
        words = {"seller": "vendedor", "buyer": "comprador", "injection": "inyección", "withdrawal": "retiro"}
        rows = rows.replace(dict.fromkeys(("holder", "charge_payer", "flex_side"), words))
    columns = (*dated, *(schema.ROWS[name] for name in first), *used)
    return template(Schema(schema.ROWS.name, schema.ROWS.title, columns), language, rows, form)


def _workbook(rows: pd.DataFrame, operator: str, date: datetime.date | None, language: str) -> bytes:
    from portal.tables.excel import ExcelWriter

    headers = {column: schema.EOR_NAMES[column.name].header for column in _columns(rows, schema.PRINTED_BLOCKS)}
    columns = [replace(column, label=Text(header, header)) for column, header in headers.items()]
    writer = ExcelWriter("es")
    sheet = writer.add_sheet(schema.SHEET)
    sheet.write_string(1, 0, schema.SHEET, writer.bold)
    for (row, position), label, column, value in (
        (schema.OPERATOR_CELL, "Operador", schema.ROWS["operator"], operator),
        (schema.DATE_CELL, "Fecha", schema.ROWS["date"], date.strftime("%d/%m/%Y") if date else ""),
    ):
        sheet.write_string(row - 1, 0, label, writer.bold)
        sheet.write_string(row - 1, position, value, writer.style(column))
    writer.write_rows(sheet, columns, rows, schema.HEADER_ROW - 1)
    writer.add_validation(sheet, columns, schema.HEADER_ROW)
    writer.language = language
    writer.add_guide(columns, _NOTES)
    return writer.close()


def _xml(rows: pd.DataFrame, operator: str, date: datetime.date | None) -> bytes:
    root = ElementTree.Element(schema.ROOT, xmlns=schema.NAMESPACE)
    ElementTree.SubElement(root, "Operador").text = operator
    ElementTree.SubElement(root, "Fecha").text = date.strftime("%d/%m/%Y") if date else ""
    columns = _columns(rows, schema.PRINTED_BLOCKS)
    # With nothing to declare, one empty record shows the elements; the reader skips it like a blank row.
    for row in rows.to_dict("records") or [{}]:
        record = parent = ElementTree.SubElement(root, schema.RECORD)
        for column in columns:
            element, text = schema.EOR_NAMES[column.name].element, _xml_text(column, row.get(column.field))
            if column.name in schema.OFFER_KINDS:
                parent = ElementTree.SubElement(record, element, Existe=text)
            elif text or not row or column.name != "contract":
                ElementTree.SubElement(parent, element).text = text
    ElementTree.indent(root)
    return ElementTree.tostring(root, "ISO-8859-1") + b"\n"


def _xml_text(column: Column, value: Any) -> str:
    if pd.isna(value):
        return ""
    if column.kind in (Kind.MW, Kind.PRICE):
        return str(mw(value) if column.kind is Kind.MW else usd(value))
    return column.spelling(str(value), "es")
