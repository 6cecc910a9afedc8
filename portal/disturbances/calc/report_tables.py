"""The sheets and the ENS as tables of text, in one language."""

from datetime import datetime
from typing import Any, NamedTuple

from portal.disturbances.calc import energy, times
from portal.disturbances.calc.chronology import ADDED, CHANGED, REMOVED, ChronologyRow
from portal.disturbances.calc.content import Content
from portal.disturbances.calc.sheets import CAUSES, CUTS, EVENTS, RELAYS, SHEETS, TIMES, Row
from portal.exact import mw, rounded
from portal.tables.day import AREA
from portal.tables.schema import Column, Kind
from portal.text import Text

MARKS = {
    ADDED: Text("New", "Nuevo"),
    CHANGED: Text("Changed", "Modificado"),
    REMOVED: Text("Withdrawn", "Retirado"),
}
_SINCE = Text("Since the first notice", "Respecto al parte")
_WAS = Text("was", "antes")
_YES_NO = {True: Text("Yes", "Sí"), False: Text("No", "No")}
_TOTAL = Text("Total", "Total")
_SHARE = Column("percent", Kind.NUMBER, Text("% of demand", "% de la demanda"))
_BY_SUBSTATION = Text("ENS by substation", "ENS por subestación")
_BY_RELAYS = Text("By under-frequency (MWh)", "Por baja frecuencia (MWh)")


class ReportTable(NamedTuple):
    """A table of a report, with every cell already written as text."""

    title: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    marks: tuple[str, ...] = ()
    """For each row, if any is marked: one of `MARKS`, `total` or nothing."""

    @property
    def lines(self) -> list[tuple[list[tuple[str, bool]], str]]:
        """For a template: each row's cells with whether they are numbers, and its mark. The headings come first."""
        marked = zip([self.headings, *self.rows], ["", *(self.marks or [""] * len(self.rows))], strict=True)
        return [(list(zip(row, self.numeric, strict=True)), mark) for row, mark in marked]


def cell(column: Column, value: Any, began: datetime, language: str) -> str:
    if value is None or value == "":
        return ""
    if column.name in TIMES:
        text = times.shown(value if isinstance(value, datetime) else times.moment_of(value, began), began)
        return text if column.name == "time" else text.removesuffix(".000")
    if column.kind is Kind.MW or column.name == "ens_mwh":
        return f"{mw(value):,}"
    if column.kind is Kind.YES_NO or column.name == "cause":
        return (CAUSES[value] if column.name == "cause" else _YES_NO[bool(value)]).in_language(language)
    return f"{value:,g}" if column.kind is Kind.NUMBER else str(value)


def sheet_table(name: str, rows: list[Row], began: datetime, language: str) -> ReportTable:
    """One sheet as a table, with its computed columns: a cut's ENS, or a stage's share of its substation's demand."""
    columns = [AREA, *SHEETS[name].columns]
    if name == CUTS.name:
        rows = [row | {"ens_mwh": rounded(energy.of_cut(row))} for row in rows]
    if name == RELAYS.name:
        columns.insert(columns.index(RELAYS["cut_mw"]) + 1, _SHARE)
        rows = [
            row | {"percent": round(100 * row["cut_kw"] / row["demand_kw"], 1) if row["demand_kw"] else None}
            for row in rows
        ]
    return ReportTable(
        SHEETS[name].title.in_language(language),
        [column.label.in_language(language) for column in columns],
        [column.kind in (Kind.MW, Kind.NUMBER, Kind.INTEGER) for column in columns],
        [[cell(column, row[column.field], began, language) for column in columns] for row in rows],
    )


def earlier_values(entry: ChronologyRow, began: datetime, language: str) -> str:
    """What the first notice said of a changed event."""
    was = _WAS.in_language(language)
    return "; ".join(
        f"{EVENTS[name].label.in_language(language)}, {was}: {cell(EVENTS[name], value, began, language) or '—'}"
        for name, value in (entry.before or {}).items()
    )


def chronology_table(entries: list[ChronologyRow], began: datetime, language: str) -> ReportTable:
    """The events as a table. If any differs from the first notice, a last column says how."""
    table = sheet_table(EVENTS.name, [entry.row for entry in entries], began, language)
    if not any(entry.mark for entry in entries):
        return table
    notes = [e.mark and (earlier_values(e, began, language) or MARKS[e.mark].in_language(language)) for e in entries]
    rows = [[*row, note] for row, note in zip(table.rows, notes, strict=True)]
    headings = [*table.headings, _SINCE.in_language(language)]
    return ReportTable(table.title, headings, [*table.numeric, False], rows, tuple(entry.mark for entry in entries))


def energy_table(content: Content, language: str) -> ReportTable:
    found = content.unsupplied
    total: tuple[Any, ...] = (
        "",
        _TOTAL.in_language(language),
        *(sum(figures) for figures in zip(*(row[2:] for row in found), strict=True)),
    )
    labels = (AREA.label, *(CUTS[name].label for name in ("substation", "cut_mw", "ens_mwh")), _BY_RELAYS)
    return ReportTable(
        _BY_SUBSTATION.in_language(language),
        [label.in_language(language) for label in labels],
        [False, False, True, True, True],
        [[area, name, *(f"{mw(value):,}" for value in figures)] for area, name, *figures in (*found, total)],
        (*("" for _ in found), "total"),
    )
