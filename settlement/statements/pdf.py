"""A statement as a PDF."""

from dataclasses import replace
from typing import Any

from django.conf import settings
from reportlab.lib.pagesizes import landscape, letter
from reportlab.platypus import CondPageBreak, KeepTogether

from portal import pdf
from portal.market import MARKET_TIME
from portal.text import Text
from portal.web import display
from portal.web.language import say
from settlement.statements import layouts
from settlement.statements.annexes import line_table
from settlement.statements.parts import Part
from settlement.statements.sections import StatementTable, net_cents, sections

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
INVENTED = Text("Demonstration: invented data", "Demostración: datos inventados")

_PAGE = landscape(letter)
_SHORT = 12
"""A table with no more rows than this stays on one page."""
_BRIEF_LINES = replace(
    layouts.LINES,
    columns=tuple(layouts.LINES[name] for name in ("date", "line", "concept", "reference", "origin", "amount_usd")),
)


def net_label(cents: int) -> Text:
    return _RECEIVES if cents < 0 else _PAYS


def to_pdf(part: Part) -> bytes:
    """The tables of a part of a statement, as a PDF. An agent's also lists its lines."""
    statement, net = part.statement, net_cents(part)
    issued = _ISSUED.format(
        at=statement.issued_at.astimezone(MARKET_TIME), issuer=statement.issued_by.organisation.name
    )
    story: list[Any] = [
        pdf.paragraph(say(HEADING)),
        pdf.paragraph(f"{say(part.title)} · {say(part.name)}", pdf.TITLE),
        pdf.paragraph(f"{say(issued)} {say(SIGNS)}"),
    ]
    if not part.is_regional:
        story.append(pdf.paragraph(f"{say(net_label(net))}: {display.usd(abs(net))} USD", pdf.HEADING))
    for section in (*sections(part), *([StatementTable(_BRIEF_LINES, line_table(part))] if part.agent else ())):
        pieces = _pieces(section)
        story += [KeepTogether(pieces)] if len(section.frame) <= _SHORT else [CondPageBreak(110), *pieces]
    notes = [say(part.title), part.agent or say(part.name), "Istmo", *([say(INVENTED)] if settings.DEMO else ())]
    return pdf.build(story, say(part.title), " · ".join(notes), _PAGE)


def _pieces(section: StatementTable) -> list[Any]:
    labels, numeric = zip(*section.headings(), strict=True)
    body, footers = section.texts(), [section.footer()] if section.footing else []
    wrappers = ["{}"] * len(body) + ["<b>{}</b>"] * len(footers)
    return [
        pdf.paragraph(say(section.schema.title), pdf.HEADING),
        *([pdf.paragraph(say(section.note))] if section.note else ()),
        pdf.table(labels, body + footers, numeric, wrappers, pdf.width_of(_PAGE)),
    ]
