"""Files built for the tests, by other means than the project's own writers."""

import io
import zipfile

import openpyxl
import pytest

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
