"""A file past each stated limit, at its real size: its reader, how to make it, and what the refusal must say."""

import struct
from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

from auctions.networks.calc.psse.convert import import_network
from portal.tables import bounds, day
from portal.tables.layouts.declarations import read_declaration_file
from portal.tables.read import read_table
from portal.tables.settings import parse_settings
from portal.tables.write import template
from reports.bundles.calc.format import read_bundle
from reports.eor_packages.calc.check import Given, check_package
from reports.eor_packages.calc.reader import read_package
from tests.eor_packages.files import area
from tests.tables.files import SHEET, parts_of, with_sheet_xml, zipped


class Oversized(NamedTuple):
    read: Callable[[bytes, str], object]
    make: Callable[[], bytes]
    cause: str
    heavy: bool = False
    """Too large to make in every run of the tests; `benchmarks/bad_input.py` tries these as well."""


table = partial(read_table, day.NODES)
HEADER = b"node,name,area\n"
DECLARED = b"first_period,last_period,contract,declared_mw,required_mw\n"
RIGHTS = b"right,holder,injection_node,withdrawal_node,mw,called_on\n"
RAW = b"0,100,33\n\n\n"
ENTITIES = b'<!DOCTYPE a [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;&a;&a;&a;&a;">]>'


def sheet(cells):
    return with_sheet_xml(b"<worksheet><sheetData>" + cells + b"</sheetData></worksheet>")


def numbered(pattern, count):
    return b"".join(pattern % (number + 1) for number in range(count))


def bomb_that_understates_its_size():
    content = bytearray(sheet(b" " * 30 * bounds.MEGABYTE))
    entry = content.rindex(SHEET.encode()) - 46
    content[entry + 24 : entry + 28] = struct.pack("<I", 1000)
    return bytes(content)


def one_long_string_in_many_cells():
    parts = parts_of(template(day.NODES))
    parts["xl/sharedStrings.xml"] = b"<sst><si><t>" + b"a" * bounds.MEGABYTE + b"</t></si></sst>"
    parts[SHEET] = b"<worksheet>" + b'<row><c t="s"><v>0</v></c></row>' * 5000 + b"</worksheet>"
    return zipped(parts)


def books(count, change=lambda parts: parts):
    return zipped({f"PUB004-PRE-20201001-OSO{n:03d}.xlsx": zipped(change(parts_of(area()))) for n in range(count)})


def padded(parts):
    """Enough noise beside the padding to pass for a workbook that merely compresses well."""
    return parts | {SHEET: parts[SHEET] + b" " * 60 * bounds.MEGABYTE, "noise": Random(0).randbytes(bounds.MEGABYTE)}


def rights(content, name):
    return check_package(Given(b"", "package"), rights=Given(content, name))


