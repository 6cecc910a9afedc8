"""The monthly market report as a PDF: each panel's finding and chart, and then the tables behind them."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.formats import date_format
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak, KeepTogether, Spacer, Table

from portal import pdf
from portal.web import display
from portal.web.language import say
from portal.web.schemas import records
from portal.web.sentences import sentence
from reports.dashboards.board import Board, Lead, Panel
from reports.dashboards.boards import report
from reports.dashboards.printed_charts import printed
from reports.widgets.listings import Listing

_SMALL = ParagraphStyle("small", pdf.BODY, fontSize=8, leading=10.5, textColor="#55666e", spaceAfter=3)
_LARGE = ParagraphStyle("large", pdf.BODY, fontName="Helvetica-Bold", fontSize=15, leading=19, spaceAfter=0)
_CAVEAT = ParagraphStyle("caveat", _SMALL, textColor="#7a4e00", backColor="#fdf1d7", borderPadding=4, spaceBefore=7)


def report_pdf(month: date, board: Board, caveats: Sequence[str], *, is_demo: bool) -> bytes:
    title = f"{say(report.TITLE)}: {date_format(month, 'YEAR_MONTH_FORMAT')}"
    invented = sentence(
        "Demonstration: every amount here is invented.", "Demostración: todos los montos son inventados."
    )
    story: list[Any] = [pdf.paragraph(title, pdf.TITLE), pdf.paragraph(say(report.DASHBOARD.signs), _SMALL)]
    if warnings := [*[invented] * is_demo, *caveats]:
        story.append(pdf.paragraph(" ".join(warnings), _CAVEAT))
    story += [KeepTogether(_section(panel)) for panel in board.panels]
    story += [Spacer(0, 24), CondPageBreak(200), pdf.paragraph(sentence("The tables", "Las tablas"), pdf.TITLE)]
    for table in (panel.table for panel in board.panels if panel.is_drawn):
        story += [CondPageBreak(90), pdf.paragraph(say(table.title), pdf.HEADING), _table(table)]
    independent = sentence("Istmo is independent of EOR and CRIE.", "Istmo es independiente del EOR y de la CRIE.")
    return pdf.build(story, title, " ".join([f"{title}.", independent, *[invented] * is_demo]))


def _section(panel: Panel) -> list[Any]:
    parts: list[Any] = [pdf.paragraph(say(panel.table.title), pdf.HEADING)]
    if panel.leads:
        style = [("LEFTPADDING", (0, 0), (-1, -1), 0), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        widths = [pdf.width_of() / len(panel.leads)] * len(panel.leads)
        parts.append(Table([[_lead(lead) for lead in panel.leads]], widths, style=style))
    parts.append(pdf.paragraph(_printable(panel.finding)))
    if panel.note:
        parts.append(pdf.paragraph(say(panel.note), _SMALL))
    return [*parts, Spacer(0, 3), printed(panel, pdf.width_of())] if panel.is_drawn else parts


def _lead(lead: Lead) -> list[Any]:
    label = say(lead.label) + sentence(" (indicative)", " (indicativo)") * lead.indicative
    amount = pdf.paragraph(f"{display.usd(lead.cents)} USD", _LARGE)
    return [amount, pdf.paragraph(f"{label} · {_printable(lead.change)}", _SMALL)]


def _printable(words: str) -> str:
    return words.replace("\N{NO-BREAK SPACE}", " ")


def _table(table: Listing) -> Table:
    """A table as the page has it. That of the prices gets a column for each country, so as to fit one page."""
    if table.name == "prices":
        areas = list(dict.fromkeys(table.frame["area"]))
        wide = table.frame.pivot(index="date", columns="area", values="price_cents")[areas].astype("Int64")
        days = [[f"{day:%d/%m/%Y}", *map(display.usd, prices)] for day, *prices in wide.itertuples()]
        headings = [say(table.columns[0].label), *(f"{display.area(area)} (USD/MWh)" for area in areas)]
        return pdf.table(headings, days, [False, *[True] * len(areas)])
    rows = [[table.text(column, row) for column in table.columns] for row in records(table.frame)]
    wrappers = ["{}"] * len(rows)
    if table.totalled:
        rows.append(["Total", *(total for total, _ in table.totals())])
        wrappers.append("<b>{}</b>")
    labels, classes = zip(*table.headings(), strict=True)
    return pdf.table(labels, rows, [names.startswith("num") for names in classes], wrappers)
