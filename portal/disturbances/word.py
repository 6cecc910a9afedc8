"""A report as a Word document."""

import io
import re
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt
from reportlab.pdfbase.pdfmetrics import stringWidth

from portal import clock
from portal.disturbances.calc.chronology import ADDED, CHANGED, REMOVED
from portal.disturbances.calc.document import Document, File, Paragraph
from portal.disturbances.calc.report_tables import ReportTable
from portal.disturbances.pictures import Loader, fitted
from portal.text import Text

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INSIDE_A_TIME = re.compile(r"(?<=\d\d/\d{4}) (?=\d\d?:\d\d)|(?<=\d:\d\d) (?=UTC|h\b|[ap]\.? ?m\b)")
_FIGURE = re.compile(r"[\d/:.,;\N{NO-BREAK SPACE}-]{1,25}")
_PAGE, _OF = Text("Page ", "Página "), Text(" of ", " de ")
_CELL_FONT, _CELL_POINTS, _CELL_MARGIN = "Arial", 8, 3
"""Arial has Helvetica's widths, so the columns can be measured here. The margin is in points, on each side."""


def to_docx(document: Document, load: Loader) -> bytes:
    word = docx.Document()
    word.core_properties.title, word.core_properties.author = document.title, "Istmo"
    word.core_properties.comments, word.core_properties.created = "", clock.now()
    for spelling in word.styles.element.iter(qn("w:lang")):
        spelling.set(qn("w:val"), "en-GB" if document.language == "en" else "es-419")
    page = word.sections[0]
    page.left_margin = page.right_margin = Cm(2)
    word.styles["Footer"].font.size = Pt(8)
    _write(page.footer.paragraphs[0], document.subtitle, "quiet")
    _number_pages(page.footer.add_paragraph(style="Footer"), document.language)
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


def _number_pages(paragraph: Any, language: str) -> None:
    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for words, code in ((_PAGE, "PAGE"), (_OF, "NUMPAGES")):
        paragraph.add_run(words.in_language(language))
        field = OxmlElement("w:fldSimple", {qn("w:instr"): code})
        field.append(paragraph.add_run("1")._r)
        paragraph._p.append(field)


def _unbroken(text: str) -> str:
    """The text with each time tied to its date, so that no line ends between them."""
    return _INSIDE_A_TIME.sub("\N{NO-BREAK SPACE}", _NOT_XML.sub(" ", text))


def _write(paragraph: Any, text: str, mark: str = "") -> Any:
    run = paragraph.add_run(_unbroken(text))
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
    page = word.sections[0]
    _lay_out(table, _widths(shown, (page.page_width - page.left_margin - page.right_margin) / Pt(1)))
    for k, (texts, mark) in enumerate(shown.lines):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        for cell, (text, numeric) in zip(row.cells, texts, strict=True):
            paragraph = cell.paragraphs[0]
            font = _write(paragraph, text, mark if k else "total").font
            font.name, font.size = _CELL_FONT, Pt(_CELL_POINTS)
            if numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    # The headings repeat on each page.
    properties = table.rows[0]._tr.get_or_add_trPr()
    properties.append(properties.makeelement(qn("w:tblHeader")))
    word.add_paragraph()


def _lay_out(table: Any, widths: list[float]) -> None:
    table.autofit = False
    for column, points in zip(table.columns, widths, strict=True):
        column.width = Pt(points)
    margins = OxmlElement("w:tblCellMar")
    for edge in ("w:left", "w:right"):
        margins.append(OxmlElement(edge, {qn("w:w"): str(20 * _CELL_MARGIN), qn("w:type"): "dxa"}))
    table._tbl.tblPr.insert_element_before(margins, "w:tblLook")


def _widths(shown: ReportTable, room: float) -> list[float]:
    """Each column's width in points. Times and numbers always fit on one line, and words do if there is room."""

    def widest(texts: Any) -> float:
        points = max((stringWidth(text, "Helvetica-Bold", _CELL_POINTS) for text in texts), default=0)
        return points + 2 * _CELL_MARGIN + 1

    columns = [list(map(_unbroken, texts)) for texts in zip(shown.headings, *shown.rows, strict=True)]
    words = [[word for text in texts for word in text.split(" ")] for texts in columns]
    # The room is given out in three rounds, each in proportion to what the columns still lack.
    figures = [max(widest(filter(_FIGURE.fullmatch, own)), widest(["0000"])) for own in words]
    widths = [0.0] * len(columns)
    for wanted in (figures, [min(widest(own), room / 5) for own in words], [min(widest(own), room) for own in columns]):
        lacking = [max(0.0, want - width) for want, width in zip(wanted, widths, strict=True)]
        share = min(1.0, (room - sum(widths)) / (sum(lacking) or 1))
        widths = [width + share * more for width, more in zip(widths, lacking, strict=True)]
    return [width * room / sum(widths) for width in widths]
