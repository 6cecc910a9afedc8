"""The grid of an area's national schedule: each node's generation and demand, beside the day before's."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from portal.operator_grids.calc.figures import DEMAND, GENERATION, QUANTITIES, Figures, national_table, of_national
from portal.operator_grids.sheet import YESTERDAY, OperatorSheet, key_of, parts_of
from portal.problems import Refused
from portal.submissions.models import SubmissionKind
from portal.tables.day import NATIONAL
from portal.text import Text
from portal.web.hour_grid import HourGrid, HourRow
from portal.web.language import say

_NAMES = {quantity: NATIONAL[f"{quantity}_mw"].label for quantity in QUANTITIES}
_TOTALS = Text("The country's totals, as filed", "Totales del país, según lo presentado")
_EMPTY = Text(
    "The grid has no figure, so nothing was sent.", "La cuadrícula no tiene ninguna cifra, así que no se envió nada."
)


class NationalSheet(OperatorSheet):
    kind, schema = SubmissionKind.NATIONAL, NATIONAL

    def figures(self, table: pd.DataFrame) -> Figures:
        """Without the rows that are all zero, except that every node keeps one."""
        found = of_national(table)
        idle = {row for row, hours in found.items() if not any(hours.values())}
        idle -= {(DEMAND, node) for quantity, node in idle if quantity == GENERATION}
        return {row: hours for row, hours in found.items() if row not in idle}

    def addable(self) -> Mapping[str, str]:
        own = [node for node, row in self.nodes.items() if row.area == self.user.area]
        return {key_of(what, node): f"{self._name(node)} · {say(_NAMES[what])}" for node in own for what in QUANTITIES}

    def rows(self, added: Collection[str]) -> list[HourRow]:
        possible = set(map(parts_of, self.addable()))
        wanted = {*self.start, *(possible & {*self.yesterday, *map(parts_of, added)})}
        if not self.start and not self.yesterday:
            wanted = possible
        rows = self._totals() if self.filed else []
        for quantity, node in sorted(wanted, key=lambda row: (row[0] == DEMAND, row[1])):
            key, group = key_of(quantity, node), _NAMES[quantity]
            own, before = (source.get((quantity, node), {}) for source in (self.start, self.yesterday))
            rows.append(HourRow(key, self._name(node), own, NATIONAL[f"{quantity}_mw"], group, editable=True))
            if self.filed_yesterday:
                rows.append(HourRow(f"{key}:yesterday", YESTERDAY, before, group=group, compares=key))
            if imposed := self.from_eor.get((quantity, node)):
                rows.append(HourRow(f"{key}:eor", "EOR", imposed, group=group, compares=key))
        return rows

    def _name(self, node: str) -> str:
        return f"{node} {self.nodes[node].name}".strip() if node in self.nodes else node

    def _totals(self) -> list[HourRow]:
        rows, filed = [], self.figures(self.table_in(self.filed))
        for quantity in QUANTITIES:
            key = f"total-{quantity}"
            rows.append(HourRow(key, _NAMES[quantity], _sum(filed, quantity), group=_TOTALS))
            if self.filed_yesterday:
                before = _sum(self.yesterday, quantity)
                rows.append(HourRow(f"{key}:yesterday", YESTERDAY, before, group=_TOTALS, compares=key))
        return rows

    def table(self, figures: Figures, grid: HourGrid, **answers: Any) -> pd.DataFrame:
        if not any(figures.values()):
            raise Refused(_EMPTY)
        return national_table(figures)


def _sum(figures: Figures, wanted: str) -> Counter[int]:
    total: Counter[int] = Counter()
    for (quantity, _), hours in figures.items():
        if quantity == wanted:
            total.update(hours)
    return total