OVERSIZED = {
    "bytes": Oversized(table, lambda: bytes(bounds.FILE_BYTES + 1), "200 000 000 bytes"),
    "rows": Oversized(table, lambda: HEADER + b"1\n" * bounds.ROWS, "2 500 000 rows"),
    "columns": Oversized(table, lambda: HEADER + b"1," * 201 + b"\n", "200 columns"),
    "cells": Oversized(table, lambda: HEADER + (b"," * 150 + b"\n") * 210_000, "30 000 000 cells", heavy=True),
    "one wide row": Oversized(table, lambda: HEADER + b"1," * 199 + b"1\n" * 160_000, "30 000 000 cells", heavy=True),
    "one endless row": Oversized(table, lambda: HEADER + b"ab," * 25_000_000, "1 000 000 characters", heavy=True),
    "long text": Oversized(table, lambda: HEADER + b"1," + b"a" * 10_001 + b",GUA", "longer than 10000"),
    "long code": Oversized(table, lambda: HEADER + b"1" * 201 + b",A,GUA", "longer than 200"),
    "open quotation": Oversized(table, lambda: HEADER + b'1,"' + b"a\n" * 100_000, "never closed"),
    "late header": Oversized(table, lambda: b"title\n" * 50 + HEADER, "No row has the headers"),
    "many problems": Oversized(table, lambda: HEADER + numbered(b"%d,A,MEX\n", 1500), "500 more problems"),
    "a million problems": Oversized(table, lambda: HEADER + numbered(b"1,A,%d0\n", 10**6), "more problems", heavy=True),
    "zip bomb": Oversized(table, lambda: sheet(b" " * 11 * bounds.MEGABYTE), "once unzipped"),
    "large zip bomb": Oversized(table, lambda: sheet(b" " * 400 * bounds.MEGABYTE), "once unzipped", heavy=True),
    "lying zip bomb": Oversized(table, bomb_that_understates_its_size, "damaged", heavy=True),
    "repeated string": Oversized(table, one_long_string_in_many_cells, "once unzipped"),
    "zip members": Oversized(table, lambda: zipped(dict.fromkeys(map(str, range(2001)), b"")), "2 000 parts"),
    "sparse workbook": Oversized(
        table, lambda: sheet(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "200 columns"
    ),
    "sparse rows": Oversized(
        table, lambda: sheet(numbered(b'<row r="%d"><c r="GR1"><v>1</v></c></row>', 160_000)), "cells", heavy=True
    ),
    "nested workbook": Oversized(table, lambda: sheet(b"<a>" * 100_000), "32 levels"),
    "entities in a workbook": Oversized(table, lambda: with_sheet_xml(ENTITIES + b"<a>&b;</a>"), "entities"),
    "PDF named .csv": Oversized(table, lambda: b"%PDF-1.7\n" + HEADER, "PDF"),
    "damaged .xls": Oversized(table, lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged workbook"),
    "web page": Oversized(table, lambda: b"<html><table><tr><td>node", "web page"),
    "ZIP named .xlsx": Oversized(table, lambda: zipped({"nodes.csv": HEADER}), "other than an Excel workbook"),
    "binary": Oversized(table, lambda: bytes(range(256)) * 10, "not text"),
    "declaration bytes": Oversized(read_declaration_file, lambda: bytes(bounds.FORM_BYTES + 1), "20 000 000 bytes"),
    "declaration rows": Oversized(read_declaration_file, lambda: DECLARED + b"0,0,A,1,1\n" * 110_000, "100 000 rows"),
    "declared periods": Oversized(
        read_declaration_file, lambda: DECLARED + numbered(b"0,23,C%d,1,1\n", 4200), "100 000 contract-periods"
    ),
    "nested XML": Oversized(read_declaration_file, lambda: b"<DeclaracionDeContratos>" + b"<a>" * 10**5, "32 levels"),
    "entities in XML": Oversized(read_declaration_file, lambda: ENTITIES + b"<a>&b;</a>", "entities"),
    "XML records": Oversized(
        read_declaration_file, lambda: b"<DeclaracionDeContratos>" + b"<Declaracion/>" * 10**6, "100 000 rows", True
    ),
    "endless tag": Oversized(read_declaration_file, lambda: b"<a b='" + b"c" * 3 * bounds.MEGABYTE, "far too long"),
    "settings bytes": Oversized(parse_settings, lambda: b"#" * 100_001, "100 000 bytes"),
    "nested settings": Oversized(parse_settings, lambda: b"a = " + b"[" * 50_000, "cannot be read"),
    "dotted settings": Oversized(parse_settings, lambda: b"a." * 40_000 + b"a = 1", "cannot be read"),
    "network bytes": Oversized(import_network, lambda: bytes(bounds.NETWORK_BYTES + 1), "50 000 000 bytes"),
    "network lines": Oversized(import_network, lambda: RAW + b"\n" * bounds.NETWORK_LINES, "1 000 000 lines"),
    "network line": Oversized(import_network, lambda: RAW + b"1,'" * 4000, "10 000 characters"),
    "buses": Oversized(import_network, lambda: RAW + numbered(b"%d\n", 50_001), "50 000 buses", heavy=True),
    "records": Oversized(import_network, lambda: RAW + b"1\n0\n" + b"1\n" * 100_001, "100 000 records", heavy=True),
    "network of nonsense": Oversized(import_network, lambda: RAW + b"x\n" * 900_000, "not a whole number"),
    "package bytes": Oversized(read_package, lambda: bytes(bounds.PACKAGE_BYTES + 1), "50 000 000 bytes"),
    "package bomb": Oversized(read_package, lambda: zipped({"a.zip": bytes(11 * bounds.MEGABYTE)}), "once unzipped"),
    "package workbooks": Oversized(read_package, lambda: books(7), "6 workbooks"),
    "package archives": Oversized(read_package, lambda: zipped({f"{n}.zip": zipped({}) for n in range(99)}), "13 work"),
    "package nesting": Oversized(read_package, lambda: zipped({"a.zip": zipped({"b.zip": books(1)})}), "no workbook"),
    "package sheets": Oversized(read_package, lambda: books(6, padded), "300 000 000 bytes", heavy=True),
    "package rights": Oversized(rights, lambda: RIGHTS + numbered(b"%d,A,1,2,1,2021-01-01\n", 5001), "5 000 rows"),
    "bundle bomb": Oversized(
        read_bundle, lambda: zipped({"bundle.json": bytes(11 * bounds.MEGABYTE)}), "once unzipped"
    ),
}
