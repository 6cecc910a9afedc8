"""A grid of rows by 24 hours, to read or to type in. `web/hour_grid.html` draws one, with Tabulator.

The browser posts each cell back as the text that was typed, and only the server reads it as a number.
"""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms

from portal.market import PERIODS
from portal.problems import Problem, Refused, refuse_if_any
from portal.tables.cells import parse_cell
from portal.tables.faults import BadCell, shown
from portal.tables.numerals import Notation, parse_number
from portal.tables.schema import DECIMALS, Column, Kind
from portal.text import Text
from portal.web.language import say

MW = Column("mw", Kind.MW, Text("MW", "MW"), minimum=0)
PRICE = Column("price", Kind.PRICE, Text("USD/MWh", "USD/MWh"))

Typed = Mapping[str, Sequence[str]]
"""The text in each row's 24 cells, by the row's key."""

_EITHER = Text(
    "«{value}» could have decimals or a thousands separator.", "«{value}» puede tener decimales o separador de miles."
)
_SAY_WHICH = Text(
    "Write {whole} if it is a whole number, or {decimals}0 if those are decimals.",
    "Escriba {whole} si es un número entero, o {decimals}0 si son decimales.",
)
_BLANK = Text("The cell is empty.", "La celda está vacía.")
_FILL = Text("Write its figure, or 0 if it is zero.", "Escriba su cifra, o 0 si es cero.")
_GONE = Text(
    "Row «{key}» is no longer in this grid, so nothing was sent. Check the grid, and send it again.",
    "La fila «{key}» ya no está en esta cuadrícula, así que no se envió nada. Revísela y envíela de nuevo.",
)
_DAMAGED = Text("The grid did not arrive whole. Reload the page.", "La cuadrícula no llegó entera. Recargue la página.")


class CellMark(NamedTuple):
    """A cell's colour, and the words that say what it means. `tone` is good, warn, bad or info."""

    tone: str
    note: Any


@dataclass(frozen=True)
class HourRow:
    """One quantity through a day."""

    key: str
    label: Any
    values: Mapping[int, Any]
    """By period, in whole kW or cents. A period that is left out is blank, which is not zero."""
    column: Column = MW
    """The kind of figure, and the least and most that may be typed."""
    group: Any = ""
    """The heading above this row and its neighbours in the same group."""
    editable: bool = False
    complete: bool = False
    """No cell may be left blank."""
    compares: str = ""
    """The key of the row that this one is there to be compared with. It is drawn in grey."""
    differs: Any = ""
    """If given, the cells in which the two rows differ are marked, as the user types, with these words."""
    blank_is_zero: bool = False
    """For that comparison only."""
    marks: Mapping[int, CellMark] = field(default_factory=dict)
    links: Mapping[int, str] = field(default_factory=dict)
    """Where a click, or Enter, on a read-only cell leads."""


