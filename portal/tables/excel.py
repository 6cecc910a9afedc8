"""Writing workbooks. Every cell is written by its type, so text is never taken for a formula."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import pandas as pd
import xlsxwriter

from portal.tables.cells import NUMERIC, limits_of
from portal.tables.describe import accepted_values
from portal.tables.schema import DECIMALS, Column, Kind, Schema
from portal.tables.workbook_formats import GUIDE
from portal.tables.write import values_of
from portal.text import Text

_SHEET_ROWS = 1_048_576
_CHECKED_ROWS = 20_000
_CREATED = datetime(2020, 1, 1, tzinfo=UTC)
"""Fixed, so that the same tables always make the same bytes."""
_FORMATS = {
    **dict.fromkeys((Kind.ID, Kind.TEXT, Kind.CHOICE, Kind.YES_NO), "@"),
    **dict.fromkeys((Kind.INTEGER, Kind.PERIOD), "0"),
    **dict.fromkeys((Kind.PRICE, Kind.USD), "#,##0.00"),
    Kind.MW: "0.000",
    Kind.DATE: "dd/mm/yyyy",
    Kind.MONTH: "yyyy-mm",
    Kind.TIMESTAMP: "dd/mm/yyyy hh:mm:ss",
}
_YES, _NO = Text("yes", "sí"), Text("no", "no")
_GUIDE_HEADERS = (Text("Column", "Columna"), Text("Required", "Obligatoria"), Text("What it takes", "Qué admite"))


class ExcelWriter:
    """Builds one workbook in one language, sheet by sheet. `close` returns its bytes."""

    def __init__(self, language: str) -> None:
        self.language = language
        self._buffer = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self.book.set_properties({"created": _CREATED})
        self.bold = self.book.add_format({"bold": True})
        self._header = self.book.add_format(
            {"bold": True, "font_color": "#FFFFFF", "bg_color": "#17455C", "text_wrap": True, "valign": "vcenter"}
        )
        self._formats: dict[str, Any] = {}

    def close(self) -> bytes:
        self.book.close()
        return self._buffer.getvalue()

    def add_sheet(self, title: str) -> Any:
        """A sheet under the nearest name that Excel allows and that is still free."""
        base = re.sub(r"[\[\]:*?/\\]", " ", title)[:31].strip("' ") or "1"
        taken = {sheet.name.lower() for sheet in self.book.worksheets()}
        names = (base, *(f"{base[:26]} ({number})" for number in range(2, len(taken) + 2)))
        sheet = self.book.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def add_table(self, schema: Schema, frame: pd.DataFrame, letterhead: Sequence[Text | str] = ()) -> Any:
        """Write a table on a new sheet. One that is too long for it goes on over more. Returns the first sheet."""
        lines = [self._text(line) for line in (*letterhead, schema.title)] if letterhead else []
        top = len(lines) + 1 if lines else 0
        room = _SHEET_ROWS - top - 1
        sheets = []
        for start in range(0, max(len(frame), 1), room):
            sheets.append(self.add_sheet(self._text(schema.title)))
            for row, line in enumerate(lines):
                sheets[-1].write_string(row, 0, line, self.bold if row in (0, len(lines) - 1) else None)
            self.write_rows(sheets[-1], schema.columns, frame.iloc[start : start + room], top)
        return sheets[0]

    def write_rows(self, sheet: Any, columns: Sequence[Column], frame: pd.DataFrame, top: int, left: int = 0) -> None:
        """The header in row `top` from column `left`, both counted from zero, and the frame under it."""
        for position, column in enumerate(columns, left):
            label, style = self._text(column.label), self.style(column)
            sheet.write_string(top, position, label, self._header)
            write, values = self._typed(sheet, column, values_of(column, frame))
            for row, value in enumerate(values, top + 1):
                if value is not None:
                    write(row, position, value, style)
            longest = max((len(str(value)) for value in values[:500] if value is not None), default=0)
            width = max(10, longest * 1.15 + 3, len(label) * 0.6 + 5, *(len(word) + 5 for word in label.split()))
            sheet.set_column(position, position, min(width, 60), style)
        sheet.set_row(top, 32)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        sheet.autofilter(top, left, top + len(frame), left + len(columns) - 1)

    def add_validation(self, sheet: Any, columns: Sequence[Column], first_row: int) -> None:
        """Lists to pick from, and a warning for a number out of range."""
        for position, column in enumerate(columns):
            rule = self._rule(column)
            if rule:
                rule |= {"error_type": "warning", "error_message": accepted_values(column, self.language)[:255]}
                sheet.data_validation(first_row, position, first_row + _CHECKED_ROWS, position, rule)

    def add_guide(self, columns: Sequence[Column], notes: Sequence[Text] = ()) -> None:
        sheet = self.add_sheet(self._text(GUIDE))
        wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})
        for position, (heading, width) in enumerate(zip(_GUIDE_HEADERS, (34, 13, 90), strict=True)):
            sheet.set_column(position, position, width, wrapped)
            sheet.write_string(0, position, self._text(heading), self._header)
        for row, column in enumerate(columns, 1):
            takes = accepted_values(column, self.language)
            if column.meaning and self.language.startswith("en"):
                takes = f"{takes}. {column.meaning.replace('`', '')}"
            cells = (self._text(column.label), self._text(_NO if column.optional else _YES), takes)
            for position, text in enumerate(cells):
                sheet.write_string(row, position, text, wrapped)
        for row, note in enumerate(notes, len(columns) + 2):
            sheet.merge_range(row, 0, row, 2, "", wrapped)
            sheet.write_string(row, 0, self._text(note), wrapped)
            sheet.set_row(row, 32)

    def style(self, column: Column) -> Any:
        places = column.decimals
        code = _FORMATS.get(column.kind, "General" if places is None else f"{0:.{places}f}")
        if code not in self._formats:
            self._formats[code] = self.book.add_format({"num_format": code})
        return self._formats[code]

    def _rule(self, column: Column) -> dict[str, Any]:
        if column.kind is Kind.YES_NO:
            return {"validate": "list", "source": [self._text(_YES), self._text(_NO)]}
        if column.kind is Kind.CHOICE:
            options = [column.spelling(value, self.language) for value in column.choices]
            return {"validate": "list", "source": options} if 0 < len(",".join(options)) <= 255 else {}
        if column.kind in NUMERIC:
            low, high = limits_of(column)
            kind = "integer" if column.kind in (Kind.INTEGER, Kind.PERIOD) else "decimal"
            return {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}
        return {}

    def _typed(self, sheet: Any, column: Column, series: pd.Series) -> tuple[Any, list[Any]]:
        """The sheet's method for the column's type, and its values in file units; None for a blank."""
        kind = column.kind
        if kind is Kind.NUMBER:
            series = series.astype(float).where(lambda numbers: numbers.abs() < float("inf"))
        values = series.astype(object).where(series.notna(), None).tolist()
        if kind in (Kind.DATE, Kind.MONTH, Kind.TIMESTAMP):
            return sheet.write_datetime, values
        if kind in NUMERIC:
            scale = 10 ** DECIMALS.get(kind, 0)
            return sheet.write_number, [None if value is None else value / scale for value in values]
        if kind is Kind.YES_NO:
            return sheet.write_string, [
                None if value is None else self._text(_YES if value else _NO) for value in values
            ]
        texts = [None if value in (None, "") else column.spelling(str(value), self.language) for value in values]
        return lambda *cell: _write_text(sheet, *cell), texts

    def _text(self, text: Text | str) -> str:
        return text.in_language(self.language) if isinstance(text, Text) else text


def _write_text(sheet: Any, row: int, position: int, text: str, style: Any) -> None:
    # XlsxWriter copies a string shaped like its own rich text into the file as markup; a trailing space defeats that.
    sheet.write_string(row, position, f"{text} " if text.endswith("</r>") else text, style)
