"""What the PDFs share: their type, their tables and their footer. Import it only when one is to be written."""

import io
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from portal.problems import printable
from portal.web.charts import ACCENT, INK

MARGIN = 46
BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=9.5, leading=13, textColor=INK, spaceAfter=5)
TITLE = ParagraphStyle("title", BODY, fontName="Helvetica-Bold", fontSize=19, leading=24, textColor=ACCENT)
HEADING = ParagraphStyle("heading", BODY, fontName="Helvetica-Bold", fontSize=11.5, leading=15, spaceBefore=11)
_CELL = ParagraphStyle("cell", BODY, fontSize=7.5, leading=9.5)
_CELLS = {False: _CELL, True: ParagraphStyle("number", _CELL, alignment=TA_RIGHT)}
_PADDING = 3


def width_of(page: tuple[float, float] = letter) -> float:
    return page[0] - 2 * MARGIN


def markup(text: str) -> str:
    """A user's text as a paragraph's markup. The standard fonts have no minus sign."""
    lines = map(printable, text.replace("−", "-").split("\n"))
    return "<br/>".join(map(escape, lines))


def paragraph(text: str, style: ParagraphStyle = BODY) -> Paragraph:
    return Paragraph(markup(text), style)


def table(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    wrappers: Sequence[str] = (),
    width: float = width_of(),
) -> Table:
    """A table that fills the page's width.

    `wrappers` has markup for each row's cells, such as `<b>{}</b>`. The headings repeat on each page.
    """
    every = zip(
        [headings, *rows], ['<font color="white"><b>{}</b></font>', *(wrappers or ["{}"] * len(rows))], strict=True
    )
    cells = [
        [Paragraph(wrapper.format(markup(text)), _CELLS[right]) for text, right in zip(row, numeric, strict=True)]
        for row, wrapper in every
    ]
    style = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("BACKGROUND", (0, 0), (-1, 0), ACCENT),
        ("LINEBELOW", (0, 1), (-1, -1), 0.4, "#d5dcde"),
        *((side, (0, 0), (-1, -1), _PADDING) for side in ("LEFTPADDING", "RIGHTPADDING")),
    ]
    return Table(cells, _widths(headings, rows, width), style=style, repeatRows=1, splitInRow=1, spaceAfter=8)


def _room(word: str) -> float:
    return stringWidth(word[:20], "Helvetica-Bold", _CELL.fontSize) + 2 * _PADDING + 4


def _widths(headings: Sequence[str], rows: Sequence[Sequence[str]], width: float) -> list[float]:
    """Each column gets room for its widest word, and what is left goes to those with the most text."""
    columns = list(zip(headings, *rows, strict=True))
    words = [max((word for text in set(column) for word in text.split()), key=_room, default="") for column in columns]
    least = [_room(word) for word in words]
    wanted = [
        max(1, min(60, max(map(len, column))) - len(word[:20])) for column, word in zip(columns, words, strict=True)
    ]
    spare, scale = max(0, width - sum(least)), min(1, width / sum(least))
    return [room * scale + spare * more / sum(wanted) for room, more in zip(least, wanted, strict=True)]


def build(story: list[Any], title: str, footer: str, page: tuple[float, float] = letter) -> bytes:
    """A PDF of the paragraphs and tables in `story`, with a footer on each page.

    The same story gives the same bytes.
    """

    def foot(canvas: Any, document: Any) -> None:
        canvas.setFont("Helvetica", 7.5)
        canvas.drawString(MARGIN, 24, footer)
        canvas.drawRightString(page[0] - MARGIN, 24, str(document.page))

    # A frame pads its content by six points.
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), MARGIN - 6)
    out = io.BytesIO()
    SimpleDocTemplate(out, pagesize=page, title=title, invariant=True, **margins).build(story, foot, foot)
    return out.getvalue()
