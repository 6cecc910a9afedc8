"""The grid of an area's transfer limits, each beside the day before's and the neighbour's."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import pandas as pd

from portal.market import AREA_NAMES, BORDERS
from portal.operator_grids.calc.figures import Figures, limits_table, of_limits
from portal.operator_grids.sheet import YESTERDAY, OperatorSheet, key_of
from portal.problems import Refused, refuse_if_any
from portal.submissions.checks import limits_of
from portal.submissions.models import SubmissionKind
from portal.tables.day import LIMITS, NONE
from portal.tables.directions import DIRECTIONS, MAX, MIN, Responsibility, direction_name, responsibility
from portal.text import Text
from portal.web.hour_grid import CellMark, HourGrid, HourRow, cell_text

_LABELS = {MAX: Text("Maximum (MW)", "Máximo (MW)"), MIN: Text("Minimum (MW)", "Mínimo (MW)")}
_BORDER = Text("{code} · {source} → {sink}", "{code} · {source} → {sink}")
_TOTAL = Text("{code} · total {way}", "{code} · {way} total")
_SILENT = Text("{area}: not filed", "{area}: sin presentar")
_DIFFERS = Text(
    "The two sides of the border differ. The tighter figure holds.",
    "Los dos lados de la frontera difieren. Rige la cifra más estricta.",
)
_OVERRULED = CellMark("warn", Text("EOR's figure replaces yours.", "La cifra del EOR sustituye a la suya."))
_BLAMED = Text("Responsible: {area}. Cause: {cause}", "Responsable: {area}. Causa: {cause}")
_HALF = Text("The hour has a figure in only one direction.", "La hora solo tiene cifra en un sentido.")
_BOTH = Text("Write both, or leave both blank for no limit.", "Escriba ambas, o deje ambas vacías si no hay límite.")
_COMPLETED = Text(
    "Nothing was sent yet: a limit needs both directions, so the neighbour's figure is now in the one that you left "
    "blank. Check it, and send again.",
    "Aún no se envió nada: un límite necesita ambos sentidos, así que se puso la cifra del vecino en el que usted dejó "
    "vacío. Revísela y envíe de nuevo.",
)
_NO_CHANGE = Text(
    "You gave a cause or a responsible area, but changed no figure. Change one, or apply them to every hour.",
    "Indicó una causa o un área responsable, pero no cambió ninguna cifra. Cambie alguna, o aplíquelas a todas las "
    "horas.",
)


class LimitsSheet(OperatorSheet):
    kind, schema = SubmissionKind.LIMITS, LIMITS

    def figures(self, table: pd.DataFrame) -> Figures:
        return of_limits(table)

    @cached_property
    def blame(self) -> dict[tuple[str, str, int], Responsibility]:
        rows = self.starting_table.to_dict("records")
        return {(way, row["constraint"], row["period"]): responsibility(row, way) for row in rows for way in DIRECTIONS}

    def rows(self, added: Collection[str]) -> list[HourRow]:
        return [row for name in limits_of(self.user.area) for way in DIRECTIONS for row in self._rows_of(way, name)]

    def _rows_of(self, way: str, name: str) -> list[HourRow]:
        key, group, column = key_of(way, name), _heading(way, name), LIMITS[f"{way}_mw"]

        def beside(suffix: str, label: Any, hours: dict[int, Any], **more: Any) -> HourRow:
            return HourRow(f"{key}:{suffix}", label, hours, column, group, compares=key, **more)

        own = self.start.get((way, name), {})
        marks = {
            period: CellMark("info", _BLAMED.format(area=AREA_NAMES.get(said.area, "—"), cause=said.cause or "—"))
            for period in own
            if any(said := self.blame[way, name, period])
        }
        rows = [
            HourRow(key, _LABELS[way], own, column, group, editable=True, marks=marks),
            beside("yesterday", YESTERDAY, self.yesterday.get((way, name), {})),
        ]
        for area in set(BORDERS.get(name, ())) - {self.user.area}:
            theirs = self.neighbours.get(area, {}).get((way, name), {})
            label = AREA_NAMES[area] if theirs else _SILENT.format(area=AREA_NAMES[area])
            rows.append(beside("neighbour", label, theirs, differs=_DIFFERS if own and theirs else ""))
        if imposed := self.from_eor.get((way, name)):
            rows.append(beside("eor", "EOR", imposed, marks=dict.fromkeys(imposed, _OVERRULED)))
        return rows

    def table(self, figures: Figures, grid: HourGrid, **answers: Any) -> pd.DataFrame:
        """The hours that were not changed keep their responsible area and cause, unless `every_hour` is chosen."""
        self._require_both_directions(figures, grid)
        responsible, cause = answers["responsible"], answers["cause"]
        changed = [
            (*row, period)
            for row, hours in figures.items()
            for period, kw in hours.items()
            if answers["every_hour"] or kw != self._before(row, period)
        ]
        if (responsible or cause) and not changed:
            raise Refused(_NO_CHANGE)
        blame = dict(self.blame)
        for cell in changed:
            said = blame.get(cell, Responsibility())
            if responsible:
                said = Responsibility() if responsible == NONE else said._replace(area=self.user.area)
            blame[cell] = said._replace(cause=cause or said.cause)
        return limits_table(figures, blame)

    def _before(self, row: tuple[str, str], period: int) -> int | None:
        """The operator's own figure or, if it had none, the neighbour's: to repeat that one restricts nothing."""
        stated = (source.get(row, {}).get(period) for source in (self.start, *self.neighbours.values()))
        return next((kw for kw in stated if kw is not None), None)

    def _require_both_directions(self, figures: Figures, grid: HourGrid) -> None:
        """A file states both or neither. Where the neighbour has the one that is missing, it is offered, not sent."""
        missing = [
            (way, name, period)
            for (way, name), hours in figures.items()
            for period in figures[MIN if way == MAX else MAX, name]
            if period not in hours
        ]
        theirs = {row.compares: row for row in self.rows(()) if row.key.endswith(":neighbour")}
        cells = [(key_of(way, name), period) for way, name, period in missing]
        if cells and all(key in theirs and period in theirs[key].values for key, period in cells):
            typed = {row.key: grid.texts(row) for row in grid.rows if row.editable}
            for key, period in cells:
                typed[key][period] = cell_text(theirs[key].column, theirs[key].values[period], to_edit=True)
            grid.typed = typed
            raise Refused(_COMPLETED)
        refuse_if_any(grid.problem(key, period, _HALF, _BOTH) for key, period in cells)


def _heading(way: str, name: str) -> Text:
    if name not in BORDERS:
        return _TOTAL.format(code=name, way=direction_name(name, way))
    source, sink = BORDERS[name][:: 1 if way == MAX else -1]
    return _BORDER.format(code=name, source=AREA_NAMES[source], sink=AREA_NAMES[sink])
