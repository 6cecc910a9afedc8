"""Files built for the tests, by other means than the project's own writers."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt

from portal.problems import BadInput

SHEET = "xl/worksheets/sheet1.xml"


def workbook(sheets, change=None):
    """From rows, or from a dictionary of rows by sheet name. `change` may then alter the openpyxl workbook."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Hoja1": sheets}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def with_sheet_xml(xml):
    return zipped(parts_of(workbook([["x"]])) | {SHEET: xml})


def problems(read, *arguments):
    with pytest.raises(BadInput) as refusal:
        read(*arguments)
    return refusal.value.problems


def places(read, *arguments):
    return [(problem.row, problem.column) for problem in problems(read, *arguments)]


def rows(frame):
    return [tuple(row) for row in frame.astype(object).where(frame.notna(), None).itertuples(index=False)]


def old_workbook(sheets, change=None):
    """An .xls file, from a dictionary of rows by sheet name. `change` may then alter the xlwt workbook."""
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm")
    for title, table in sheets.items():
        sheet = book.add_sheet(title, cell_overwrite_ok=True)
        for number, row in enumerate(table):
            for position, value in enumerate(row):
                sheet.write(number, position, value, *[dated] * isinstance(value, date))
    if change:
        change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def open_workbook(table, more=""):
    """An .ods file of one sheet, padded to the sheet's edges as LibreOffice does. `more` is the XML of further rows."""

    def cell(value):
        if value is None:
            return "<t:table-cell/>"
        if isinstance(value, str):
            return f'<t:table-cell o:value-type="string"><x:p>{value}</x:p></t:table-cell>'
        kind = "boolean" if isinstance(value, bool) else "date" if isinstance(value, date) else "float"
        text = value.isoformat() if kind == "date" else str(value).lower()
        attribute = "value" if kind == "float" else f"{kind}-value"
        return f'<t:table-cell o:value-type="{kind}" o:{attribute}="{text}"/>'

    padding = '<t:table-cell t:number-columns-repeated="16000"/>'
    body = "".join(f"<t:table-row>{''.join(map(cell, row))}{padding}</t:table-row>" for row in table)
    body += f'{more}<t:table-row t:number-rows-repeated="1048000">{padding}</t:table-row>'
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in (("o", "office"), ("t", "table"), ("x", "text"))
    )
    sheet = f'<o:body><o:spreadsheet><t:table t:name="Hoja1">{body}</t:table></o:spreadsheet></o:body>'
    content = f"<o:document-content {spaces}>{sheet}</o:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})
