"""Files sent to the browser, always to be saved and never to be rendered."""

from collections.abc import Sequence

import pandas as pd
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from portal.tables.schema import Schema
from portal.tables.write import to_csv, to_xlsx
from portal.web.language import language

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "pdf": "application/pdf",
    "zip": "application/zip",
}


def attachment(content: bytes, name: str, *, uploaded: bool = False) -> HttpResponse:
    """A response that downloads a file. `uploaded` marks one that a user sent, whose type we do not vouch for."""
    known = None if uploaded else _TYPES.get(name.rpartition(".")[2])
    response = HttpResponse(content, content_type=known or "application/octet-stream")
    printable = "".join(letter for letter in name if letter.isprintable())
    response["Content-Disposition"] = content_disposition_header(True, printable) or "attachment"
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


def table_attachment(sheets: Sequence[tuple[Schema, pd.DataFrame]], stem: str, extension: str) -> HttpResponse:
    """Tables as a workbook, or the first of them as CSV."""
    content = to_xlsx(sheets, language()) if extension == "xlsx" else to_csv(*sheets[0])
    return attachment(content, f"{stem}.{extension}")
