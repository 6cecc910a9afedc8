"""A statement as a PDF."""

import io
from dataclasses import replace
from typing import Any
from xml.sax.saxutils import escape

from django.conf import settings
from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import landscape, letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak, Paragraph, SimpleDocTemplate, Table

from portal.market import MARKET_TIME
from portal.text import Text
from portal.web import display
from portal.web.charts import ACCENT, INK
from portal.web.language import say
from settlement.statements import layouts
from settlement.statements.annexes import line_table
from settlement.statements.parts import Part
from settlement.statements.sections import Section, net_cents, sections

HEADING = Text("Document of Regional Economic Transactions", "Documento de Transacciones Económicas Regionales")
SIGNS = Text(
    "Amounts are in USD. A charge is positive and a credit negative.",
    "Montos en USD. Un cargo es positivo y un abono, negativo.",
)
_ISSUED = Text(
    "Issued on {at:%Y-%m-%d at %H:%M} (UTC-6) by {issuer}.",
    "Emitido el {at:%d/%m/%Y a las %H:%M} (UTC-6) por {issuer}.",
)
_PAYS, _RECEIVES = (
    Text("Net amount to pay", "Monto neto por pagar"),
    Text("Net amount to receive", "Monto neto por cobrar"),
)
_INVENTED = Text("Demonstration: invented data", "Demostración: datos inventados")

_PAGE, _MARGIN = landscape(letter), 40
_WIDTH = _PAGE[0] - 2 * _MARGIN - 12
_RULE, _SHADE = colors.HexColor("#d5dcde"), colors.HexColor("#f2f5f5")
_BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=9, leading=12, textColor=INK, spaceAfter=4)
_TITLE = ParagraphStyle("title", _BODY, fontName="Helvetica-Bold", fontSize=19, leading=24, textColor=ACCENT)
_SUBTITLE = ParagraphStyle("subtitle", _BODY, fontName="Helvetica-Bold", fontSize=12, leading=15, spaceBefore=12)
_CELL = ParagraphStyle("cell", _BODY, fontSize=8, leading=10)
_HEAD = ParagraphStyle("head", _CELL, fontName="Helvetica-Bold", textColor=colors.white)
_NUMERIC_HEAD = ParagraphStyle("numeric head", _HEAD, alignment=TA_RIGHT)
_BRIEF_LINES = replace(
    layouts.LINES,
    columns=tuple(layouts.LINES[name] for name in ("date", "line", "concept", "reference", "origin", "amount_usd")),
)


def net_label(cents: int) -> Text:
    return _RECEIVES if cents < 0 else _PAYS


def to_pdf(part: Part) -> bytes:
    """An agent's also lists its lines."""
    statement, net = part.statement, net_cents(part)
    issued = _ISSUED.format(
        at=statement.issued_at.astimezone(MARKET_TIME), issuer=statement.issued_by.organisation.name
    )
    story: list[Any] = [
        _paragraph(say(HEADING)),
        _paragraph(f"{say(part.title)} · {say(part.name)}", _TITLE),
        _paragraph(f"{say(issued)} {say(SIGNS)}"),
    ]
    if not part.is_regional:
        story.append(_paragraph(f"{say(net_label(net))}: {display.usd(abs(net))} USD", _SUBTITLE))
    for section in (*sections(part), *([Section(_BRIEF_LINES, line_table(part))] if part.agent else ())):
        story += [CondPageBreak(110), _paragraph(say(section.schema.title), _SUBTITLE)]
        story += [*([_paragraph(say(section.note))] if section.note else ()), _table(section)]

    def footer(canvas: Any, document: Any) -> None:
        canvas.setFont("Helvetica", 7.5)
        notes = [say(part.title), part.agent or say(part.name), "Istmo", *([say(_INVENTED)] if settings.DEMO else ())]
        canvas.drawString(_MARGIN + 6, 22, " · ".join(notes))
        canvas.drawRightString(_PAGE[0] - _MARGIN - 6, 22, str(document.page))

    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    document = SimpleDocTemplate(out := io.BytesIO(), pagesize=_PAGE, title=say(part.title), invariant=True, **margins)
    document.build(story, onFirstPage=footer, onLaterPages=footer)
    return out.getvalue()


def _printable(text: str) -> str:
    """The standard PDF fonts have no minus sign."""
    return text.replace("−", "-")


def _paragraph(text: str, style: ParagraphStyle = _BODY) -> Paragraph:
    return Paragraph(escape(_printable(text)), style)


def _table(section: Section) -> Table:
    labels, numeric = zip(*section.headings(), strict=True)
    body, footer = section.texts(), section.footer()
    longest = [min(60, max(12, *(len(row[k]) for row in (*body, footer or labels)))) for k in range(len(labels))]
    rows: list[list[Any]] = [[_paragraph(label, _NUMERIC_HEAD if n else _HEAD) for label, n in section.headings()]]
    rows += [
        [_printable(text) if n else _paragraph(text, _CELL) for text, n in zip(row, numeric, strict=True)]
        for row in body
    ]
    style: list[tuple[Any, ...]] = [
        ("FONT", (0, 0), (-1, -1), "Helvetica", 8, 10),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("BACKGROUND", (0, 0), (-1, 0), ACCENT),
        ("LINEBELOW", (0, 1), (-1, -1), 0.4, _RULE),
        *(("ALIGN", (k, 0), (k, -1), "RIGHT") for k, is_number in enumerate(numeric) if is_number),
    ]
    if footer:
        rows.append([_printable(text) for text in footer])
        last = len(rows) - 1
        style += [
            ("FONT", (0, last), (-1, last), "Helvetica-Bold", 8, 10),
            ("BACKGROUND", (0, last), (-1, last), _SHADE),
        ]
    return Table(rows, [_WIDTH * size / sum(longest) for size in longest], style=style, repeatRows=1)
