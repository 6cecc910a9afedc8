"""The grid of an area's lines that are out or derated, beside what others have said of the same lines."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from portal.days.signals import building_case
from portal.market import AREA_NAMES, PERIODS
from portal.operator_grids.calc import figures as calc
from portal.operator_grids.calc.figures import FORWARD, OUT, OUTAGE_TERMS, REVERSE, Figures, LineEnds
from portal.operator_grids.sheet import YESTERDAY, OperatorSheet, key_of, parts_of
from portal.problems import refuse_if_any
from portal.registry.models import Line
from portal.submissions.calc.assembly import joined
from portal.submissions.models import SubmissionKind
from portal.tables.case import DayCase
from portal.tables.day import OUTAGES
from portal.text import Text
from portal.web.hour_grid import MW, HourGrid, HourRow, cell_text

_CROSS = "X"
_IS_OUT = Text("Out of service (X)", "Fuera de servicio (X)")
_LIMIT = Text("MW {source} → {sink}", "MW {source} → {sink}")
_MAINTENANCE = Text("Approved maintenance", "Mantenimiento aprobado")
_BOTH = Text("The line is out of service in this hour.", "La línea está fuera de servicio en esta hora.")
_CHOOSE = Text("Delete this limit, or the X above it.", "Borre este límite, o la X de arriba.")


class OutagesSheet(OperatorSheet):
    kind, schema, repeats = SubmissionKind.OUTAGES, OUTAGES, False

    @cached_property
    def registered(self) -> set[LineEnds]:
        return set(Line.objects.on(self.day).values_list("from_node", "to_node", "circuit"))

    @cached_property
    def lines(self) -> dict[str, LineEnds]:
        """By name, the lines with an end in the area, and any other that the grid starts with."""
        own = [ends for ends in self.registered if self.user.area in self._areas(ends)]
        stated = self.starting_table[["from_node", "to_node", "circuit"]].itertuples(index=False, name=None)
        found = [*own, *(calc.as_registered(ends, self.registered) for ends in stated)]
        return {calc.line_name(ends): ends for ends in sorted(found)}

    @cached_property
    def maintenance(self) -> Figures:
        added: list[Any] = [answer or {} for _, answer in building_case.send(DayCase, day=self.day)]
        return self.figures(joined(OUTAGES, [more[OUTAGES.name] for more in added if OUTAGES.name in more]))

    def figures(self, table: pd.DataFrame) -> Figures:
        return calc.of_outages(table, self.registered)

    def addable(self) -> Mapping[str, str]:
        return {key_of(OUT, name): self._heading(name) for name in self.lines}

    def rows(self, added: Collection[str]) -> list[HourRow]:
        sources = (self.start, self.yesterday, self.maintenance, self.from_eor, *self.neighbours.values())
        wanted = {name for source in (*sources, map(parts_of, added)) for _, name in source}
        return [row for name in self.lines if name in wanted for row in self._rows_of(name)]

    def _rows_of(self, name: str) -> list[HourRow]:
        (first, second, _), group, key = self.lines[name], self._heading(name), key_of(OUT, name)
        out = dict.fromkeys(self.start.get((OUT, name), ()), _CROSS)
        rows = [HourRow(key, _IS_OUT, out, OUTAGES["out_of_service"], group, editable=True)]
        for way, source, sink in ((FORWARD, first, second), (REVERSE, second, first)):
            label, hours = _LIMIT.format(source=source, sink=sink), self.start.get((way, name), {})
            rows.append(HourRow(key_of(way, name), label, hours, MW, group, editable=True))
        beside: list[tuple[str, Any, Figures]] = [("yesterday", YESTERDAY, self.yesterday)]
        for area in self._areas(self.lines[name]) - {self.user.area}:
            beside.append(("neighbour", AREA_NAMES[area], self.neighbours.get(area, {})))
        more = (("eor", "EOR", self.from_eor), ("maintenance", _MAINTENANCE, self.maintenance))
        beside += [row for row in more if _in_brief(row[2], name)]
        return rows + [
            HourRow(f"{key}:{suffix}", label, _in_brief(figures, name), group=group, compares=key)
            for suffix, label, figures in beside
        ]

    def _areas(self, ends: LineEnds) -> set[str]:
        return {self.nodes[node].area for node in ends[:2] if node in self.nodes}

    def _heading(self, name: str) -> str:
        names = [self.nodes[node].name for node in self.lines[name][:2] if node in self.nodes]
        return f"{name} · {' – '.join(names)}" if any(names) else name

    def table(self, figures: Figures, grid: HourGrid, **answers: Any) -> pd.DataFrame:
        refuse_if_any(
            grid.problem(key_of(way, name), period, _BOTH, _CHOOSE)
            for (way, name), hours in figures.items()
            for period, kw in hours.items()
            if way != OUT and kw and figures[OUT, name].get(period)
        )
        return calc.outages_table(figures, self.lines)


def _in_brief(figures: Figures, name: str) -> dict[int, str]:
    """A line's state in one row: a cross, or its two limits as `80/60`."""
    out, *limits = (figures.get((term, name), {}) for term in OUTAGE_TERMS)
    return {
        period: _CROSS if period in out else "/".join(cell_text(MW, way.get(period)) or "–" for way in limits)
        for period in PERIODS
        if any(period in hours for hours in (out, *limits))
    }
