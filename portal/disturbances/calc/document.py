"""A report laid out once, for the page, for Word and for PDF."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from portal.disturbances.calc.chronology import chronology, marked_text
from portal.disturbances.calc.content import ITEMS, Content
from portal.disturbances.calc.report_tables import ReportTable, chronology_table, energy_table, sheet_table
from portal.disturbances.calc.sections import ANNEXES, KINDS, NOTICE, ReportSection, sections_of
from portal.disturbances.calc.sheets import EVENTS, RELAYS
from portal.exact import mw
from portal.market import AREA_NAMES
from portal.text import Text

_REFERENCES = Text("References", "Referencias")
_FACTS = Text(
    "Disturbance: {title}\nDate: {began:%d/%m/%Y}\nTime: {began:%H:%M} (UTC-6)\nResponsible OS/OM: {area}",
    "Perturbación: {title}\nFecha: {began:%d/%m/%Y}\nHora: {began:%H:%M} (UTC-6)\nOS/OM responsable: {area}",
)
_NO_INFORMATION = Text("No information is available.", "No se dispone de información.")
_UNWRITTEN = Text("Still to be given.", "Pendiente.")
_KEY = Text(
    "Changes from the first notice are highlighted, and what was withdrawn is struck out.",
    "Los cambios respecto al parte de novedades están resaltados, y lo retirado está tachado.",
)
_DEMAND = Text("Total demand before the fault: {mw:,} MW", "Demanda total antes de la falla: {mw:,} MW")
_OBSERVATIONS = Text("EOR's observations", "Observaciones del EOR")


class Paragraph(NamedTuple):
    pieces: list[tuple[str, str]]
    """Each piece of text, with its mark: `added`, `removed`, `quiet` or nothing."""


class File(NamedTuple):
    id: int
    name: str
    caption: str
    is_picture: bool

    @property
    def label(self) -> str:
        return f"{self.caption}: {self.name}" if self.caption else self.name


Block = Paragraph | ReportTable | File


class Chapter(NamedTuple):
    title: str
    blocks: list[Block]


class Document(NamedTuple):
    """A report as chapters of paragraphs, tables and files, in one language and in no particular format."""

    title: str
    subtitle: str
    language: str
    chapters: list[Chapter]


def lay_out(
    content: Content,
    kind: str,
    subtitle: str,
    language: str,
    notice: Content | None = None,
    observations: Sequence[tuple[datetime, str]] = (),
) -> Document:
    """Arrange a report's content in annex B's sections, with EOR's observations last.

    `notice` is the first notice, against which a later report's chronology is marked.
    """

    def titled(number: str, title: Text) -> str:
        return f"{'' if kind == NOTICE else number} {title.in_language(language)}".strip()

    facts = _FACTS.format(title=content.title, began=content.began, area=AREA_NAMES[content.area])
    chapters = [Chapter(titled("B1", _REFERENCES), [_plain(facts.in_language(language))])]
    for section in sections_of(kind):
        blocks = [*_prose(section, content, notice, language), *_files(section, content, kind, language)]
        for sheet in section.sheets:
            blocks += _sheet(sheet, content, kind, notice, language)
        if RELAYS.name in section.sheets and content.unsupplied:
            blocks.append(energy_table(content, language))
        chapters.append(Chapter(titled(section.number, section.title), blocks))
    if observations:
        notes: list[Block] = [Paragraph([(f"{at:%d/%m/%Y}: ", "quiet"), (text, "")]) for at, text in observations]
        chapters.append(Chapter(_OBSERVATIONS.in_language(language), notes))
    return Document(KINDS[kind].in_language(language), subtitle, language, chapters)


def _plain(text: str, mark: str = "") -> Paragraph:
    return Paragraph([(text, mark)])


def _absence(item: str, content: Content, language: str, *, named: bool = True) -> Paragraph:
    state = (_NO_INFORMATION if item in content.no_information else _UNWRITTEN).in_language(language)
    return _plain(f"{ITEMS[item].in_language(language)}. {state}" if named else state, "quiet")


def _prose(section: ReportSection, content: Content, notice: Content | None, language: str) -> Iterator[Block]:
    text = content.sections.get(section.key, "")
    if not content.has(section.key):
        yield _absence(section.key, content, language, named=False)
    if notice and EVENTS.name in section.sheets:
        yield Paragraph(marked_text(text, notice.sections.get(section.key, "")))
        yield _plain(_KEY.in_language(language), "quiet")
    elif text:
        yield _plain(text)


def _files(section: ReportSection, content: Content, kind: str, language: str) -> Iterator[Block]:
    """A section's diagram and attachments.

    The first notice has no section for annexes, so its records go with the events.
    """
    if diagram := section.diagram:
        caption = ITEMS[diagram].in_language(language)
        yield from (File(file["id"], file["name"], caption, file["kind"] == "image") for file in content.files(diagram))
        if content.has(section.key) and not content.has(diagram):
            yield _absence(diagram, content, language)
    if section.key == ANNEXES or (kind == NOTICE and EVENTS.name in section.sheets):
        yield from (File(file["id"], file["name"], "", False) for file in content.files(""))


def _sheet(name: str, content: Content, kind: str, notice: Content | None, language: str) -> Iterator[Block]:
    if name == EVENTS.name:
        table = chronology_table(chronology(content, notice), content.began, language)
    else:
        table = sheet_table(name, content.rows(name), content.began, language)
    if table.rows:
        yield table
    if not content.rows(name) and (name in content.no_information or name in content.gaps(kind)):
        yield _absence(name, content, language)
    if name == RELAYS.name and content.total_demand_kw is not None:
        yield _plain(_DEMAND.format(mw=mw(content.total_demand_kw)).in_language(language))