@dataclass
class HourGrid:
    """Some rows, and whatever the user has typed over them."""

    label: Any
    rows: Sequence[HourRow]
    typed: Typed = field(default_factory=dict)
    name: str = "cells"
    """The form's field that it is posted in."""
    faults: dict[tuple[str, int], Text] = field(default_factory=dict)
    """What is wrong in each cell, by key and period. `read` and `problem` fill it."""

    @property
    def editable(self) -> bool:
        return any(row.editable for row in self.rows)

    @property
    def warnings(self) -> list[CellMark]:
        """What the yellow and red cells mean, each meaning once."""
        marks = (mark for row in self.rows for mark in row.marks.values() if mark.tone in ("warn", "bad"))
        return list(dict.fromkeys(marks))

    def texts(self, row: HourRow) -> list[str]:
        if row.editable and row.key in self.typed:
            return list(self.typed[row.key])
        return [cell_text(row.column, row.values.get(period), self.editable) for period in PERIODS]

    def read(self) -> dict[str, dict[int, Any]]:
        """Each editable row's figures by period, without its blank cells. Raises `BadInput`, and marks the cells."""
        rows = {row.key: row for row in self.rows if row.editable}
        if lost := [key for key, cells in self.typed.items() if key not in rows and any(cells)]:
            raise Refused(_GONE.format(key=shown(lost[0])))
        figures: dict[str, dict[int, Any]] = {key: {} for key in rows}
        problems = []
        for key, row in rows.items():
            for period, text in enumerate(text.strip() for text in self.texts(row)):
                try:
                    if text:
                        figures[key][period] = cell_value(row.column, text)
                    elif row.complete:
                        raise BadCell(_BLANK, _FILL)
                except BadCell as bad:
                    found = bad.problem(text)
                    problems.append(self.problem(key, period, found.cause, found.remedy))
        refuse_if_any(problems)
        return figures

    def problem(self, key: str, period: int, cause: Text, remedy: Text) -> Problem:
        """Mark a cell as wrong, and return the problem that names it."""
        row = next(row for row in self.rows if row.key == key)
        self.faults[key, period] = Problem(cause, remedy).as_text()
        place = " · ".join(filter(None, (say(row.group), say(row.label), f"{period:02d}:00")))
        return Problem(cause, remedy, place)

    @property
    def posted(self) -> str:
        """What the form posts if nothing more is typed."""
        return json.dumps({row.key: self.texts(row) for row in self.rows if row.editable})

    @property
    def specification(self) -> list[dict[str, Any]]:
        return [self._drawn(row) for row in self.rows]

    def _drawn(self, row: HourRow) -> dict[str, Any]:
        faults = {p: CellMark("bad", self.faults[row.key, p]) for p in PERIODS if (row.key, p) in self.faults}
        return {
            "key": row.key,
            "label": say(row.label),
            "group": say(row.group),
            "editable": row.editable,
            "compares": row.compares,
            "differs": say(row.differs),
            "blankIsZero": row.blank_is_zero,
            "marks": {int(period): [mark.tone, say(mark.note)] for period, mark in {**row.marks, **faults}.items()},
            "links": {int(period): address for period, address in row.links.items()},
            "cells": self.texts(row),
        }


def cell_text(column: Column, value: Any, to_edit: bool = False) -> str:
    """A figure as a cell shows it. Where it can be typed over or copied, 1.234 is 1.2340, which reads only one way."""
    if value is None or isinstance(value, str):
        return value or ""
    number = Decimal(str(value)).scaleb(-DECIMALS.get(column.kind, 0))
    text = f"{number.normalize():f}" if column.kind in (Kind.MW, Kind.NUMBER) else f"{number:f}"
    return text + "0" * (to_edit and len(_readings(text)) > 1)


def cell_value(column: Column, text: str) -> Any:
    """A typed figure in memory units. Either decimal mark will do, but a figure that reads two ways is a `BadCell`."""
    readings = _readings(text)
    if len(readings) > 1:
        raise BadCell(_EITHER, _SAY_WHICH, whole=max(readings, key=abs), decimals=min(readings, key=abs))
    return parse_cell(column, text, Notation(next(iter(readings.values()), ".")))


def _readings(text: str) -> dict[Decimal, str]:
    """The numbers that a text could be, each with the decimal mark that makes it so."""
    found = {}
    for mark in ",.":
        with suppress(BadCell):
            found[parse_number(text, Notation(mark))] = mark
    return found


class HourGridField(forms.JSONField):
    """What a grid posts, as `Typed`. The grid's template draws the input itself."""

    widget = forms.HiddenInput

    def clean(self, value: Any) -> Typed:
        try:
            typed = self.to_python(value or None) or {}
        except (forms.ValidationError, RecursionError):
            typed = None
        if value and isinstance(typed, dict) and all(map(_is_a_day, typed.values())):
            return typed
        raise forms.ValidationError(say(_DAMAGED))


def _is_a_day(cells: Any) -> bool:
    return isinstance(cells, list) and len(cells) == len(PERIODS) and all(isinstance(cell, str) for cell in cells)
