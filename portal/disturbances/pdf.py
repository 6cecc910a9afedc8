"""A report as a PDF."""

from typing import Any

from reportlab.platypus import CondPageBreak, Image, Paragraph

from portal import pdf
from portal.disturbances.calc import document as blocks
from portal.disturbances.calc.chronology import ADDED, CHANGED, REMOVED
from portal.disturbances.pictures import Loader, fitted

_STYLES = {
    "": "{}",
    "quiet": '<font color="#5a6a71"><i>{}</i></font>',
    "total": "<b>{}</b>",
    REMOVED: "<strike>{}</strike>",
    **dict.fromkeys((ADDED, CHANGED), '<font backColor="#fff0b3">{}</font>'),
}


def to_pdf(document: blocks.Document, load: Loader) -> bytes:
    story = [pdf.paragraph(document.title, pdf.TITLE), _marked([(document.subtitle, "quiet")])]
    for chapter in document.chapters:
        story += [CondPageBreak(70), pdf.paragraph(chapter.title, pdf.HEADING)]
        for block in chapter.blocks:
            story += _flowables(block, load)
    return pdf.build(story, document.title, document.subtitle)


def _marked(pieces: list[tuple[str, str]]) -> Any:
    return Paragraph("".join(_STYLES[mark].format(pdf.markup(text)) for text, mark in pieces), pdf.BODY)


def _flowables(block: blocks.Block, load: Loader) -> list[Any]:
    if isinstance(block, blocks.Paragraph):
        return [_marked(block.pieces)]
    if isinstance(block, blocks.File):
        picture = fitted(load(block.id), pdf.width_of(), 400) if block.is_picture else None
        return [*([Image(*picture)] if picture else ()), _marked([(block.label, "quiet")])]
    table = pdf.table(block.headings, block.rows, block.numeric, [_STYLES[mark] for mark in block.marks])
    return [CondPageBreak(70), _marked([(block.title, "total")]), table]
