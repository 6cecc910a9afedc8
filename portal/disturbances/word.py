"""A report as a Word document."""

import io
import re
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml.ns import qn
from docx.shared import Cm, Pt

from portal import clock
from portal.disturbances.calc.chronology import ADDED, CHANGED, REMOVED
from portal.disturbances.calc.document import Document, File, Paragraph
from portal.disturbances.calc.report_tables import ReportTable
from portal.disturbances.pictures import Loader, fitted

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_docx(document: Document, load: Loader) -> bytes:
    word = docx.Document()
    word.core_properties.title, word.core_properties.author = document.title, "Istmo"
    word.core_properties.comments, word.core_properties.created = "", clock.now()
    for spelling in word.styles.element.iter(qn("w:lang")):
        spelling.set(qn("w:val"), "en-GB" if document.language == "en" else "es-419")
    page = word.sections[0]
    page.left_margin = page.right_margin = Cm(2)
    _write(page.footer.paragraphs[0], document.subtitle, "quiet")
    word.add_heading(document.title, 0)
    _write(word.add_paragraph(), document.subtitle, "quiet")
    for chapter in document.chapters:
        word.add_heading(chapter.title, 1)
        for block in chapter.blocks:
            if isinstance(block, Paragraph):
                paragraph = word.add_paragraph()
                for text, mark in block.pieces:
                    _write(paragraph, text, mark)
            elif isinstance(block, File):
                _file(word, block, load)
            else:
                _table(word, block)
    out = io.BytesIO()
    word.save(out)
    return out.getvalue()


def _write(paragraph: Any, text: str, mark: str = "") -> Any:
    run = paragraph.add_run(_NOT_XML.sub(" ", text))
    if mark:
        run.italic, run.bold, run.font.strike = mark == "quiet", mark == "total", mark == REMOVED
        run.font.highlight_color = WD_COLOR_INDEX.YELLOW if mark in (ADDED, CHANGED) else None
    return run


def _file(word: Any, file: File, load: Loader) -> None:
    if file.is_picture and (picture := fitted(load(file.id), 490, 400)):
        word.add_picture(picture.png, width=Pt(picture.width))
    _write(word.add_paragraph(), file.label, "quiet")


def _table(word: Any, shown: ReportTable) -> None:
    word.add_heading(shown.title, 2)
    table = word.add_table(0, len(shown.headings), "Table Grid")
    for k, (texts, mark) in enumerate(shown.lines):
        for cell, (text, numeric) in zip(table.add_row().cells, texts, strict=True):
            paragraph = cell.paragraphs[0]
            _write(paragraph, text, mark if k else "total").font.size = Pt(8)
            if numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    # The headings repeat on each page.
    properties = table.rows[0]._tr.get_or_add_trPr()
    properties.append(properties.makeelement(qn("w:tblHeader")))
    word.add_paragraph()
